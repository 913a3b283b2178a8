"""Where a sheet's header is, and what its headings say."""

from dataclasses import dataclass, field

from hazop_app.formats.fields import FIELDS, LONGEST_NAME
from hazop_app.formats.named_rows import unguarded
from hazop_app.formats.numbers import read_decimal
from hazop_app.formats.reading import headings
from hazop_app.formats.reading.headings import LABELS, OWN
from hazop_app.formats.reading.sheet import Problem, Sheet, Value, as_text, column_letter

_ROWS_SEARCHED = 40
_GENERIC = {"description", "text", "name", "detail", "beschreibung", "value"}
_OUR_HEADINGS = [field.label for field in FIELDS.values()]


@dataclass
class Column:
    index: int
    heading: str  # unique in its sheet
    target: str = OWN
    rank: int = 0
    found: str = OWN  # the target that it has without the user's choices
    examples: list[str] = field(default_factory=list)

    @property
    def letter(self) -> str:
        return column_letter(self.index)


@dataclass
class Layout:
    top: int  # the header's first row, from 0
    height: int
    columns: list[Column]
    is_ours: bool = False  # one of our exports
    library_values: dict[str, int] = field(default_factory=dict)  # the index of each such column
    problems: list[Problem] = field(default_factory=list)

    @property
    def score(self) -> int:
        return len({column.target for column in self.columns} - {OWN})

    def column_for(self, target: str) -> Column | None:
        return next((column for column in self.columns if column.target == target), None)


def find_header(sheet: Sheet) -> Layout:
    """The row or pair of rows with the most known headings."""
    filled = [index for index, row in enumerate(sheet.rows[:1000]) if any(value != "" for value in row)]
    best, best_merit = layout_at(sheet, filled[0] if filled else 0, 1), 0.0
    for top in filled[:_ROWS_SEARCHED]:
        for height in (1, 2) if _may_be_two_rows(sheet, top) else (1,):
            layout = layout_at(sheet, top, height)
            merit = layout.score + (0 if height == 1 else 0.5 if _needs_groups(sheet, top) else -0.5)
            if layout.score and merit > best_merit:
                best, best_merit = layout, merit
        if best.score >= 6 and top > best.top:
            break
    return best


def layout_at(sheet: Sheet, top: int, height: int) -> Layout:
    upper = _texts(sheet, top)
    lower = _texts(sheet, top + 1) if height == 2 else []
    for merge in sheet.merges:
        if merge.top == top and merge.left < len(upper):
            upper += [""] * (merge.right + 1 - len(upper))
            upper[merge.left : merge.right + 1] = [upper[merge.left]] * (merge.right + 1 - merge.left)
    columns, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, below = (row[index] if index < len(row) else "" for row in (upper, lower))
        # Without merged cells, a group's heading stands over its first column and reaches to the next group.
        group = above if above or not below or _is_merged(sheet, top, index - 1) else group
        heading, found = _read_heading(group, below) if below else (above, headings.match(above) if above else None)
        columns.append(Column(index, heading[: LONGEST_NAME - 10], *(found or (OWN, 0))))
        group = group if below else ""
    is_ours = height == 1 and all(label in upper for label in _OUR_HEADINGS)
    if is_ours:
        for column in columns:
            column.rank = max(column.rank, int(column.heading not in LABELS.values()))
            column.heading = unguarded(column.heading) if sheet.encoding else column.heading
    return Layout(top, height, columns, is_ours)


def _read_heading(group: str, below: str) -> tuple[str, tuple[str, int] | None]:
    if not group or group == below:
        return below, headings.match(below)
    heading = f"{group}: {below}"
    if headings.exactly(heading):
        return heading, headings.match(heading)
    if headings.key(below) in _GENERIC:
        return heading, headings.match(group)
    found = headings.match(below)
    is_rating = found and found[0] in ("severity", "likelihood_class", "probability", "result.risk", "result.level")
    return heading, None if is_rating and headings.is_after_mitigation(group) else found


def _texts(sheet: Sheet, index: int) -> list[str]:
    return [" ".join(as_text(value).split()) for value in (sheet.rows[index] if index < len(sheet.rows) else [])]


def _is_merged(sheet: Sheet, row: int, column: int) -> bool:
    return any(merge.top == row and merge.right == column > merge.left for merge in sheet.merges)


def _may_be_two_rows(sheet: Sheet, top: int) -> bool:
    below = [text for text in _texts(sheet, top + 1) if text]
    return len(below) >= 2 and all(number_in(text) is None for text in below)


def _needs_groups(sheet: Sheet, top: int) -> bool:
    """Whether the lower row's headings only make sense under the upper row's."""
    upper, lower = ([text for text in _texts(sheet, index) if text] for index in (top, top + 1))
    spans_both = any(merge.top == top and merge.bottom == top + 1 for merge in sheet.merges)
    repeats = len(set(lower)) < len(lower) and sum(headings.exactly(text) is not None for text in lower) >= 2
    return len(upper) >= 2 and (spans_both or repeats)


def number_in(value: Value) -> float | None:
    try:
        return value if isinstance(value, float) else float(read_decimal(value))
    except ValueError:
        return None
