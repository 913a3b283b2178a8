"""What moves the total after mitigation most, so that a team knows what to fix or to measure first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from risk_engine.result import split_link
from risk_engine.row import Row
from risk_engine.worksheet import Calculation

Source = tuple[str, str]  # a kind, and a key or a name
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, kw_only=True)
class Lever:
    kind: str  # hep, analysis, psf or mitigation
    key: str
    name: str
    rows: int
    saving: float  # the fall in the total if the error never happened, the PSF were gone or the mitigation never failed
    share_of_variance: float | None  # for what is sampled


def levers(point: Calculation, shares: Mapping[Source, float]) -> list[Lever]:
    """The largest saving first."""
    counted = np.flatnonzero(~np.isnan(point.risk)).tolist()
    trials = [(source, place, row) for place in counted for source, row in _without_each(point.rows[place])]
    found: dict[Source, list[float]] = {}
    for start in range(0, len(trials), _ROWS_AT_ONCE):
        sources, places, rows = zip(*trials[start : start + _ROWS_AT_ONCE], strict=True)
        savings = point.residual[list(places)] - Calculation(rows, point.library, point.criteria).residual
        for source, saving in zip(sources, savings.tolist(), strict=True):
            found.setdefault(source, []).append(saving)
    names: dict[str, Any] = {"hep": point.library.heps, "psf": point.library.psfs}
    listed = [
        Lever(
            kind=kind,
            key=key,
            name=names[kind][key].name if kind in names else key,
            rows=len(savings),
            saving=sum(savings),
            share_of_variance=shares.get((kind, key)),
        )
        for (kind, key), savings in found.items()
    ]
    return sorted(listed, key=lambda lever: -lever.saving)


def _without_each(row: Row) -> Iterator[tuple[Source, Row]]:
    if row.analysis:
        yield ("analysis", split_link(row.analysis)[0]), replace(row, analysis=None, probability=0, psfs=())
    else:
        if row.hep and row.probability is None:
            yield ("hep", row.hep), replace(row, probability=0)
        for key in row.psfs:
            yield ("psf", key), replace(row, psfs=[other for other in row.psfs if other != key])
    for item in row.mitigations:
        if item.factor < 1:
            yield ("mitigation", item.name), replace(row, mitigations=[replace(item, failure_probability=0)])
