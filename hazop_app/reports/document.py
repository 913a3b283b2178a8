"""A report as plain data, with no layout of any format's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hazop_app.diagrams.svg import Drawing
from hazop_app.formats.text_table import TextTable

Style = Literal["plain", "bold", "muted", "large"]
INK, MUTED, ACCENT, RULE, WASH = "#1C2430", "#566170", "#1F5FA8", "#B9C1CC", "#EEF2F7"


class Line(NamedTuple):
    text: str
    style: Style = "plain"
    label: str = ""  # stands before the text, muted


class Cell(NamedTuple):
    lines: Sequence[Line]
    fill: str = ""
    align: Literal["left", "right", "center"] = "left"
    span: int = 1


class TableRow(NamedTuple):
    """A banner heads the rows under it, and a note belongs to the row above."""

    cells: Sequence[Cell]
    kind: Literal["row", "banner", "note"] = "row"

    @property
    def may_pass_a_page(self) -> bool:
        """Such a row must be allowed to split. A wide character counts as three, and a line break as a short line."""
        lengths = (
            sum(len(text.encode()) + 20 * (1 + text.count("\n")) for text, *_ in cell.lines) for cell in self.cells
        )
        return max(lengths) > 900


@dataclass
class Table:
    widths: Sequence[float]  # as shares
    header: Sequence[Cell]  # repeated on each page; may be empty
    rows: list[TableRow]
    is_small: bool = False
    is_grid: bool = False  # with rules between its columns
    keeps_together: bool = False


class Heading(NamedTuple):
    text: str
    level: int = 1
    number: str = ""


Block = Heading | Line | Table | Drawing


@dataclass
class Part:
    """Starts on a new page."""

    blocks: list[Block]
    is_landscape: bool = False


@dataclass
class Document:
    title: str
    kind: str
    organisation: str
    reference: str  # its number and version, for the head of each page
    footer: str
    logo: bytes
    control: list[Block]  # on the title page
    parts: list[Part] = field(default_factory=list)

    @property
    def headings(self) -> list[Heading]:
        return [block for part in self.parts for block in part.blocks if isinstance(block, Heading)]

    @property
    def drawings(self) -> list[Drawing]:
        return [block for part in self.parts for block in part.blocks if isinstance(block, Drawing)]

    def texts(self) -> Iterator[str]:
        yield from (self.title, self.kind, self.organisation, self.reference, self.footer)
        for block in (*self.control, *(block for part in self.parts for block in part.blocks)):
            if isinstance(block, Table):
                cells = (*block.header, *(cell for row in block.rows for cell in row.cells))
                yield from (line.label + line.text for cell in cells for line in cell.lines)
            else:
                yield block.title + block.svg if isinstance(block, Drawing) else block.text


def printed_width(drawing: Drawing, width: float, height: float) -> float:
    """In mm: at its own size, or less if the room, also in mm, is too small."""
    return min(drawing.width * 0.24, width, height * drawing.width / drawing.height)


def cell(text: str, style: Style = "plain", align: Literal["left", "right", "center"] = "left") -> Cell:
    return Cell([Line(text, style)], align=align)


def table(columns: dict[str, float], rows: Sequence[Sequence[Cell | str]], *, is_small: bool = False) -> Table:
    """Each heading is aligned like the first cell under it."""
    lines = [TableRow([cell(item) if isinstance(item, str) else item for item in row]) for row in rows]
    aligns = [item.align for item in lines[0].cells] if lines else ["left"] * len(columns)
    header = [cell(label, "bold", align) for label, align in zip(columns, aligns, strict=True)]  # type: ignore[arg-type]
    return Table(list(columns.values()), header, lines, is_small=is_small)


def facts(pairs: dict[str, str | Cell]) -> Table:
    rows = [
        TableRow([cell(label, "muted"), cell(item) if isinstance(item, str) else item]) for label, item in pairs.items()
    ]
    return Table([1, 2.4], [], rows, keeps_together=True)


def text_table(source: TextTable) -> Iterator[Block]:
    yield Line(source.title, "bold")
    if source.lines:
        lines = [
            [cell(text, align="right" if column.is_number else "left") for column, text in line]
            for line in source.cells
        ]
        yield table({column.label: column.width for column in source.columns}, lines, is_small=True)
    yield Line(source.note, "muted" if source.lines else "plain")
