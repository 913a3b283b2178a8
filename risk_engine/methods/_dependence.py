"""THERP's five levels of dependence, which SPAR-H uses too."""

from typing import Any

from risk_engine.analyses.controls import Choice, labelled

# The share of a task's outcome that is its own, and not that of the task before.
OWN_SHARE = {"zero": 1.0, "low": 19 / 20, "moderate": 6 / 7, "high": 1 / 2, "complete": 0.0}
_FORMULAS = {
    "zero": "{}",
    "low": "(1 + 19 × {}) / 20",
    "moderate": "(1 + 6 × {}) / 7",
    "high": "(1 + {}) / 2",
    "complete": "1",
}
DEPENDENCE = Choice(labelled(*OWN_SHARE))


def dependent(probability: Any, level: str) -> Any:
    """The probability of an outcome, given the same outcome of the task before.

    >>> round(dependent(0.1, "moderate"), 4)
    0.2286
    """
    return (1 - OWN_SHARE[level]) + OWN_SHARE[level] * probability


def formula(level: str, probability: str = "p") -> str:
    return _FORMULAS[level].format(probability)
