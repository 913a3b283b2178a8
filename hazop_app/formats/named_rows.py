"""Rows as they stand in files: a step and mitigations go by name, not by id."""

import re
from collections.abc import Sequence
from itertools import chain, count
from typing import Any, NamedTuple

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import LONGEST_NAME
from risk_engine import Mitigation
from risk_engine.numbers import PROBABILITY, exact
from risk_engine.row import SCOPES, STATUSES
from risk_engine.spelling import read_number

# In an export, it starts a value that could not be read, so that no program takes it for a good one.
INVALID_MARK = "⚠ "
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_STATUS_OF_WORDS = {fold(status): status for status in STATUSES}
_DETAILS = re.compile(
    rf"(?P<name>.+) \[(?:(?P<number>[^\[\]]+), )?"
    rf"(?P<scope>{'|'.join(SCOPES)}), (?P<status>{'|'.join(_STATUS_OF_WORDS)})]",
    re.IGNORECASE,
)


class StepName(NamedTuple):
    procedure: str  # either may be blank
    step: str

    def __str__(self) -> str:
        return " / ".join(filter(None, self))


def guarded(text: str) -> str:
    """In CSV, a leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def mitigation_text(mitigation: Mitigation) -> str:
    """One line that holds all that the calculation needs.

    >>> mitigation_text(Mitigation(name="Readback", failure_probability=0.1, scope="general", status="in_place"))
    'Readback [0.1, general, in place]'
    """
    number = "" if mitigation.failure_probability is None else f"{exact(mitigation.failure_probability)}, "
    return f"{mitigation.name} [{number}{mitigation.scope}, {fold(mitigation.status)}]"


def read_mitigation(line: str) -> tuple[str, dict[str, Any]]:
    """Its name, and the details that the line states. Raises ValueError."""
    line = " ".join(line.split())
    details = _DETAILS.fullmatch(line[: LONGEST_NAME + 100])
    name = details["name"] if details else line
    if len(name) > LONGEST_NAME:
        raise ValueError(f"A mitigation's name can have {LONGEST_NAME} characters. Put each on a line of its own.")
    if not details:
        return name, {}
    return name, {
        "failure_probability": read_number(details["number"], PROBABILITY) if details["number"] else None,
        "scope": details["scope"].lower(),
        "status": _STATUS_OF_WORDS[details["status"].lower()],
    }


def step_names(outline: Sequence[tuple[str, Sequence[str]]]) -> list[StepName]:
    """A name for each step, in order. A repeated name is numbered, since a file has nothing else to go by.

    >>> [str(name) for name in step_names([("ILS", ["Readback", "Turn", "Readback"])])]
    ['ILS / Readback', 'ILS / Turn', 'ILS / Readback (2)']
    """
    procedures = distinct_names([name for name, _ in outline])
    return [
        StepName(name, step)
        for name, (_, steps) in zip(procedures, outline, strict=True)
        for step in distinct_names(steps)
    ]


def distinct_names(names: Sequence[str]) -> list[str]:
    distinct: dict[str, str] = {}
    for name in names:
        numbered = (f"{name[: LONGEST_NAME - 10]} ({number})" for number in count(2))
        free = next(item for item in chain([name], numbered) if fold(item) not in distinct)
        distinct[fold(free)] = free
    return list(distinct.values())
