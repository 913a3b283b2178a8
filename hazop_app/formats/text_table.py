from collections.abc import Sequence
from typing import NamedTuple


class Column(NamedTuple):
    label: str
    width: float = 1  # as a share
    is_number: bool = True


class TextTable(NamedTuple):
    """One that a page and the report both show."""

    title: str
    columns: Sequence[Column]
    lines: Sequence[Sequence[str]]
    note: str = ""

    @property
    def cells(self) -> list[list[tuple[Column, str]]]:
        return [list(zip(self.columns, line, strict=True)) for line in self.lines]
