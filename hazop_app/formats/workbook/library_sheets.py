"""The sheets that the worksheet's formulas read, and the names by which they read them."""

from collections.abc import Iterator
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from hazop_app.formats.analysis_cells import as_cell
from hazop_app.formats.cells import analysis_links
from hazop_app.formats.reading.headings import WORKING
from hazop_app.formats.workbook.book import Book
from hazop_app.formats.workbook.formulas import TABLE_FORMULAS, edge
from hazop_app.formats.workbook.tables import LIMITS, TABLE_OF_ANALYSES, TABLES, LinkLine
from risk_engine import Library
from risk_engine.matrix import published_matrix
from risk_engine.result import split_link
from risk_engine.row import SCOPES, STATUSES

_SPARE_ROWS = 20  # for entries that are added in the workbook
_CHOICES = {"kind": ["multiplier", "probability"], "scope": SCOPES, "status": STATUSES}
_WIDTHS = {"name": 46, "source": 50, "description": 50, "checked_against": 32, "key": 28, "category": 26}


def write_library(book: Book, paper: str) -> None:
    frame = book.study.frame
    _write_table(book, paper, "hep", list(frame.library.heps.values()), _SPARE_ROWS)
    _write_table(book, paper, "psfs", list(frame.library.psfs.values()), _SPARE_ROWS)
    _write_table(book, paper, "analysis", list(_link_lines(frame.library)), _SPARE_ROWS)
    _write_table(book, paper, "mitigations", list(frame.mitigations.values()), _SPARE_ROWS)
    _write_table(book, paper, "severity", list(frame.criteria.severities), 0)
    _write_table(book, paper, "likelihood_class", list(frame.criteria.likelihood_classes), 0)
    _write_criteria(book, paper)


def _link_lines(library: Library) -> Iterator[LinkLine]:
    for link in analysis_links(library):
        name, part = split_link(link)
        if output := library.output(link):
            definition = "" if part else as_cell(library.analyses, [name])
            yield LinkLine(link, output.value, output.kind, library.analyses[name].definition["method"], definition)


def _write_table(book: Book, paper: str, field: str, entries: list[Any], spare: int) -> None:
    table, formulas = TABLES.get(field, TABLE_OF_ANALYSES), TABLE_FORMULAS[field]
    sheet, names, last = book.add_sheet(table.sheet, paper), [*table.columns, *formulas], len(entries) + spare
    for column, name in enumerate(names):
        book.put(sheet, 0, column, table.columns.get(name) or WORKING + name.replace("_", " "), "heading")
        sheet.set_column(column, column, _WIDTHS.get(name, 13), None, {"hidden": name in (*formulas, "definition")})
        if name in ("name", "key", *formulas):
            book.file.define_name(f"{field}_{name}", f"={table.sheet}!{xl_range_abs(1, column, last, column)}")
        if name in _CHOICES:
            sheet.data_validation(1, column, last, column, {"validate": "list", "source": list(_CHOICES[name])})
    for row in range(1, last + 1):
        cells = {name: xl_rowcol_to_cell(row, column) for column, name in enumerate(names)}
        cells["above"] = xl_rowcol_to_cell(row - 1, 1) if row > 1 else "highest_likelihood"
        for column, name in enumerate(names):
            if name in formulas:
                sheet.write_formula(row, column, formulas[name].format_map(cells), None, "")
            else:
                value = getattr(entries[row - 1], name) if row <= len(entries) else None
                style = "number" if name in (*table.numbers, "definition") else "text"  # which is not wrapped
                book.put(sheet, row, column, value, style)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)


def _write_criteria(book: Book, paper: str) -> None:
    sheet, criteria = book.add_sheet("Criteria", paper), book.study.frame.criteria
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, 50)
    for row, (name, label) in enumerate(LIMITS.items()):
        value = getattr(criteria, name)
        book.put(sheet, row, 0, label, "heading")
        book.put(sheet, row, 1, value, "text" if isinstance(value, str) else "number")
        book.file.define_name(name, f"=Criteria!$B${row + 1}")
    note = "The formulas follow the numbers here, and those under Severities and Likelihoods. They keep to this matrix."
    book.put(sheet, len(LIMITS) + 1, 0, note, "note")
    row = len(LIMITS) + 3
    edges = {
        "acceptable_to": edge("acceptable_limit", "+"),
        "unacceptable_from": edge("unacceptable_limit", "-"),
        "unacceptable_to": edge("unacceptable_limit", "+"),
    }
    for name, formula in edges.items():
        book.put(sheet, row, 0, WORKING + name.replace("_", " "), "note")
        sheet.write_formula(row, 1, formula, None, "")
        sheet.set_row(row, None, None, {"hidden": True})
        book.file.define_name(name, f"=Criteria!$B${row + 1}")
        row += 1
    if criteria.matrix != "quantified":
        sheet.set_column(1, 5, 26)
        _write_levels(book, sheet, row, "levels", "Levels", 0)
        _write_levels(book, sheet, row + 7, "levels_single_point", "With a single-point failure", -1)


def _write_levels(book: Book, sheet: Any, top: int, name: str, title: str, end: int) -> None:
    criteria = book.study.frame.criteria
    for column, text in enumerate([title, *(item.name for item in criteria.likelihood_classes)]):
        book.put(sheet, top, column, text, "heading")
        book.colour_levels(sheet, top + 1, top + 5, column)
    for row, (severity, line) in enumerate(
        zip(criteria.severities, published_matrix(criteria.matrix).levels, strict=True), top + 1
    ):
        for column, text in enumerate([severity.name, *(levels[end].label for levels in line)]):
            book.put(sheet, row, column, text, "text")
    book.file.define_name(name, f"=Criteria!{xl_range_abs(top + 1, 1, top + 5, 5)}")
