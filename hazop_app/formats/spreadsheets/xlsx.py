"""The sheets' XML is searched as bytes: parsing it in Python would take far longer than reading its values does."""

import re
from zipfile import ZipFile

from defusedxml import ElementTree

from hazop_app.formats.spreadsheets.marks import NOT_CALCULATED, Marks, related_parts

_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_HAS_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_MAY_BE_MARKED = re.compile(rb"t=.e[\"']|<(?:\w+:)?f[ >]")
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_ROW_NUMBER = re.compile(rb"<(?:\w+:)?row\b[^>]*?\br=.(\d+)")
_LETTERS = re.compile(rb"\br=.([A-Z]+)")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def find_marks(archive: ZipFile) -> dict[str, Marks]:
    workbook = archive.read("xl/workbook.xml")
    parts = related_parts(archive, "workbook.xml")
    # A program that cannot calculate saves 0 for each formula, and asks for a full calculation on loading.
    distrusts_zero = b'fullCalcOnLoad="1"' in workbook
    found = {}
    for sheet in ElementTree.fromstring(workbook).findall(".//{*}sheet"):
        if part := parts.get(next(value for key, value in sheet.items() if key.endswith("}id"))):
            found[sheet.get("name", "")] = _scan(archive, part, distrusts_zero)
    return found


def _scan(archive: ZipFile, part: str, distrusts_zero: bool) -> Marks:
    marks, rest, number = Marks(), b"", 0
    suspects = []
    with archive.open(part) as stream:
        while chunk := stream.read(max(2**20, len(rest))):
            *rows, rest = _ROW_END.split(rest + chunk)
            marks.count_rows(sum(1 for row in rows if b"</v>" in row or _HAS_VALUE.search(row)))
            for row in rows:
                number += 1
                if (b"<f" in row or b":f" in row or b'"e"' in row) and _MAY_BE_MARKED.search(row):
                    suspects.append((number, row))
    for number, row in suspects:
        _mark_row(marks, int((_ROW_NUMBER.findall(row) or [number])[-1]) - 1, row, distrusts_zero)
    return marks


def _mark_row(marks: Marks, index: int, row: bytes, distrusts_zero: bool) -> None:
    column = -1
    for attributes, body in _CELL.findall(row):
        letters = _LETTERS.search(attributes)
        column = _column_index(letters[1]) if letters else column + 1
        is_error = b't="e"' in attributes
        if is_error or _FORMULA.search(body):
            saved = _VALUE.search(body)
            value = saved[1] if saved else b""
            if is_error:
                marks.errors[index, column] = value.decode(errors="replace") or "#N/A"
            elif (not value and b't="str"' not in attributes) or (value == b"0" and distrusts_zero):
                marks.errors[index, column] = NOT_CALCULATED


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
