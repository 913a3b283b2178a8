"""The sum of the rows' risk indices, always with the count of rows that it leaves out."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from risk_engine.criteria import LEVELS, Criteria, Level
from risk_engine.row import Assessment


@dataclass(frozen=True, kw_only=True)
class Subtotal:
    """One row, or the sums of several that have the same level, so that a database can do the adding."""

    level: Level | None
    rows: int
    rows_with_risk: int
    risk: float | None
    residual_risk: float | None
    residual_risk_general: float | None
    residual_pending: bool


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
    subtotals = [
        Subtotal(
            level=item.level,
            rows=1,
            rows_with_risk=item.risk is not None,
            risk=item.risk,
            residual_risk=item.residual_risk,
            residual_risk_general=item.residual_risk_general,
            residual_pending=item.residual_pending,
        )
        for item in assessments
    ]
    return combine(subtotals, criteria or Criteria())


def combine(parts: Sequence[Subtotal], criteria: Criteria) -> Total:
    risk = _sum(part.risk for part in parts)
    residual = _sum(part.residual_risk for part in parts)
    return Total(
        total_risk=risk,
        level=None if risk is None else criteria.level(risk),
        rows=sum(part.rows for part in parts),
        left_out=sum(part.rows - part.rows_with_risk for part in parts),
        unassessed=sum(part.rows for part in parts if part.level is None),
        class_only=sum(part.rows - part.rows_with_risk for part in parts if part.level is not None),
        rows_by_level={level: sum(part.rows for part in parts if part.level == level) for level in LEVELS},
        residual_risk=residual,
        residual_level=None if residual is None else criteria.level(residual),
        residual_risk_general=_sum(part.residual_risk_general for part in parts),
        residual_pending=any(part.residual_pending for part in parts),
    )


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return math.fsum(known) if known else None
