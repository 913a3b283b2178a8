"""The sum of the rows' risk indices, always with the count of rows that it leaves out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from risk_engine.criteria import LEVELS, Criteria, Level
from risk_engine.row import Assessment

SUMMAND = ("level", "risk", "residual_risk", "residual_risk_general", "residual_pending")  # of an assessment

# How many numbers were added, and a few terms whose sum is theirs exactly. Taking 1e-3 out of a rounded sum would
# leave an error greater than a row of 1e-20.
Sum = tuple[int, Sequence[float]]


class Subtotal(NamedTuple):
    """Of rows that have the same level. Rows can be taken out again without a trace."""

    rows: int = 0
    pending: int = 0
    risk: Sum = (0, ())
    residual_risk: Sum = (0, ())
    residual_risk_general: Sum = (0, ())


ByLevel = Mapping[str, Subtotal]  # blank for unassessed rows


@dataclass(frozen=True, kw_only=True)
class Total:
    """A sum over no index is None, never 0."""

    total_risk: float | None
    level: Level | None
    rows: int
    left_out: int  # rows with no index
    unassessed: int  # rows with no level
    class_only: int  # rows with a level but no index
    rows_by_level: dict[Level, int]
    residual_risk: float | None
    residual_level: Level | None
    residual_risk_general: float | None
    residual_pending: bool


def total(assessments: Iterable[Assessment], criteria: Criteria | None = None) -> Total:
    """The total of assessed rows, judged by the limits."""
    return combine([added({}, map(attrgetter(*SUMMAND), assessments))], criteria or Criteria())


def added(subtotals: ByLevel, summands: Iterable[Sequence[Any]], sign: int = 1) -> dict[str, Subtotal]:
    """With the summands put in, or by a sign of -1 taken out."""
    by_level = defaultdict(list)
    for summand in summands:
        by_level[summand[0] or ""].append(summand)
    result = dict(subtotals)
    for level, group in by_level.items():
        _, risks, residuals, generals, pending = zip(*group, strict=True)
        held = result.get(level, Subtotal())
        result[level] = Subtotal(
            held.rows + sign * len(group),
            held.pending + sign * sum(pending),
            _added(held.risk, risks, sign),
            _added(held.residual_risk, residuals, sign),
            _added(held.residual_risk_general, generals, sign),
        )
    return {level: subtotal for level, subtotal in result.items() if subtotal.rows}


def combine(groups: Sequence[ByLevel], criteria: Criteria) -> Total:
    parts = [part for group in groups for part in group.values()]
    counts = Counter[str]()
    for group in groups:
        for level, part in group.items():
            counts[level] += part.rows
    risk = _value([part.risk for part in parts])
    residual = _value([part.residual_risk for part in parts])
    left_out = sum(part.rows - part.risk[0] for part in parts)
    return Total(
        total_risk=risk,
        level=None if risk is None else criteria.level(risk),
        rows=counts.total(),
        left_out=left_out,
        unassessed=counts[""],
        class_only=left_out - counts[""],
        rows_by_level={level: counts[level] for level in LEVELS},
        residual_risk=residual,
        residual_level=None if residual is None else criteria.level(residual),
        residual_risk_general=_value([part.residual_risk_general for part in parts]),
        residual_pending=any(part.pending for part in parts),
    )


def _added(held: Sum, values: Iterable[float | None], sign: int) -> Sum:
    known = [sign * value for value in values if value is not None]
    rest, terms = [*held[1], *known], []
    while term := math.fsum(rest):  # each is what rounding left of the one before
        terms.append(term)
        rest.append(-term)
    return held[0] + sign * len(known), terms


def _value(sums: Sequence[Sum]) -> float | None:
    return math.fsum([term for _, terms in sums for term in terms]) if any(count for count, _ in sums) else None
