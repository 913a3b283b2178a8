"""Where a sheet's header is, and what each column holds."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import FIELDS, LONGEST_NAME
from hazop_app.formats.named_rows import unguarded
from hazop_app.formats.numbers import quote, read_decimal
from hazop_app.formats.reading import headings
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.headings import LABELS, LIBRARY_VALUES, MITIGATION_STATUS, OWN
from hazop_app.formats.reading.sheet import Problem, Sheet, UnreadableError, Value, as_text, column_letter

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
    best, best_merit = _layout_at(sheet, filled[0] if filled else 0, 1), 0.0
    for top in filled[:_ROWS_SEARCHED]:
        for height in (1, 2) if _may_be_two_rows(sheet, top) else (1,):
            layout = _layout_at(sheet, top, height)
            merit = layout.score + (0 if height == 1 else 0.5 if _needs_groups(sheet, top) else -0.5)
            if layout.score and merit > best_merit:
                best, best_merit = layout, merit
        if best.score >= 6 and top > best.top:
            break
    return best


def find_layout(sheet: Sheet, choices: Choices, own_columns: Collection[str]) -> Layout:
    """The header that was chosen or found, with the columns' values and the user's choices taken into account."""
    if sheet.is_flat:
        layout = _layout_at(sheet, 0, 1)
    elif choices.header_row is None:
        layout = find_header(sheet)
    elif not 1 <= choices.header_row <= len(sheet.rows):
        raise UnreadableError(f"The header cannot be in row {choices.header_row}: there are {len(sheet.rows)} rows.")
    else:
        layout = _layout_at(sheet, choices.header_row - 1, choices.header_rows or 1)
    body = sheet.rows[layout.top + layout.height :]
    if not sheet.encoding:  # in a text file, cells beyond the headings are a sign of a stray separator
        width = max(map(len, body), default=0)
        layout.columns += [Column(index, "") for index in range(len(layout.columns), width)]
    own = {fold(name) for name in own_columns}
    kept = []
    if layout.is_ours:
        layout.columns = [column for column in layout.columns if not column.heading.startswith(headings.WORKING)]
        for target, label in LIBRARY_VALUES.items():
            if carrier := next((column for column in layout.columns if column.heading == label), None):
                layout.columns.remove(carrier)
                layout.library_values[target] = carrier.index
    for column in layout.columns:
        values = [row[column.index] for row in body if column.index < len(row) and row[column.index] != ""]
        column.examples = [as_text(value)[:80] for value in list(dict.fromkeys(values[:200]))[:3]]
        if column.rank and (layout.is_ours or fold(column.heading) in own):
            column.target = OWN
        notes = [] if layout.is_ours else list(_judge_by_values(column, values))
        layout.problems += [_note(column, text) for text in notes if column.letter not in choices.columns]
        if column.heading or values:
            kept.append(column)
    layout.columns = kept
    unchosen = Layout(layout.top, layout.height, [replace(column) for column in kept], layout.is_ours)
    _settle_rivals(unchosen)
    for column, alone in zip(kept, unchosen.columns, strict=True):
        column.found = alone.target
    _apply(choices, layout)
    _settle_rivals(layout)
    _name_uniquely(layout.columns)
    return layout


def _layout_at(sheet: Sheet, top: int, height: int) -> Layout:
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
    return len(below) >= 2 and all(_number(text) is None for text in below)


def _needs_groups(sheet: Sheet, top: int) -> bool:
    """Whether the lower row's headings only make sense under the upper row's."""
    upper, lower = ([text for text in _texts(sheet, index) if text] for index in (top, top + 1))
    spans_both = any(merge.top == top and merge.bottom == top + 1 for merge in sheet.merges)
    repeats = len(set(lower)) < len(lower) and sum(headings.exactly(text) is not None for text in lower) >= 2
    return len(upper) >= 2 and (spans_both or repeats)


def _number(value: Value) -> float | None:
    try:
        return value if isinstance(value, float) else float(read_decimal(value))
    except ValueError:
        return None


def _judge_by_values(column: Column, values: list[Value]) -> Iterator[str]:
    """A heading such as “Probability” stands over numbers in one file and over class codes in another."""
    if column.rank >= headings.MISSPELT:
        yield f"It was taken for {LABELS[column.target]}, which it is close to."
    if column.target not in ("probability", "hep", "precondition_rate", OWN) or not values:
        return
    numbers = [number for value in list(dict.fromkeys(values))[:500] if (number := _number(value)) is not None]
    is_rating = len(numbers) > 1 and all(number.is_integer() and 1 <= number <= 10 for number in numbers)
    if column.target == "probability" and "%" not in column.heading and (is_rating or _are_codes(values)):
        column.target, column.rank = "likelihood_class", 300
        yield "It holds ratings or words, not probabilities, so it was read as the likelihood class."
    elif column.target == "hep" and numbers and all(_number(value) is not None for value in set(values[:500])):
        column.target, column.rank = "probability", 300
        yield "It holds numbers, not names from the library, so it was read as the typed probability."
    elif column.target == "precondition_rate" and column.rank and not numbers:
        column.target, column.rank = "precondition_description", 300
        yield "It holds no numbers, so it was read as the precondition's description."
    elif column.target == OWN and any(0 < number < 1 for number in numbers):
        yield "Its numbers are kept as text and are not used. If they are an input, map or rename the column."


def _are_codes(values: list[Value]) -> bool:
    """Words such as “Remote”, or codes such as “P3”; a lone bad number is neither."""
    words = [text for text in values[:500] if isinstance(text, str) and re.match(r"[^\W\d]|\d ?[-–:(] ?[^\W\d]", text)]
    return len(words) == len(values[:500]) and not {fold(word) for word in words} <= {"nan", "inf", "tbd", "n/a"}


def _apply(choices: Choices, layout: Layout) -> None:
    by_letter = {column.letter: column for column in layout.columns}
    for letter, target in choices.columns.items():
        if letter not in by_letter:
            raise UnreadableError(f"There is no column {quote(letter)} to map.")
        if target not in (*LABELS, OWN):
            raise UnreadableError(f"Column {letter} cannot be mapped to {quote(target)}: there is no such field.")
        by_letter[letter].target, by_letter[letter].rank = target, -1


def _name_uniquely(columns: list[Column]) -> None:
    taken: set[str] = set()
    for column in columns:
        stem, count = column.heading or f"Column {column.letter}", 1
        column.heading = stem
        while fold(column.heading) in taken and column.target == OWN:
            count += 1
            column.heading = f"{stem} ({count})"
        if column.target == OWN:
            taken.add(fold(column.heading))


def _settle_rivals(layout: Layout) -> None:
    holders: dict[str, Column] = {}
    for column in sorted(layout.columns, key=lambda column: (not (column.examples or layout.is_ours), column.rank)):
        holder = holders.setdefault(column.target, column)
        is_shared = column.target == OWN or (column.target in MITIGATION_STATUS and not layout.is_ours)
        if holder is not column and not is_shared:
            if column.examples and not layout.is_ours:
                message = f"Column {holder.letter} gives {LABELS[column.target]}, so this one is kept as text."
                layout.problems.append(_note(column, message))
            column.target = OWN


def _note(column: Column, message: str) -> Problem:
    return Problem(kind="warning", message=message, column=column.letter, heading=column.heading)
