"""A study as plain data, for the writers of files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import risk_engine
from hazop_app.formats.fields import EXTRA, Cells
from risk_engine import Assessment, Criteria, Library, Mitigation, Total


class NamedRow(NamedTuple):
    """`step` is a StepName, and `mitigations` are keys of the study's."""

    ref: str
    cells: Cells
    assessment: Assessment


@dataclass(kw_only=True)
class Study:
    rows: Sequence[NamedRow]
    library: Library
    criteria: Criteria
    mitigations: Mapping[str, Mitigation]  # by folded name

    @cached_property
    def total(self) -> Total:
        return risk_engine.total((row.assessment for row in self.rows), self.criteria)

    @cached_property
    def own_columns(self) -> list[str]:
        """The cell names of those that hold any text."""
        names = (name for row in self.rows for name, text in row.cells.items() if name.startswith(EXTRA) and text)
        return list(dict.fromkeys(names))
