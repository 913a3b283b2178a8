"""CSV and TSV, with whatever separator and encoding they were saved in."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from hazop_app.formats.reading import headings
from hazop_app.formats.reading.encodings import ENCODINGS
from hazop_app.formats.reading.sheet import (
    MOST_BYTES,
    MOST_COLUMNS,
    MOST_LINES,
    SPACE,
    Sheet,
    UnreadableError,
    Value,
    column_letter,
    too_many_columns,
    too_many_rows,
)

_SEPARATORS = ",;\t|"
csv.field_size_limit(MOST_BYTES)  # an overlong cell gets a message that names its place instead


def read_delimited(text: str, encoding: str, is_certain: bool) -> Sheet:
    text = text.rstrip("\x00\x1a")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\r?\n', text, re.IGNORECASE):  # Excel's own hint
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[:200_000], candidate))
    sheet = Sheet("", [], encoding=encoding, separator=separator)
    _read_rows(sheet, text)
    if not is_certain:
        sheet.notes.append(
            f"The file does not say its encoding, and was read as {ENCODINGS[encoding]}. "
            "If letters look wrong, choose another, or save it as “CSV UTF-8”."
        )
    return sheet


class _OpenQuoteError(UnreadableError):
    pass


def _read_rows(sheet: Sheet, text: str) -> None:
    """Where nothing is quoted, a ditto mark or a quotation at the start of a cell would swallow the cells after it."""
    try:
        sheet.rows = _rows(text, sheet.separator)
    except _OpenQuoteError:
        literal, has_dittos = _with_stray_quotes_as_text(text, sheet.separator)
        if not has_dittos:
            raise
        sheet.rows = _rows(literal, sheet.separator)
        return
    if '"' not in text or (literal := _with_stray_quotes_as_text(text, sheet.separator)[0]) == text:
        return
    width = max(map(len, sheet.rows[:60]), key=[len(row) for row in sheet.rows[:60] if row].count, default=0)
    with suppress(UnreadableError):  # a limit that only the other reading exceeds speaks against it
        other = _rows(literal, sheet.separator)
        if _misfits(other, width) <= _misfits(sheet.rows, width):
            sheet.rows = other
            return
    for number, row in enumerate(sheet.rows, 1):
        for column, cell in enumerate(map(str, row)):
            if "\n" in cell and 2 * cell.count(sheet.separator) >= width - 1:
                sheet.notes.append(
                    f"In row {number}, column {column_letter(column)}, quotation marks enclose what may be other rows. "
                    "If they are ditto marks, write “ditto” instead."
                )
                return


def _with_stray_quotes_as_text(text: str, separator: str) -> tuple[str, bool]:
    """Quotes each cell that only starts with a quotation mark. Also says whether any is a bare ditto mark."""
    ends, dittos = re.escape(separator) + r"\r\n", []
    end = rf" *(?![^{ends}])"

    def requoted(cell: re.Match[str]) -> str:
        if cell["enclosed"]:
            return cell[0]
        dittos.append(cell[0].strip() == '"')
        return '"' + cell[0].replace('"', '""') + '"'

    cells = rf'(?<![^{ends}]) *(?:"{end}|(?P<enclosed>"[^"]*(?:""[^"]*)*"){end}|"[^{ends}]*)'
    return re.sub(cells, requoted, text), any(dittos)


def _misfits(rows: list[list[Value]], width: int) -> int:
    return sum(len(row) != width for row in rows if row)


def _rows(text: str, separator: str) -> list[list[Value]]:
    if '"' not in text and len(re.findall(r"\w.*", text[: MOST_BYTES // 2])) > MOST_LINES:
        raise too_many_rows()  # sooner than by reading them
    rows: list[list[Value]] = []
    filled = 0
    # The sentinel comes out as a row of its own unless a quotation mark was left open.
    for cells in _reader(text + "\n\x00", separator):
        row: list[Value] = [cell.strip(SPACE) for cell in cells]
        is_filled = any(row)
        filled += is_filled
        if filled > MOST_LINES + 1 or len(rows) > 20 * MOST_LINES:
            raise too_many_rows()
        if any(row[MOST_COLUMNS:]):
            raise too_many_columns()
        rows.append(row[:MOST_COLUMNS] if is_filled else [])
    if rows.pop() != ["\x00"]:
        raise _OpenQuoteError(f"Row {len(rows) + 1} opens a quotation mark that is never closed.")
    return rows


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(start: str, separator: str) -> tuple[int, int]:
    """The right separator gives the most known headings on a line, or else the most cells."""
    rows = [row[:MOST_COLUMNS] for row in islice(_reader(start, separator), 60)]
    known = max((len({headings.exactly(cell) for cell in row} - {None}) for row in rows), default=0)
    return known, sum(len(row) for row in rows)
