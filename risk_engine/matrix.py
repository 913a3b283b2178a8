"""The risk matrix: computed from the limits (Matsuoka and Amai 2019, figure 5), or ICAO's or the FAA's."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from risk_engine import tables
from risk_engine.criteria import LEVELS, UNKNOWN, Criteria, Indices, Level
from risk_engine.numbers import Flags, Floats, above

_LEVELS_OF_MARK = {"A": LEVELS[:1], "M": LEVELS[1:2], "U": LEVELS[2:], "M*": LEVELS[1:]}
SINGLE_POINT_RULE = "Acceptable with mitigation, but unacceptable with a single-point or common-cause failure."


@dataclass(frozen=True, kw_only=True)
class MatrixCell:
    severity: str
    likelihood_class: str
    lower_risk: float
    upper_risk: float
    levels: tuple[Level, ...]  # from the best to the worst
    code: str = ""  # a published matrix's name for the cell

    @property
    def colour(self) -> str:
        if len(self.levels) > 1:
            return "pink" if Level.UNACCEPTABLE in self.levels else "light_green"
        return ("green", "yellow", "red")[LEVELS.index(self.levels[0])]


@dataclass(frozen=True, kw_only=True)
class PublishedMatrix:
    """`levels` and `codes` are indexed by severity, then by likelihood class, each from the worst down."""

    name: str
    source: str
    checked_against: str
    severities: list[str]
    likelihoods: list[str]
    levels: list[list[tuple[Level, ...]]]
    codes: list[list[str]]


@cache
def published_matrix(key: str) -> PublishedMatrix:
    table = tables.read_yaml("matrices")[key]
    return PublishedMatrix(
        name=table["name"],
        source=table["source"],
        checked_against=table["checked_against"],
        severities=list(table["severities"].values()),
        likelihoods=list(table["likelihoods"].values()),
        levels=[[_LEVELS_OF_MARK[mark] for mark in line.split()] for line in table["levels"]],
        codes=[
            [table["code"].format(severity=severity, likelihood=likelihood) for likelihood in table["likelihoods"]]
            for severity in table["severities"]
        ],
    )


def matrix_cells(criteria: Criteria) -> list[MatrixCell]:
    """Every cell, severity by severity, from the worst down.

    >>> [cell.colour for cell in matrix_cells(Criteria())[:5]]
    ['red', 'red', 'pink', 'yellow', 'light_green']
    """
    published = None if criteria.matrix == "quantified" else published_matrix(criteria.matrix)
    cells = []
    for line, severity in enumerate(criteria.severities):
        for column, likelihood in enumerate(criteria.likelihood_classes):
            lower_risk = likelihood.lower_bound * severity.ratio
            spanned = LEVELS[
                int(criteria.judge(lower_risk)) : int(worst_of_class(criteria, column, severity.ratio)) + 1
            ]
            cells.append(
                MatrixCell(
                    severity=severity.key,
                    likelihood_class=likelihood.key,
                    lower_risk=lower_risk,
                    upper_risk=criteria.upper_bounds[column] * severity.ratio,
                    levels=published.levels[line][column] if published else spanned,
                    code=published.codes[line][column] if published else "",
                )
            )
    return cells


def worst_of_class(criteria: Criteria, likelihood_class: ArrayLike, ratio: ArrayLike) -> Indices:
    """The worst level within a likelihood class at a severity ratio. Only the highest class includes its upper end."""
    likelihood_class = np.asarray(likelihood_class)
    upper_risk: Floats = np.array(criteria.upper_bounds)[likelihood_class] * ratio
    level = criteria.judge(upper_risk)
    stops_short = (level == 2) & (likelihood_class > 0) & ~above(upper_risk, criteria.unacceptable_limit)
    return np.where(likelihood_class == UNKNOWN, UNKNOWN, level - stops_short)


def published_level(criteria: Criteria, severity: Indices, likelihood_class: Indices, single_point: Flags) -> Indices:
    """The level of each row's cell in the ICAO or FAA matrix."""
    lines = published_matrix(criteria.matrix).levels
    ends = np.array([[(LEVELS.index(levels[0]), LEVELS.index(levels[-1])) for levels in line] for line in lines])
    level = ends[severity, likelihood_class, single_point.astype(np.int64)]
    return np.where((severity == UNKNOWN) | (likelihood_class == UNKNOWN), UNKNOWN, level)
