"""Steps against guide words: what has rows, what was found not credible, and what nobody has looked at."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hazop_app.formats.cells import fold
from hazop_app.formats.named_rows import StepName, step_names
from hazop_app.formats.study import Frame, GuideWordEntry, StepEntry, Study

STATES = {"has_rows": "Has rows", "not_credible": "Not credible", "open": "Not looked at"}


class Square(NamedTuple):
    word: GuideWordEntry
    rows: int
    reason: str  # why it is not credible

    @property
    def state(self) -> str:
        return "has_rows" if self.rows else "not_credible" if self.reason else "open"


class StepLine(NamedTuple):
    number: str
    name: StepName
    step: StepEntry
    squares: list[Square]
    other_rows: int  # with no guide word, or one of another set


@dataclass(frozen=True)
class Coverage:
    word_set: str
    words: list[GuideWordEntry]
    lines: list[StepLine]

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(square.state for line in self.lines for square in line.squares)
        return {state: counted[state] for state in STATES}

    @property
    def sentence(self) -> str:
        rows, dismissed, left = self.counts.values()
        return (
            f"Of {rows + dismissed + left:,} pairs of a step and a guide word, {rows:,} have rows, {dismissed:,} were "
            f"found not credible, and nobody has looked at {left:,}."
        )


def word_sets(frame: Frame) -> list[str]:
    return list(dict.fromkeys(word.group or "Own" for word in frame.guide_words))


def numbered_steps(frame: Frame) -> Iterator[tuple[str, StepName, StepEntry]]:
    names = iter(step_names([(item.name, [step.name for step in item.steps]) for item in frame.procedures]))
    for number, procedure in enumerate(frame.procedures, 1):
        for place, step in enumerate(procedure.steps, 1):
            yield f"{number}.{place}", next(names), step


def coverage(frame: Frame, rows: Iterable[tuple[object, str, int]]) -> Coverage:
    """`rows` has counts, by a step's name and a guide word."""
    sets = word_sets(frame)
    chosen = frame.details.guide_word_set if frame.details.guide_word_set in sets else next(iter(sets), "")
    words = [word for word in frame.guide_words if (word.group or "Own") == chosen]
    by_step: dict[object, Counter[str]] = {}
    for name, word, count in rows:
        by_step.setdefault(name, Counter())[fold(word)] += count
    lines = []
    for number, name, step in numbered_steps(frame):
        counts, reasons = (
            by_step.get(name, Counter()),
            {fold(item.guide_word): item.reason for item in step.not_credible},
        )
        squares = [Square(word, counts[fold(word.name)], reasons.get(fold(word.name), "")) for word in words]
        lines.append(StepLine(number, name, step, squares, counts.total() - sum(square.rows for square in squares)))
    return Coverage(chosen, words, lines)


def coverage_of(study: Study) -> Coverage:
    steps = ((row.cells["step"], row.cells["guide_word"]) for row in study.rows)
    return coverage(study.frame, ((step, word, 1) for step, word in steps if isinstance(step, StepName)))
