"""The lines under a header, made flat: merged cells and dittos filled in, banners and continuations resolved."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import RATINGS
from hazop_app.formats.reading.headings import CLAIMS, OWN
from hazop_app.formats.reading.layout import Layout
from hazop_app.formats.reading.sections import introduction
from hazop_app.formats.reading.sheet import MOST_ROWS, Merge, Problem, Sheet, Value, as_text, too_many_rows
from risk_engine.spelling import quote

_DITTO = re.compile(
    r"""-? ?(["“”″〃„]|''|’’|,,) ?-?|ditto\.?|dito|dto\.?|do\.|idem|s\. ?o\.|(same )?as above\.?|see above|同上|↑""",
    re.IGNORECASE,
)
_LONGEST_DITTO = 16
_SECTION = re.compile(r"(node|step|procedure|section|part|phase|knoten)\b ?([\dA-Z]+\b|[:.])", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub-?)?(total|sum|summe|合計|合计)( risk)?:?", re.IGNORECASE)
# From the outside in. A line that starts further in belongs under what the line above has further out.
_NESTING = ("procedure", "step", "component", "function", "guide_word", "deviation", "failure_mode", "cause")
_STARTS_A_ROW = {"ref", "procedure", "step", *RATINGS}
_LIKELIHOODS = ("probability", "hep", "likelihood_class")


@dataclass(slots=True)
class Line:
    number: int  # from 1
    values: dict[int, Value]  # of its filled cells, by column index
    banner: str = ""  # the last one above it
    overflow: list[Value] | None = None  # cells beyond the last heading of a text file


def _is_ditto(value: Value) -> bool:
    return isinstance(value, str) and len(value) < _LONGEST_DITTO and _DITTO.fullmatch(value) is not None


class Lines:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self.layout = sheet, layout
        self.lines: list[Line] = []
        self.problems: list[Problem] = []
        self._is_flat = sheet.is_flat or layout.is_ours  # then every line is a row, and nothing is inferred
        self._start = layout.top + layout.height
        self._columns = {column.index: column for column in layout.columns}
        self._index = {column.target: column.index for column in reversed(layout.columns)}
        self._starting = {column.index for column in layout.columns if column.target in _STARTS_A_ROW}
        self._levels = sorted((self._index[target], target) for target in _NESTING if target in self._index)
        self._wide = {merge.top for merge in sheet.merges if merge.right - merge.left >= 2}
        self._header = [self._filled(row) for row in sheet.rows[layout.top : self._start]]
        self._width = self._usual_width()
        self._merged_from = self._cells_under_merges()
        ref = self._index.get("ref")
        self._has_refs = ref is not None and bool(self._columns[ref].examples)
        self._read()
        self._report_unseen()

    def _read(self) -> None:
        opening, introductions = self._introductions()
        banner, banner_row, inherited = " / ".join(opening.values()), max(opening, default=-1) + 1, []
        for index in range(self._start, len(self.sheet.rows)):
            row = self.sheet.rows[index]
            line = Line(index + 1, self._filled(row), banner)
            if index in introductions:
                banner, banner_row = (
                    f"{banner} / {introductions[index]}" if banner_row else introductions[index],
                    line.number,
                )
                continue
            if self._width and len(row) > self._width and line.values:
                line.overflow = row[self._width :]
                line.values = self._filled(row[: self._width])
            elif not line.values or (line.values in self._header and not self._is_flat):
                continue
            elif self._is_flat and not self._targets(line) - set(CLAIMS):
                continue  # formulas that were filled down past the last row
            elif self._is_total(line):
                self._report(line.number, "note", "It is a total, and was left out: totals are recalculated.")
                continue
            elif self._is_banner(line):
                text = as_text(next(iter(line.values.values())))
                banner, banner_row = f"{banner} / {text}" if banner_row else text, line.number
                continue
            elif not banner_row and self._continues(line):
                self._join(line)
                self._report(
                    line.number, "note", f"It holds only more text, which was added to row {self.lines[-1].number}."
                )
                continue
            elif (shared := self._shared_likelihood(line)) is not None:
                start = f"This merged cell is that of row {self.lines[-1].number} too."
                if not banner_row and self._is_same_event(line):
                    self._join(line)
                    self._report(line.number, "warning", f"{start} The lines are one row, and it counts once.", shared)
                    continue
                self._report(line.number, "warning", f"{start} The rows differ, so it counts in full for each.", shared)
            self._fill_in(line)
            if not banner_row and self._inherit(line):
                inherited.append(line.number)
            self.lines.append(line)
            banner_row = 0
            if len(self.lines) > MOST_ROWS:
                raise too_many_rows()
        if banner_row:
            self._report(banner_row, "warning", f"“{banner}” stands alone under the last row, and was left out.")
        if inherited:
            others = f" So do {len(inherited) - 1:,} later rows." if len(inherited) > 1 else ""
            self._report(inherited[0], "note", f"Its blank leading cells take the text of the row above.{others}")

    def _introductions(self) -> tuple[dict[int, str], dict[int, str]]:
        """The banners over the first header, and those over its repeats, by index."""
        if self._is_flat or not self._header:
            return {}, {}
        rows, top = self.sheet.rows, self.layout.top
        column, heading = next(iter(self._header[0].items()), (0, None))
        repeats = [
            index
            for index in range(self._start, len(rows))
            if rows[index][column : column + 1] == [heading] and self._filled(rows[index]) == self._header[0]
        ]
        later = {index: text for at in repeats for index, text in introduction(rows, at, self._start).items()}
        opening = introduction(rows, top)
        if repeats and not opening:  # then as many title rows are banners as stand over the header's first repeat
            titles, banners = (
                (Line(index + 1, values) for index in range(at - 1, -1, -1) if (values := self._filled(rows[index])))
                for at in (top, repeats[0])
            )
            for title, banner in zip(titles, banners, strict=False):
                if not (self._is_banner(title) and self._is_banner(banner)):
                    break
                opening = {title.number - 1: as_text(next(iter(title.values.values())))} | opening
        return opening, later

    def _report_unseen(self) -> None:
        """What someone who looks at the sheet does not see in its cells."""
        rows = self.sheet.rows
        hidden = [
            row + 1
            for row in sorted(self.sheet.hidden_rows)
            if self._start <= row < len(rows) and self._filled(rows[row])
        ]
        if hidden:
            listed = ", ".join(map(str, hidden[1:20])) + ("…" if len(hidden) > 20 else "")
            others = f" So were {len(hidden) - 1:,} more: {listed}." if listed else ""
            self._report(hidden[0], "warning", f"It is hidden in the file, and was read like any other row.{others}")
        for (row, column), text in self.sheet.comments.items():
            if text := " ".join(text.split()):
                self._report(row + 1, "warning", f"The cell's comment is not imported: “{text[:2000]}”", column)

    def _filled(self, row: list[Value]) -> dict[int, Value]:
        return {index: value for index, value in enumerate(row) if value != ""}

    def _usual_width(self) -> int:
        """For a text file, the cells that a line should have. Some programs end every line with a separator."""
        if not self.sheet.encoding:
            return 0
        width = max(map(len, self.sheet.rows[self.layout.top : self._start]), default=0)
        lengths = Counter(len(row) for row in self.sheet.rows[self._start :] if row)
        padded = len(lengths) == 1 and not any(any(row[width:]) for row in self.sheet.rows[self._start :])
        return max(width, *lengths) if padded and lengths.total() > 1 else width

    def _cells_under_merges(self) -> dict[int, list[Merge]]:
        """By row, the merged cells that reach down into it."""
        under: dict[int, list[Merge]] = {}
        for merge in self.sheet.merges:
            for row in range(merge.top + 1, min(merge.bottom + 1, len(self.sheet.rows))):
                if merge.top >= self._start:
                    under.setdefault(row, []).append(merge)
        return under

    def _targets(self, line: Line) -> set[str]:
        return {self._columns[index].target for index in line.values if index in self._columns}

    def _is_total(self, line: Line) -> bool:
        first, *others = line.values.items()
        if self.sheet.is_flat or not (isinstance(first[1], str) and _TOTAL.fullmatch(first[1])):
            return False
        if first[0] != self._index.get("ref") and self._targets(line).intersection(RATINGS) - {"probability"}:
            return False
        return all(isinstance(value, float) or not re.search(r"[^\W\deE]", value) for _, value in others)

    def _is_banner(self, line: Line) -> bool:
        if self._is_flat or len(line.values) > 1 or len(self._columns) < 2:
            return False
        [(index, text)] = line.values.items()
        if not isinstance(text, str) or _DITTO.fullmatch(text):
            return False
        target = self._columns[index].target if index in self._columns else OWN
        if line.number - 1 in self._wide:
            return True
        if index != min(self._columns) or target in ("procedure", "step"):
            return False
        return _SECTION.match(text) is not None or (target == "ref" and not re.fullmatch(r"\S*\d\S*|\S{1,3}", text))

    def _continues(self, line: Line) -> bool:
        """Whether it only adds text to the row above."""
        if self._is_flat or not self.lines or not self._starting.isdisjoint(line.values):
            return False
        targets = self._targets(line)
        # A result may be repeated beside each of a row's safeguards.
        if targets.intersection(CLAIMS) and (targets.intersection(_NESTING) or self._changes(line, CLAIMS)):
            return False
        if any(map(_is_ditto, line.values.values())):
            return False
        if not (starts := targets.intersection(_NESTING)):
            return bool(self._targets(self.lines[-1]).intersection(_NESTING))
        if not self._has_refs or "ref" not in self._targets(self.lines[-1]):
            return False
        runs_on = all(as_text(line.values[self._index[target]])[0].islower() for target in starts)
        return runs_on or (starts == {"cause"} and not targets & {"local_effect", "system_effect"})

    def _shared_likelihood(self, line: Line) -> int | None:
        """The column of a merged cell that gives both it and the row above their likelihood."""
        merged = {merge.left for merge in self._merged_from.get(line.number - 1, ())}
        if not merged or not self.lines:
            return None
        given = (self._index.get(target) for target in _LIKELIHOODS)
        return next((index for index in given if index in merged and index in self.lines[-1].values), None)

    def _is_same_event(self, line: Line) -> bool:
        return not self._is_flat and not self._changes(line, {"deviation", *_STARTS_A_ROW})

    def _changes(self, line: Line, targets: Collection[str]) -> bool:
        """Whether it says something else than the row above, in any of these."""
        above = self.lines[-1].values
        return any(
            index in self._columns
            and self._columns[index].target in targets
            and value != above.get(index)
            and not _is_ditto(value)
            for index, value in line.values.items()
        )

    def _join(self, line: Line) -> None:
        above = self.lines[-1].values
        for index, value in line.values.items():
            if value != above.get(index) and not _is_ditto(value):
                above[index] = f"{as_text(above.get(index, ''))}\n{as_text(value)}".strip()

    def _fill_in(self, line: Line) -> None:
        for merge in self._merged_from.get(line.number - 1, ()):
            if (value := self._filled(self.sheet.rows[merge.top]).get(merge.left)) is not None:
                line.values[merge.left] = value
        if self._is_flat:
            return
        for index, value in list(line.values.items()):
            if isinstance(value, str) and len(value) < _LONGEST_DITTO and _is_ditto(value):
                if self.lines and index in self.lines[-1].values:
                    line.values[index] = self.lines[-1].values[index]
                else:
                    self._report(line.number, "warning", f"{quote(value)} has nothing above it to repeat.", index)

    def _inherit(self, line: Line) -> bool:
        """Text only: a number or a class is never carried down to a row that does not give it."""
        if self._is_flat or not self.lines:
            return False
        above, taken = self.lines[-1], False
        is_nested = not (self._has_refs and self._index["ref"] in line.values)
        levels = self._levels
        if all(index in line.values for index, _ in levels):
            return False
        if not any(index in line.values for index, _ in levels):
            is_nested = is_nested and bool(self._targets(line) & {"local_effect", "system_effect"})
        for index, target in levels:
            if index in line.values:
                if fold(as_text(line.values[index])) != fold(as_text(above.values.get(index, ""))):
                    break
            elif index in above.values and (is_nested or target in ("procedure", "step")):
                line.values[index], taken = above.values[index], True
        return taken

    def _report(self, row: int, kind: Literal["warning", "note"], message: str, index: int | None = None) -> None:
        column = self._columns.get(index) if index is not None else None
        letter, heading = (column.letter, column.heading) if column else ("", "")
        self.problems.append(Problem(kind=kind, message=message, row=row, column=letter, heading=heading))
