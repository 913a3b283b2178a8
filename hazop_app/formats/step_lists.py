"""A procedure as people write it down: a numbered list."""

import re
from collections.abc import Sequence

from hazop_app.formats.fields import LONGEST_NAME
from hazop_app.formats.study import BranchEntry, StepEntry

MOST_PASTED, MOST_BRANCHES = 500, 10
_NUMBER = r"\d{1,4}(?:\.\d{1,3})*"
_NUMBERED = re.compile(
    rf"\s*(?P<word>step\s*)?[(（]?(?P<number>{_NUMBER})(?:[.)）:．、](?!\d)|\t|\s+[-–—]\s|(?(word)\s|(?!)))\s*(?P<text>.*)",
    re.IGNORECASE,
)
_LOOSELY_NUMBERED = re.compile(r"\s*(?P<number>\d{1,2}(?:\.\d{1,2})*)\s+(?P<text>.*)")
_BULLET = re.compile(r"^\s*(?:[-–](?!\d)\s*|[•*・●▪\uf0b7]\s*|\(?[a-z][.)]\s+)")
# Invisible marks go, and ① becomes “1.”
_TIDIED = dict.fromkeys([0xFEFF, 0x200B], "") | {0x245F + number: f"{number}. " for number in range(1, 21)}
_TARGET = rf"(?:the\s+)?(?:step\s*)?(?P<to>{_NUMBER}|end|stop|next|continue)(?: step)?"
_GO = r"(?:\b(?:(?:go back|go|back|return|continue|proceed|skip) (?:to|at|with)|goto|repeat(?: from)?(?= step))|→|->)"
_WAY = rf"(?:if\s+)?(?P<label>[^:：;→]{{0,100}}?)[\s,]*(?:[:：]\s*(?P<after>{_GO})?|(?P<go>{_GO}))\s*{_TARGET}"
_BRANCH = re.compile(rf"{_WAY}[.。]?", re.IGNORECASE)
_ONE_OF_SEVERAL = re.compile(
    rf"{_WAY}(?:\s*[;；/、]\s*|[.,]\s+|\s+(?=(?:yes|no|if|otherwise)\b)|[.。]?$)", re.IGNORECASE
)
_JUMP = re.compile(rf"(?:^|[.;,]\s*(?:(?:and|then)\s+)*|\s(?:and|then)\s+){_GO}\s*{_TARGET}\.?$", re.IGNORECASE)
_DEED = re.compile(rf":\s*([^:;]{{1,70}}?),?\s+(?:and|then)\s+(?={_GO})", re.IGNORECASE)  # No: correct it and go to 1
_CONDITION = re.compile(r"\b(?:if|when|whenever|should|in case)\b", re.IGNORECASE)
_UNCLEAR = re.compile(r"[?？؟]|\b(?:unless|until|otherwise|else|or)\b", re.IGNORECASE)
_VERB = r"(?:shall|must|will|may|then|\w+s)\b"
_ACTORS = {
    "controller": "controller|atc|atco|tower|管制官|管制员",
    "pilot": "pilot|(?:flight )?crew|パイロット|飞行员",
    "system": "system|システム|系统",
}


def read_steps(text: str, first: int = 1, procedure: int = 1) -> list[StepEntry]:
    """`first` is the number that the first of them gets, in the `procedure` of that number. Raises ValueError.

    >>> steps = read_steps("1. Pilot: Read back, so that errors are caught\\n2. Is it right? No: go to 1")
    >>> (steps[0].actor, steps[0].name, steps[0].intent), [(item.label, item.to) for item in steps[1].branches]
    (('pilot', 'Read back', 'So that errors are caught'), [('No', 1), ('Yes', None)])
    """
    items = _items([line for line in text.translate(_TIDIED).replace("**", "").splitlines() if line.strip()], first)
    if not 0 < len(items) <= MOST_PASTED:
        raise ValueError(f"From 1 to {MOST_PASTED} steps are needed.")
    labels = [label for label, _ in items]
    # A list that goes on from the steps that are there may lead back to them.
    numbers = {name: number for number in range(1, first) for name in (str(number), f"{procedure}.{number}")}
    numbers |= {label: place for place, label in enumerate(labels, first)}
    numbers |= {label: 0 for label in labels if labels.count(label) > 1}
    steps = []
    for place, (label, lines) in enumerate(items, first):
        try:
            steps.append(_step(lines, numbers, place + 1 if place + 1 - first < len(items) else None))
        except ValueError as error:
            raise ValueError(f"Step {label}: {error}") from None
    return steps


def _items(lines: list[str], first: int) -> list[tuple[str, list[str]]]:
    """Each step's number and lines."""
    pattern = _NUMBERED if lines and _NUMBERED.match(lines[0]) else _LOOSELY_NUMBERED
    if pattern is _LOOSELY_NUMBERED and not _is_loosely_numbered(lines):
        return _unnumbered_items(lines, first)
    items: list[tuple[str, list[str]]] = []
    for line in lines:
        numbered = _NUMBERED.match(line) or pattern.match(line)
        if not numbered and (part := _LOOSELY_NUMBERED.match(line)) and _is_part_after(items[-1][0], part["number"]):
            numbered = part
        if numbered:
            items.append((_in_ascii(numbered["number"]), [numbered["text"]]))
        else:
            items[-1][1].append(line)
    return items


def _is_loosely_numbered(lines: list[str]) -> bool:
    """“1.5 NM from the turn” has no number of a step, unless the other lines are numbered like that too."""
    numbers = [found["number"] for found in map(_LOOSELY_NUMBERED.match, lines) if found]
    counts_up = numbers == [str(number) for number in range(1, len(numbers) + 1)]
    return len(numbers) > 1 and bool(_LOOSELY_NUMBERED.match(lines[0])) and (len(numbers) == len(lines) or counts_up)


def _is_part_after(earlier: str, number: str) -> bool:
    """As 2.1 is after 2, and 2.2 after 2.1."""
    whole, dot, last = earlier.rpartition(".")
    return number == f"{earlier}.1" or (bool(dot) and number == f"{whole}.{int(last) + 1}")


def _unnumbered_items(lines: list[str], first: int) -> list[tuple[str, list[str]]]:
    """Each bullet starts a step or, in a list with none, each line."""
    has_bullets = bool(lines and _BULLET.match(lines[0]))
    if not has_bullets and any(_NUMBERED.match(line) for line in lines[1:]):
        raise ValueError("The first line has no number. Leave out any heading.")
    items: list[tuple[str, list[str]]] = []
    for line in lines:
        follows_question = bool(items) and items[-1][1][0].rstrip().endswith(("?", "？", "؟"))
        if (has_bullets and not _BULLET.match(line)) or (follows_question and _branch(line)):
            items[-1][1].append(line)
        else:
            items.append((str(first + len(items)), [_BULLET.sub("", line)]))
    return items


def _in_ascii(number: str) -> str:
    return ".".join(str(int(part)) for part in number.split("."))


def _step(lines: list[str], numbers: dict[str, int], following: int | None) -> StepEntry:
    if sum(map(len, lines)) > 4 * LONGEST_NAME:
        raise ValueError("It is too long.")
    actor, first, aim = _cells(lines[0])
    text, ways = _text_and_ways([first, *lines[1:]])
    name, *intent = re.split(r",?\s+(?=so that\b|in order to\b)", text, maxsplit=1, flags=re.IGNORECASE)
    if not actor:
        actor, name = _actor_and_name(name)
    if not name:
        raise ValueError("It has no text.")
    intent_text = _capitalised(" ".join([*intent, aim]).strip())
    return StepEntry(name, actor=actor, intent=intent_text, branches=read_branches(ways, numbers, following))


def _cells(line: str) -> tuple[str, str, str]:
    """The actor, text and intent of a table's line. One that has no cell with an actor is all text."""
    cells = [cell.strip() for cell in line.split("\t") if cell.strip()]
    for cell in cells if len(cells) > 1 else ():
        for actor, words in _ACTORS.items():
            if re.fullmatch(f"(?:{words}):?", cell, re.IGNORECASE):
                cells.remove(cell)
                return actor, cells[0], " ".join(cells[1:])
    return "", line, ""


def _actor_and_name(name: str) -> tuple[str, str]:
    for actor, words in _ACTORS.items():
        who = f"(?:the )?(?:{words})"
        for label in (rf"^{who}(?:\s*[:：]|\s+[-–—]\s)\s*", rf"^[\[(]{who}[\])]:?\s*", rf"\s*[\[(]{who}[\])]$"):
            if (rest := re.sub(label, "", name, flags=re.IGNORECASE)) != name:
                return actor, _capitalised(rest)
        if re.match(rf"{who}(?: {_VERB}|[はが])", name, re.IGNORECASE):
            return actor, name
    return "", name


def _text_and_ways(lines: list[str]) -> tuple[str, list[str]]:
    """What cannot be read as a branch for sure stays in the text."""
    is_question = any(re.search("[?？؟]", line) for line in lines)
    # Under a plain step, “Runway: 2” is no branch.
    ways = [line for line in lines[1:] if (found := _branch(line)) and (is_question or found["go"] or found["after"])]
    text = " ".join(" ".join([lines[0], *(line for line in lines[1:] if line not in ways)]).split())
    if (asked := re.fullmatch(r"(.*?[?？؟])\s*\(?(.*?)\)?", text)) and (inline := _several_ways(asked[2])):
        return asked[1], inline + ways
    if (jump := _JUMP.search(text)) and not _UNCLEAR.search(text):
        name = text[: jump.start()] or text
        label = "Yes" if _CONDITION.search(name.rpartition(". ")[2]) else ""
        return name, [f"{label}: go to {jump['to']}", *ways]
    return text, ways


def _several_ways(text: str) -> list[str]:
    """None, unless the whole text is branches."""
    text, ways = _DEED.sub(r", \1: ", text), []
    while found := _ONE_OF_SEVERAL.match(text):
        ways.append(f"{found['label']}: go to {found['to']}")
        text = text[found.end() :]
    return [] if text else ways


def _branch(line: str) -> re.Match[str] | None:
    line = " ".join(_BULLET.sub("", line).split())
    return _BRANCH.fullmatch(_DEED.sub(r", \1: ", line)) if len(line) <= 200 else None


def read_branches(lines: Sequence[str], numbers: dict[str, int], following: int | None) -> tuple[BranchEntry, ...]:
    """A lone condition gets its opposite, which leads to the `following` step."""
    targets: dict[str, int | None] = {**numbers, "end": None, "stop": None, "next": following, "continue": following}
    branches = []
    for line in lines:
        if not (found := _branch(line)):
            raise ValueError(f"“{line.strip()[:60]}” is no branch. Write one like “No: go to 2”, or “Yes: end”.")
        name = _in_ascii(found["to"]) if found["to"][0].isdecimal() else found["to"].lower()
        if (target := targets.get(name, 0)) == 0:
            raise ValueError(f"There is no step {found['to']} to go to, or more than one.")
        label = _capitalised(found["label"].strip(" -–—"))
        branches.append(BranchEntry({"Not": "No", "So": "Yes"}.get(label, label), target))
    if len(branches) == 1 and branches[0].label:
        branches.append(BranchEntry({"no": "Yes", "yes": "No"}.get(branches[0].label.lower(), "Otherwise"), following))
    return tuple(branches)


def branch_text(branch: BranchEntry) -> str:
    target = "the end" if branch.to is None else branch.to or "a step that is gone"
    return f"{branch.label}: go to {target}" if branch.label else f"Go to {target}"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
