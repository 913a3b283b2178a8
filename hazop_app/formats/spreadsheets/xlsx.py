"""The sheets' XML is searched as bytes: parsing it in Python would take far longer than reading its values does."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from zipfile import ZipFile

from defusedxml import ElementTree

from hazop_app.formats.spreadsheets.marks import NOT_CALCULATED, Marks, is_percent_format, related_parts

_PREFIX = re.compile(rb"<(\w+:)?worksheet\b")
_HAS_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_ROW_NUMBER = re.compile(rb"\br=.(\d+)")
_LETTERS = re.compile(rb"\br=.([A-Z]+)")
_HIDDEN = re.compile(rb"\bhidden=.(?:1|true)")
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
    marks, rest, number, prefix = Marks(), b"", 0, None
    suspects = []
    with archive.open(part) as stream:
        while chunk := stream.read(max(2**20, len(rest))):
            prefix = (_PREFIX.findall(chunk) or [b""])[0] if prefix is None else prefix
            *rows, rest = (rest + chunk).split(b"</%brow>" % prefix)
            marks.count_rows(sum(1 for row in rows if b"</v>" in row or _HAS_VALUE.search(row)))
            for row in rows:
                number += 1
                # Empty rows have no end tag, and so stand in front of the one that this piece ends.
                start = row[max(row.rfind(b"<%brow" % prefix), 0) :].partition(b">")[0]
                index = int((_ROW_NUMBER.findall(start) or [number])[0]) - 1
                if b"hidden=" in start and _HIDDEN.search(start):
                    marks.hidden_rows.add(index)
                if b"<%bf" % prefix in row or b'"e"' in row or (percent and percent.search(row)):
                    suspects.append((index, row))
    cells = _cell_pattern(prefix or b"")
    for index, row in suspects:
        _mark_row(marks, index, cells.findall(row), distrusts_zero, percent)
    return marks


def _cell_pattern(prefix: bytes) -> re.Pattern[bytes]:
    """It gives a cell's column if that comes first, its other attributes, the start of its formula, and its value."""
    formula = rb"(?:\s*+(<%bf)\b[^>]*?(?:/>|>[^<]*+<[^>]*+>))?" % prefix
    value = rb"(?:\s*+<%bv(?: [^>]*+)?>([^<]*+))?" % prefix
    return re.compile(rb'<%bc\b(?: r="([A-Z]++))?([^>]*+)>%b%b' % (prefix, formula, value))


def _mark_row(
    marks: Marks, index: int, cells: list[tuple[bytes, ...]], distrusts_zero: bool, percent: re.Pattern[bytes] | None
) -> None:
    column = -1
    for letters, attributes, formula, value in cells:
        letters = letters or b"".join(_LETTERS.findall(attributes))
        column = _column_index(letters) if letters else column + 1
        if percent and marks.percentages is not None and percent.search(attributes):
            marks.percentages.append((index, column))
        if b't="e"' in attributes:
            marks.errors[index, column] = value.decode(errors="replace") or "#N/A"
        elif formula and ((not value and b't="str"' not in attributes) or (value == b"0" and distrusts_zero)):
            marks.errors[index, column] = NOT_CALCULATED


@lru_cache(maxsize=1024)
def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
