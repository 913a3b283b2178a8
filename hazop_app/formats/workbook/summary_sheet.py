"""The totals and the matrix counts, as formulas over the worksheet."""

from typing import Any

from hazop_app.formats.colours import FILLS
from hazop_app.formats.matrix_table import matrix_table
from hazop_app.formats.study import NamedRow
from hazop_app.formats.wording import level_label
from hazop_app.formats.workbook.book import Book
from hazop_app.formats.workbook.formulas import UNASSESSED, judged
from risk_engine import total


def write_summary(book: Book, paper: str) -> None:
    study, sheet = book.study, book.add_sheet("Summary", paper)
    criteria = study.frame.criteria
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, max(6, len(criteria.likelihood_classes)), 23)
    book.put(sheet, 0, 0, study.frame.details.name, "title")
    book.put(
        sheet, 1, 0, f"{study.basis}, exported {study.made_at:%Y-%m-%d %H:%M %Z}. {study.selection}".strip(), "note"
    )
    book.put(sheet, 2, 0, "Results are formulas. Change an input on any sheet, and they follow.", "note")
    flagged = "A pink Mitigations cell has a name that is repeated, or earns nothing as the Mitigations sheet lacks it."
    book.put(sheet, 3, 0, flagged, "note")
    for column, label in enumerate(
        [
            f"Total per {criteria.exposure_unit}",
            "Rows",
            "Left out, with no index",
            "Risk",
            "Level",
            "Residual risk",
            "Residual level",
        ]
    ):
        book.put(sheet, 4, column, label, "heading")
    _write_total(book, sheet, 5, None, list(study.rows))
    procedures = [name for name in study.by_step if name]
    for row, name in enumerate(procedures, 6):
        _write_total(book, sheet, row, name, [item for rows in study.by_step[name].values() for item in rows])
    top = 7 + len(procedures)
    for column in (4, 6):
        book.colour_levels(sheet, 5, top - 2, column)
    for title, attribute, place in (
        ("Rows before mitigation", "likelihood_class", "class"),
        ("Rows after mitigation", "residual_likelihood_class", "residual_class"),
    ):
        _write_matrix(book, sheet, top, title, study.cell_counts(attribute), f"rows_working_{place}")
        top += len(criteria.severities) + 2
    book.put(
        sheet,
        top,
        0,
        "A: acceptable. M: with mitigation. U: unacceptable. The cells' colours are those at export.",
        "note",
    )


def _write_total(book: Book, sheet: Any, row: int, procedure: str | None, rows: list[NamedRow]) -> None:
    ours, number = total((item.assessment for item in rows), book.study.frame.criteria), row + 1
    chosen = '(rows_result_level<>"")' if procedure is None else f"(rows_procedure=A{number})"
    formulas: list[tuple[str, Any, str]] = [
        (f"SUMPRODUCT(--{chosen})", ours.rows, "number"),
        (f"B{number}-SUMPRODUCT({chosen}*ISNUMBER(rows_result_risk))", ours.left_out, "number"),
    ]
    for name, letter, risk, level in (
        ("risk", "D", ours.total_risk, ours.level),
        ("residual_risk", "F", ours.residual_risk, ours.residual_level),
    ):
        cell = f"{letter}{number}"
        formulas.append(
            (
                f'IF(B{number}>C{number},SUMPRODUCT(--{chosen},rows_result_{name}),"")',
                "" if risk is None else risk,
                "result",
            )
        )
        formulas.append((f'IF({cell}="",{UNASSESSED},{judged(cell)})', level_label(level), "word"))
    book.put(sheet, row, 0, procedure or "All rows", "text")
    for column, (formula, saved, style) in enumerate(formulas, 1):
        sheet.write_formula(row, column, formula, book.styles[style], saved)


def _write_matrix(book: Book, sheet: Any, top: int, title: str, counts: Any, classes: str) -> None:
    matrix = matrix_table(book.study.frame.criteria, counts)
    for column, label in enumerate([title, *(item.name for item in matrix.columns)]):
        book.put(sheet, top, column, label, "heading")
    for place, (severity, squares) in enumerate(matrix.lines, 1):
        book.put(sheet, top + place, 0, severity.name, "heading")
        sheet.set_row(top + place, 20)
        for column, square in enumerate(squares, 1):
            shown = f'"{square.letters}:  "0;;"{square.letters}"'
            style = book.format("count", bg_color=FILLS[square.cell.colour], num_format=shown, bold=False)
            formula = f"COUNTIFS(rows_working_severity,{place},{classes},{len(squares) + 1 - column})"
            sheet.write_formula(top + place, column, formula, style, square.rows)
