import posixpath
import re
from dataclasses import dataclass, field
from zipfile import ZipFile

from defusedxml import ElementTree

from hazop_app.formats.reading.sheet import MOST_LINES, Merge, too_many_rows

NOT_CALCULATED = "#NOT CALCULATED"
ERROR_TEXTS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


@dataclass
class Marks:
    """What calamine does not tell of a sheet."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    merges: list[Merge] = field(default_factory=list)
    percentages: list[tuple[int, int]] | None = field(default_factory=list)  # None where formats are not read
    hidden_rows: set[int] = field(default_factory=set)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    filled_rows: int = 0

    def count_rows(self, count: int) -> None:
        self.filled_rows += count
        if self.filled_rows > MOST_LINES:
            raise too_many_rows()


def is_percent_format(code: str) -> bool:
    """A % that is quoted or escaped is only text, and does not scale the number.

    >>> is_percent_format("0.0%"), is_percent_format('0.0" %"')
    (True, False)
    """
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*]', "", code)


def related_parts(archive: ZipFile, workbook: str) -> dict[str, str]:
    """In an XLSX or XLSB file, the path of each part by its relationship's id."""
    relationships = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    return {
        item.get("Id", ""): posixpath.normpath(posixpath.join("/xl", item.get("Target", ""))).lstrip("/")
        for item in relationships
    }
