"""The matrix laid out as it is drawn: the worst severity on top, and likelihood rising to the right."""

from collections.abc import Mapping
from dataclasses import dataclass

from risk_engine import Criteria, Level, LikelihoodClass, MatrixCell, Severity, matrix_cells
from risk_engine.library import verification_status
from risk_engine.matrix import SINGLE_POINT_RULE, published_matrix

LETTERS = {Level.ACCEPTABLE: "A", Level.WITH_MITIGATION: "M", Level.UNACCEPTABLE: "U"}
Counts = Mapping[tuple[str | None, str | None], int]  # by severity and likelihood class


@dataclass(frozen=True)
class Square:
    cell: MatrixCell
    rows: int

    @property
    def letters(self) -> str:
        return "/".join(LETTERS[level] for level in self.cell.levels)

    @property
    def levels(self) -> str:
        return " or ".join(level.label.lower() for level in self.cell.levels)


@dataclass(frozen=True)
class MatrixTable:
    columns: list[LikelihoodClass]
    lines: list[tuple[Severity, list[Square]]]
    unplaced: int
    note: str


def matrix_table(criteria: Criteria, counts: Counts) -> MatrixTable:
    squares = [Square(cell, counts.get((cell.severity, cell.likelihood_class), 0)) for cell in matrix_cells(criteria)]
    lines = [
        (severity, [square for square in reversed(squares) if square.cell.severity == severity.key])
        for severity in criteria.severities
    ]
    if criteria.matrix == "quantified":
        note = "Each cell gives its highest index. In a cell of two levels, a row's own index decides."
    else:
        published = published_matrix(criteria.matrix)
        note = f"{published.source}. {verification_status(published.checked_against)}"
        note += f" M/U: {SINGLE_POINT_RULE}" if any(len(square.cell.levels) > 1 for square in squares) else ""
    unplaced = sum(counts.values()) - sum(square.rows for square in squares)
    return MatrixTable(list(reversed(criteria.likelihood_classes)), lines, unplaced, note)
