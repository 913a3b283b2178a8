import io
from typing import Any

import xlrd

from hazop_app.formats.spreadsheets.marks import ERROR_TEXTS, Marks, is_percent_format


def find_marks(content: bytes) -> dict[str, Marks]:
    try:
        book = _open(content, with_formats=True)
        codes = {key: item.format_str for key, item in book.format_map.items()}
        styles = {index for index, xf in enumerate(book.xf_list) if is_percent_format(codes.get(xf.format_key) or "")}
    except Exception:  # some programs write formats that xlrd cannot follow, and the values are still good
        return {sheet.name: _scan(sheet, None) for sheet in _open(content, with_formats=False).sheets()}
    return {sheet.name: _scan(sheet, styles) for sheet in book.sheets()}


def _open(content: bytes, *, with_formats: bool) -> Any:
    return xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,
        formatting_info=with_formats,
    )


def _scan(sheet: Any, percent_styles: set[int] | None) -> Marks:
    errors, percentages = {}, []
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                errors[row, column] = ERROR_TEXTS.get(sheet.cell_value(row, column), "#N/A")
            elif percent_styles and kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in percent_styles:
                percentages.append((row, column))
    return Marks(
        errors=errors,
        percentages=None if percent_styles is None else percentages,
        hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
        comments={place: note.text for place, note in sheet.cell_note_map.items()},
    )
