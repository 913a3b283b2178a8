"""Rows as they stand in files: a step and mitigations go by name, not by id."""

import re
from typing import Any, NamedTuple

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import LONGEST_NAME
from hazop_app.formats.numbers import read_number
from risk_engine import Mitigation
from risk_engine.numbers import PROBABILITY, exact
from risk_engine.row import SCOPES, STATUSES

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
