"""The sheets' XML is searched as bytes: parsing it in Python would take far longer than reading its values does."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from zipfile import ZipFile

from defusedxml import ElementTree

from hazop_app.formats.spreadsheets.marks import NOT_CALCULATED, Marks, is_percent_format, related_parts

_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_HAS_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_MAY_BE_MARKED = re.compile(rb"t=.e[\"']|<(?:\w+:)?f[ >]")
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_ROW_NUMBER = re.compile(rb"<(?:\w+:)?row\b[^>]*?\br=.(\d+)")
_LETTERS = re.compile(rb"\br=.([A-Z]+)")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]*)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\b[^>]*?\bhidden=.(?:1|true)")
_ROW_START = re.compile(rb"<(?:\w+:)?row\b[^>]*>")
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}


def find_marks(archive: ZipFile) -> dict[str, Marks]:
    workbook = archive.read("xl/workbook.xml")
    parts = related_parts(archive, "workbook.xml")
    # A program that cannot calculate saves 0 for each formula, and asks for a full calculation on loading.
    distrusts_zero = b'fullCalcOnLoad="1"' in workbook
    found, percent = {}, _percent_style(archive, parts)
    for sheet in ElementTree.fromstring(workbook).findall(".//{*}sheet"):
        if part := parts.get(next(value for key, value in sheet.items() if key.endswith("}id"))):
            marks = found[sheet.get("name", "")] = _scan(archive, part, distrusts_zero, percent)
            marks.comments = dict(_comments(archive, part))
    return found


def _percent_style(archive: ZipFile, parts: dict[str, str]) -> re.Pattern[bytes] | None:
    """What finds the attribute of a cell that is shown as a percentage. None if the workbook has no such style."""
    part = next((part for part in parts.values() if part.endswith("styles.xml")), "xl/styles.xml")
    if part not in archive.namelist():
        return None
    styles = ElementTree.fromstring(archive.read(part))
    codes = _BUILT_IN_PERCENT | {
        item.get("numFmtId", ""): item.get("formatCode", "") for item in styles.findall("{*}numFmts/{*}numFmt")
    }
    numbers = [
        b"%d" % number
        for number, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
        if is_percent_format(codes.get(style.get("numFmtId", ""), ""))
    ]
    return re.compile(rb" s=[\"'](?:%b)[\"']" % b"|".join(numbers)) if numbers else None


def _comments(archive: ZipFile, part: str) -> Iterator[tuple[tuple[int, int], str]]:
    """A threaded comment has a copy among these."""
    folder, name = posixpath.split(part)
    names, links = archive.namelist(), f"{folder}/_rels/{name}.rels"
    for link in ElementTree.fromstring(archive.read(links)) if links in names else ():
        target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
        if link.get("Type", "").endswith("/comments") and target in names:
            for comment in ElementTree.fromstring(archive.read(target)).findall(".//{*}comment"):
                if place := re.match(rb"([A-Z]+)(\d+)", comment.get("ref", "").encode()):
                    text = "".join(run.text or "" for run in comment.findall(".//{*}t"))
                    yield (int(place[2]) - 1, _column_index(place[1])), text


def _scan(archive: ZipFile, part: str, distrusts_zero: bool, percent: re.Pattern[bytes] | None) -> Marks:
    marks, rest, number = Marks(), b"", 0
    suspects = []
    with archive.open(part) as stream:
        while chunk := stream.read(max(2**20, len(rest))):
            *rows, rest = _ROW_END.split(rest + chunk)
            marks.count_rows(sum(1 for row in rows if b"</v>" in row or _HAS_VALUE.search(row)))
            for row in rows:
                number += 1
                # Empty rows have no end tag, and so stand in front of the one that this piece ends.
                if (b'hidden="1' in row or b'hidden="t' in row) and _HIDDEN_ROW.search(
                    b"".join(_ROW_START.findall(row)[-1:])
                ):
                    marks.hidden_rows.add(_row_index(row, number))
                may_be_marked = (b"<f" in row or b":f" in row or b'"e"' in row) and _MAY_BE_MARKED.search(row)
                if may_be_marked or (percent and percent.search(row)):
                    suspects.append((number, row))
    for number, row in suspects:
        _mark_row(marks, _row_index(row, number), row, distrusts_zero, percent)
    return marks


def _row_index(row: bytes, number: int) -> int:
    return int((_ROW_NUMBER.findall(row) or [number])[-1]) - 1


def _mark_row(marks: Marks, index: int, row: bytes, distrusts_zero: bool, percent: re.Pattern[bytes] | None) -> None:
    column = -1
    for attributes, body in _CELL.findall(row):
        letters = _LETTERS.search(attributes)
        column = _column_index(letters[1]) if letters else column + 1
        if percent and marks.percentages is not None and percent.search(attributes):
            marks.percentages.append((index, column))
        is_error = b't="e"' in attributes
        if is_error or _FORMULA.search(body):
            saved = _VALUE.search(body)
            value = saved[1] if saved else b""
            if is_error:
                marks.errors[index, column] = value.decode(errors="replace") or "#N/A"
            elif (not value and b't="str"' not in attributes) or (value == b"0" and distrusts_zero):
                marks.errors[index, column] = NOT_CALCULATED


@lru_cache(maxsize=1024)
def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
