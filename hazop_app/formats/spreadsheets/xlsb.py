"""Records as [MS-XLSB] lays them out: a type and a length, each in groups of seven bits, then the data."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from hazop_app.formats.reading.sheet import Merge
from hazop_app.formats.spreadsheets.marks import ERROR_TEXTS, Marks, related_parts

_ROW, _CELL_ERROR, _FORMULA_ERROR, _SHEET, _MERGE = 0, 3, 11, 156, 176
_VALUES = range(2, 12)
_NO_HEIGHT = 0x10


def find_marks(archive: ZipFile) -> dict[str, Marks]:
    parts, found = related_parts(archive, "workbook.bin"), {}
    for kind, data in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            relationship, end = _text(data, 8)
            if relationship:
                found[_text(data, end)[0]] = _scan(archive.read(parts[relationship]))
    return found


def _scan(content: bytes) -> Marks:
    marks, row, counted = Marks(percentages=None), 0, -1
    for kind, data in _records(content):
        if kind == _ROW:
            row = struct.unpack_from("<I", data)[0]
            if data[11] & _NO_HEIGHT:
                marks.hidden_rows.add(row)
        elif kind in _VALUES:
            if counted != row:
                marks.count_rows(1)
                counted = row
            if kind in (_CELL_ERROR, _FORMULA_ERROR):
                marks.errors[row, struct.unpack_from("<I", data)[0]] = ERROR_TEXTS.get(data[8], "#N/A")
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            marks.merges.append(Merge(top, left, bottom, right))
    return marks


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        length, at = _number(content, at)
        yield kind, content[at : at + length]
        at += length


def _number(content: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            break
    return number, at + place + 1


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, struct.unpack_from("<i", data, at)[0])
    return data[at + 4 : end].decode("utf-16-le"), end
