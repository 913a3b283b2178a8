"""A procedure as people write it down: a numbered list."""

import re
from collections.abc import Sequence
from dataclasses import replace

from hazop_app.formats.fields import LONGEST_NAME
from hazop_app.formats.study import BranchEntry, StepEntry

MOST_PASTED, MOST_BRANCHES = 500, 10
_NUMBERED = re.compile(r"\s*(?:step\s*)?[(（]?(\d{1,4}(?:\.\d{1,3})*)(?:[.)）:．、](?!\d)\s*|\t\s*)(.*)", re.IGNORECASE)
_LOOSELY_NUMBERED = re.compile(r"\s*(\d{1,2}(?:\.\d{1,2})*) +(.*)")
_BULLET = re.compile(r"^\s*(?:[-–•*・]\s*|[a-z][.)]\s+)")
_TARGET = r"(?:step\s*)?(?P<to>\d{1,4}(?:\.\d{1,3})*|end|next)\.?"
_GO = r"(?:(?:go back|go|back|return) to|→|->)"
_BRANCH = re.compile(
    rf"(?:if\s+)?(?P<label>[^:→]{{0,100}}?)[\s,]*(?::\s*{_GO}?|{_GO})\s*(?:the\s+)?{_TARGET}", re.IGNORECASE
)
_JUMP = re.compile(rf"[.;,]\s*(?:then\s+)?{_GO}\s*(?:the\s+)?{_TARGET}$", re.IGNORECASE)
_ACTORS = {
    "controller": "controller|atc|atco|tower|管制官|管制员",
    "pilot": "pilot|(?:flight )?crew|パイロット|飞行员",
    "system": "system|システム|系统",
}


def read_steps(text: str, first: int = 1) -> list[StepEntry]:
    """`first` is the number that the first of them gets. Raises ValueError.

    >>> steps = read_steps("1. Pilot: Read back, so that errors are caught\\n2. Is it right? No: go to 1")
    >>> (steps[0].actor, steps[0].name, steps[0].intent), [(item.label, item.to) for item in steps[1].branches]
    (('pilot', 'Read back', 'So that errors are caught'), [('No', 1), ('Yes', None)])
    """
    items = _items([line for line in text.splitlines() if line.strip()])
    if not 0 < len(items) <= MOST_PASTED:
        raise ValueError(f"From 1 to {MOST_PASTED} steps are needed.")
    labels = [label for label, _ in items]
    # A list that goes on from the steps that are there may lead back to them.
    numbers = {str(number): number for number in range(1, first)} | {
        label: place for place, label in enumerate(labels, first)
    }
    numbers |= {label: 0 for label in labels if labels.count(label) > 1}
    steps = []
    for place, (label, lines) in enumerate(items, first):
        try:
            steps.append(_step(lines, numbers, place + 1 if place + 1 - first < len(items) else None))
        except ValueError as error:
            raise ValueError(f"Step {label}: {error}") from None
    return steps


def _items(lines: list[str]) -> list[tuple[str, list[str]]]:
    """Each step's number and lines. In a list with no numbers, each line is a step."""
    # “1.5 NM from the turn” has no number of a step, unless the other lines are numbered like that too.
    pattern = _LOOSELY_NUMBERED if len(lines) > 1 and all(map(_LOOSELY_NUMBERED.match, lines)) else _NUMBERED
    if not (lines and pattern.match(lines[0])):
        if any(_NUMBERED.match(line) for line in lines[1:]) and not _BULLET.match(lines[0]):
            raise ValueError("The first line has no number. Leave out any heading.")
        return [(str(number), [_BULLET.sub("", line)]) for number, line in enumerate(lines, 1)]
    items: list[tuple[str, list[str]]] = []
    for line in lines:
        if numbered := pattern.match(line):
            items.append((numbered[1], [numbered[2]]))
        else:
            items[-1][1].append(line)
    return items


def _step(lines: list[str], numbers: dict[str, int], following: int | None) -> StepEntry:
    if sum(map(len, lines)) > 4 * LONGEST_NAME:
        raise ValueError("It is too long.")
    ways = [line for line in lines[1:] if _BRANCH.fullmatch(_BULLET.sub("", line).strip())]
    text = " ".join(" ".join(line for line in lines if line not in ways).split())
    question, mark, rest = re.split("([?？])", text, maxsplit=1) if re.search("[?？]", text) else (text, "", "")
    inline = [part for part in re.split(r"[;；]|(?<=\d)[.,]\s|(?<=end)[.,]\s|(?<=next)[.,]\s", rest) if part.strip()]
    if mark and all(_BRANCH.fullmatch(part.strip()) for part in inline):
        text, ways = question + mark, inline + ways
    elif jump := _JUMP.search(text):
        text, ways = text[: jump.start()], [f"go to {jump['to']}", *ways]
    branches = read_branches(ways, numbers, following)
    if len(branches) == 1 and branches[0].label:
        branches += (BranchEntry({"no": "Yes", "yes": "No"}.get(branches[0].label.lower(), "Otherwise"), following),)
    name, *intent = re.split(r",?\s+(?=so that\b|in order to\b)", text, maxsplit=1, flags=re.IGNORECASE)
    step = StepEntry(name, intent=_capitalised("".join(intent)), branches=branches)
    for actor, words in _ACTORS.items():
        if named := re.match(rf"(?:the )?(?:{words})(\s*[:：]\s*|\b)", name, re.IGNORECASE):
            return replace(step, actor=actor, name=_capitalised(name[named.end() :]) if named[1] else name)
    return step


def read_branches(lines: Sequence[str], numbers: dict[str, int], following: int | None) -> tuple[BranchEntry, ...]:
    branches = []
    for line in lines:
        if not (found := _BRANCH.fullmatch(_BULLET.sub("", line).strip()[:200])):
            raise ValueError(f"“{line.strip()[:60]}” is no branch. Write one like “No: go to 2”, or “Yes: end”.")
        targets: dict[str, int | None] = {**numbers, "end": None, "next": following}
        if (target := targets.get(found["to"].lower(), 0)) == 0:
            raise ValueError(f"There is no step {found['to']} to go to, or more than one.")
        branches.append(BranchEntry(_capitalised(found["label"].strip()), target))
    return tuple(branches)


def branch_text(branch: BranchEntry) -> str:
    target = "the end" if branch.to is None else branch.to or "a step that is gone"
    return f"{branch.label}: go to {target}" if branch.label else f"Go to {target}"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
