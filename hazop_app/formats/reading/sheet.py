"""A file's cells before anything is known of their meaning, and what can go wrong in reading them."""

from dataclasses import dataclass, field
from typing import Literal

MOST_BYTES = 50 * 2**20
MOST_ROWS = 100_000
MOST_COLUMNS = 300
MOST_UNPACKED_BYTES = 500 * 2**20
MOST_CELLS = 20_000_000
MOST_LINES = MOST_ROWS + 100  # with titles and headings

SPACE = " \t\r\n\xa0\u3000\u200b\ufeff"
DAMAGED = "The file is damaged or incomplete. Open it in the program that made it, and save it again."
ENCRYPTED = "The file is encrypted. Save a copy with no password."
FAR_APART = "A sheet has cells so far apart that it cannot be read. Delete those outside the table."

Value = str | float  # text is stripped, and an empty cell is ""


class Percentage(float):
    """A spreadsheet's number that is shown with %: 0.012, for 1.2%."""


class UnreadableError(ValueError):
    """Nothing can be read from the file. The message is for the user."""


@dataclass(frozen=True)
class Merge:
    """Indices from 0; both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str
    rows: list[list[Value]]
    merges: list[Merge] = field(default_factory=list)
    encoding: str = ""  # of a text file, whose rows keep the lengths they had
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    frequencies: dict[str, str] = field(default_factory=dict)  # of its own likelihood classes, by name
    is_hidden: bool = False
    is_flat: bool = False  # made from a structured file, so that every line is a whole row
    has_unsaved_formulas: bool = False
    hides_percentages: bool = False  # its cells' formats are unknown, so any number may be a Percentage
    hidden_rows: set[int] = field(default_factory=set)  # from 0
    comments: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column, from 0


@dataclass(frozen=True, kw_only=True)
class Problem:
    """An error is a value that is kept as typed but not used. A warning needs a look. A note says how it was read."""

    kind: Literal["error", "warning", "note"]
    message: str
    sheet: str = ""
    row: int | None = None  # from 1, as a spreadsheet shows it
    column: str = ""  # its letter
    heading: str = ""
    ref: str = ""

    @property
    def place(self) -> str:
        column = f"column {self.column} ({self.heading})" if self.column else self.heading
        return ", ".join(filter(None, [self.sheet, f"row {self.row}" if self.row else "", column]))


def as_text(value: Value) -> str:
    """
    >>> as_text(3.0), as_text(0.1 + 0.2), as_text(20260101001.0)
    ('3', '0.3', '20260101001')
    """
    if isinstance(value, str):
        return value
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}"


def column_letter(index: int) -> str:
    """
    >>> column_letter(0), column_letter(26)
    ('A', 'AA')
    """
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def too_many_rows() -> UnreadableError:
    return UnreadableError(f"A sheet has more than {MOST_ROWS:,} rows, which is the limit.")


def too_many_columns() -> UnreadableError:
    return UnreadableError(f"A sheet has more than {MOST_COLUMNS} columns, which is the limit.")
