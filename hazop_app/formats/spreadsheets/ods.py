"""As in `xlsx`, the XML is searched as bytes. Rows and cells have no address here, so they are counted."""

import html
import re
from itertools import product
from zipfile import ZipFile

from hazop_app.formats.reading.sheet import MOST_COLUMNS, Merge
from hazop_app.formats.spreadsheets.marks import NOT_CALCULATED, Marks

_TABLE = re.compile(rb'<table:table\s[^>]*?table:name="([^"]*)"')
_ROW = re.compile(rb"<table:table-row(?=[\s>/])")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s>/])")
_SHOWN = re.compile(rb"<text:p>([^<]*)")
_HIDDEN = re.compile(rb'visibility="(?:collapse|filter)"')
_COMMENT = re.compile(rb"<office:annotation[ >].*?(<text:p[ >].*?)</office:annotation>", re.DOTALL)
_SOUGHT = (b"-spanned", b"table:formula", b'"percentage"', b"<office:annotation")


def find_marks(archive: ZipFile) -> dict[str, Marks]:
    found: dict[str, Marks] = {}
    marks, index, rest = None, 0, b""
    with archive.open("content.xml") as stream:
        while True:
            chunk = stream.read(max(2**20, len(rest)))
            pieces = _ROW.split(rest + chunk)
            rest = pieces.pop() if chunk else b""
            # A piece is one row, followed by the start of the next table if the row is its table's last.
            for piece in pieces:
                if marks is not None:
                    index += _scan_row(marks, index, piece)
                if b"<table:table " in piece and (tables := _TABLE.findall(piece)):
                    marks, index = found.setdefault(html.unescape(tables[-1].decode()), Marks()), 0
            if not chunk:
                return found


def _scan_row(marks: Marks, index: int, row: bytes) -> int:
    """Returns how many rows it stands for."""
    start = row[: row.find(b">")]
    repeats = _count(start, b"rows-repeated")
    if b"value-type" in row:
        marks.count_rows(repeats)
        if _HIDDEN.search(start):
            marks.hidden_rows.update(range(index, index + repeats))
    if any(text in row for text in _SOUGHT):
        column = 0
        for cell in _CELL.split(row)[1:]:
            tag = cell[: cell.find(b">")]
            height, width = _count(tag, b"rows-spanned"), _count(tag, b"columns-spanned")
            if height * width > 1:
                marks.merges.append(Merge(index, column, index + height - 1, column + width - 1))
            is_unsaved = b"table:formula" in tag and b"value-type" not in tag and b"<text:p" not in cell
            if b'value-type="error"' in tag or is_unsaved:
                shown = _SHOWN.search(cell)
                marks.errors[index, column] = html.unescape(shown[1].decode()) if shown else NOT_CALCULATED
            if comment := _COMMENT.search(cell):
                text = re.sub(
                    rb"<[^>]*>", b"", re.sub(rb"</text:p>|<text:(?:s|tab|line-break)\b[^>]*/>", b" ", comment[1])
                )
                marks.comments[index, column] = html.unescape(text.decode())
            end = column + _count(tag, b"columns-repeated")
            if b'value-type="percentage"' in tag and marks.percentages is not None:
                marks.percentages += product(range(index, index + repeats), range(column, min(end, MOST_COLUMNS)))
            column = end
    return repeats


def _count(tag: bytes, name: bytes) -> int:
    found = re.search(name + rb'="(\d+)"', tag) if name in tag else None
    return int(found[1]) if found else 1
