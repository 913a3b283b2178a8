"""The uncertainty of each row and of the total."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from risk_engine.criteria import LEVELS, Criteria, Level
from risk_engine.library import Library, builtin_library
from risk_engine.numbers import Floats, edges
from risk_engine.result import split_link
from risk_engine.row import RESIDUAL_INPUTS, Row
from risk_engine.uncertainty.draws import USUAL_SAMPLES, Draws, Spread, percentiles, spread_of
from risk_engine.uncertainty.levers import Lever, Source, levers
from risk_engine.worksheet import Calculation, adjust

_NUMBERS_AT_ONCE = 2**16


@dataclass(frozen=True)
class RiskSpread(Spread):
    above_acceptable: float  # the chance of being above the acceptable limit
    unacceptable: float  # and of reaching the unacceptable one
    levels: tuple[Level, ...]  # from that at the 5th percentile to that at the 95th

    @property
    def is_in_doubt(self) -> bool:
        return len(self.levels) > 1


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    samples: int
    seed: int
    rows: list[RiskSpread | None]  # None for a row with no risk index, which the totals leave out too
    total: RiskSpread | None
    residual: RiskSpread | None  # the total after mitigation
    curves: dict[str, list[float]]  # of `total` and `residual`, each percentile from the 1st to the 99th
    levers: list[Lever]


def simulate(
    rows: Sequence[Row],
    library: Library | None = None,
    criteria: Criteria | None = None,
    samples: int = USUAL_SAMPLES,
    seed: int = 1,
) -> Uncertainty:
    """Library HEPs and analyses are sampled. Typed numbers, PSFs, rates, ratios and mitigations stay as they are.

    >>> spread = simulate([Row(hep="omission", severity="catastrophic")], samples=100_000).total
    >>> round(spread.p50, 4), spread.unacceptable
    (0.001, 1.0)
    """
    library, criteria = library or builtin_library(), criteria or Criteria()
    run = _Run(Calculation(rows, library, criteria), Draws(library.analyses, criteria, samples, seed))
    totals = {"total": run.total, "residual": run.residual} if run.is_counted.any() else {}
    spreads = {name: _of_total(trials, criteria) for name, trials in totals.items()}
    return Uncertainty(
        samples=samples,
        seed=seed,
        rows=run.spreads(),
        total=spreads.get("total"),
        residual=spreads.get("residual"),
        curves={
            name: np.percentile(trials, range(1, 100), method="inverted_cdf").tolist()
            for name, trials in totals.items()
        },
        levers=levers(run.point, run.shares_of_variance()),
    )


def _of_total(trials: Floats, criteria: Criteria) -> RiskSpread:
    spread = spread_of(trials)
    levels = LEVELS[LEVELS.index(criteria.level(spread.p05)) : LEVELS.index(criteria.level(spread.p95)) + 1]
    above, unacceptable = map(float, _chances(trials, criteria))
    return RiskSpread(**vars(spread), above_acceptable=above, unacceptable=unacceptable, levels=levels)


def _chances(risks: Floats, criteria: Criteria) -> list[Any]:
    """Along the last axis."""
    passing = risks > edges(criteria.acceptable_limit)[1], risks >= edges(criteria.unacceptable_limit)[0]
    return [flags.sum(-1) / risks.shape[-1] for flags in passing]


class _Run:
    def __init__(self, point: Calculation, draws: Draws) -> None:
        self.point, self.draws, self.is_counted = point, draws, ~np.isnan(point.risk)
        self.weight = point.precondition * point.ratio
        is_typed = np.array([row.residual_risk is not None for row in point.rows], dtype=np.bool_)
        is_typed &= ~np.array([bool(RESIDUAL_INPUTS.intersection(row.invalid)) for row in point.rows], dtype=np.bool_)
        # What is left after mitigation: a share of the risk, or a typed number that no trial moves.
        self.share = np.divide(
            point.residual, point.risk, out=np.zeros(len(is_typed)), where=(point.risk > 0) & ~is_typed
        )
        self.mean, self.chances = point.risk.copy(), np.array(_chances(point.risk[:, None], point.criteria))
        self.probabilities = np.tile(point.probability, (3, 1))  # at the three percentiles
        self.sources: dict[Source, list[int]] = {}
        for place in np.flatnonzero(self.is_counted).tolist():
            row = point.rows[place]
            if row.analysis or (row.hep and row.probability is None):
                self.sources.setdefault(
                    ("analysis", row.analysis) if row.analysis else ("hep", str(row.hep)), []
                ).append(place)
        is_fixed = self.is_counted.copy()
        is_fixed[[place for places in self.sources.values() for place in places]] = False
        self.total = np.full(draws.samples, point.risk[is_fixed].sum())
        self.residual = np.full(draws.samples, point.residual[is_fixed | (is_typed & self.is_counted)].sum())
        self._parts: dict[Source, Any] = {}  # of the residual
        for source, places in self.sources.items():
            part = self._add(source, np.array(places))
            self.residual += part
            key = source[0], split_link(source[1])[0]
            self._parts[key] = self._parts.get(key, 0) + part

    def _add(self, source: Source, places: Any) -> Floats:
        """Rows are taken a few at a time, so that 10,000 of them never hold their trials at once."""
        point, (kind, key) = self.point, source
        drawn = self.draws.of_hep(point.library.heps[key]) if kind == "hep" else self.draws.of_link(key)
        drawn = np.broadcast_to(drawn, self.draws.samples)
        ranked, residual = percentiles(np.sort(drawn)), np.zeros(self.draws.samples)
        for chosen in np.array_split(places, min(1 + len(places) * len(drawn) // _NUMBERS_AT_ONCE, len(places))):
            self.probabilities[:, chosen] = self._through(kind, ranked, chosen).T
            risks = self._through(kind, drawn, chosen) * self.weight[chosen, None]
            self.mean[chosen], self.chances[:, chosen] = risks.mean(1), _chances(risks, point.criteria)
            self.total += risks.sum(0)
            residual += np.einsum("i,ij->j", self.share[chosen], risks)
        return residual

    def _through(self, kind: str, drawn: Floats, chosen: Any) -> Floats:
        if kind == "analysis":
            return drawn[None, :]
        return np.maximum(adjust(drawn[None, :], self.point.composite[chosen, None]), self.point.floor[chosen, None])

    def spreads(self) -> list[RiskSpread | None]:
        lowest, highest = (self.point.levels_with(self.probabilities[end]).tolist() for end in (0, 2))
        numbers = np.vstack([self.mean, self.probabilities * self.weight, self.chances]).T.tolist()
        return [
            RiskSpread(*values, levels=LEVELS[low : high + 1] if low >= 0 else ()) if is_counted else None  # type: ignore[misc]
            for values, low, high, is_counted in zip(numbers, lowest, highest, self.is_counted, strict=True)
        ]

    def shares_of_variance(self) -> dict[Source, float]:
        """Each part's covariance with the total after mitigation, over that total's variance. They add up to 1."""
        scale = self.residual.max(initial=0)
        apart = (self.residual - self.residual.mean()) / (scale or 1)
        if apart.std() < 1e-9:
            return {}
        return {
            source: float(np.mean((part - part.mean()) / scale * apart) / apart.var())
            for source, part in self._parts.items()
        }
