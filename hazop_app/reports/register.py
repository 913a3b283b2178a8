"""The register of mitigations: the rows that each protects, and how much risk it removes."""

import math
from dataclasses import dataclass, replace

import risk_engine
from hazop_app.formats.cells import engine_row
from hazop_app.formats.study import NamedRow, Study
from risk_engine import Mitigation

REMOVED_NOTE = (
    "The risk removed is how much higher the total after mitigation would be without that mitigation alone. "
    "The figures do not add up where a row has several. A row with a typed residual, or with no index, adds nothing."
)


@dataclass(frozen=True)
class RegisterEntry:
    key: str
    mitigation: Mitigation
    refs: list[str]
    risk_removed: float | None  # None if none of its rows has an index


def register(study: Study) -> list[RegisterEntry]:
    frame = study.frame
    protected: dict[str, list[NamedRow]] = {key: [] for key in frame.mitigations}
    for row in study.rows:
        for key in row.cells["mitigations"] if isinstance(row.cells["mitigations"], list) else ():
            protected[key].append(row)
    pairs = [(key, row) for key, rows in protected.items() for row in rows if row.assessment.residual_risk is not None]
    inputs = [engine_row(row.cells, frame.mitigations) for _, row in pairs]
    without = [
        replace(row, mitigations=[item for item in row.mitigations if item is not frame.mitigations[key]])
        for (key, _), row in zip(pairs, inputs, strict=True)
    ]
    removed: dict[str, list[float]] = {}
    for (key, row), result in zip(pairs, risk_engine.assess(without, frame.library, frame.criteria), strict=True):
        removed.setdefault(key, []).append((result.residual_risk or 0) - (row.assessment.residual_risk or 0))
    return [
        RegisterEntry(
            key, item, [row.ref for row in protected[key]], math.fsum(removed[key]) if key in removed else None
        )
        for key, item in frame.mitigations.items()
    ]
