"""The classes and limits by which risk is judged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from risk_engine.numbers import POSITIVE, RATE, RATIO, Range, above, at_least, edges, exact

Indices = NDArray[np.int64]
UNKNOWN = -1  # in an array of indices


class Level(StrEnum):
    ACCEPTABLE = "acceptable"
    WITH_MITIGATION = "acceptable_with_mitigation"
    UNACCEPTABLE = "unacceptable"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ").capitalize()


LEVELS = tuple(Level)  # from the best to the worst
MATRICES = ("quantified", "icao", "faa")

_FROM_TABLE_8 = "Matsuoka and Amai 2019, table 8"
_FROM_TABLE_6 = "FAA 2014, as given in Matsuoka and Amai 2019, table 6"


class CriteriaError(ValueError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Severity:
    key: str
    name: str
    ratio: float
    source: str = ""


@dataclass(frozen=True)
class LikelihoodClass:
    """From `lower_bound`, inclusive, up to the next class's bound, exclusive."""

    key: str
    name: str
    lower_bound: float
    source: str = ""


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """Both lists of classes run from the worst down. The defaults are those of Matsuoka and Amai 2019."""

    severities: Sequence[Severity] = (
        Severity("catastrophic", "Catastrophic", 1, _FROM_TABLE_8),
        Severity("hazardous", "Hazardous", 1e-3, _FROM_TABLE_8),
        Severity("major", "Major", 3.6e-5, _FROM_TABLE_8),
        Severity("minor", "Minor", 1.1e-6, _FROM_TABLE_8),
        Severity("minimal", "Minimal", 3.5e-8, _FROM_TABLE_8),
    )
    likelihood_classes: Sequence[LikelihoodClass] = (
        LikelihoodClass("frequent", "Frequent", 1e-3, _FROM_TABLE_6),
        LikelihoodClass("probable", "Probable", 1e-5, _FROM_TABLE_6),
        LikelihoodClass("remote", "Remote", 1e-7, _FROM_TABLE_6),
        LikelihoodClass("extremely_remote", "Extremely remote", 1e-9, _FROM_TABLE_6),
        LikelihoodClass("extremely_improbable", "Extremely improbable", 0, _FROM_TABLE_6),
    )
    acceptable_limit: float = 1.5e-12  # acceptable up to and including this
    unacceptable_limit: float = 1.09e-7  # unacceptable from this on
    limits_source: str = "Matsuoka and Amai 2019, section 5.3, per flight hour"
    highest_likelihood: float = 1.0  # where the matrix ends; a row may lie beyond
    matrix: str = "quantified"
    exposure_unit: str = "flight hour"
    default_error_factor: float = 3.0  # under sampling, for a HEP with no range

    def __post_init__(self) -> None:
        for field in ("acceptable_limit", "unacceptable_limit", "highest_likelihood"):
            _check(field, POSITIVE, getattr(self, field))
        if not above(self.unacceptable_limit, self.acceptable_limit):
            raise CriteriaError("acceptable_limit", "The acceptable limit must be below the unacceptable limit.")
        if not 1 <= self.default_error_factor <= 1e6:
            raise CriteriaError("default_error_factor", "An error factor from 1 to 1e6 is needed.")
        self._check_classes()
        if self.matrix not in MATRICES:
            raise CriteriaError("matrix", f"The matrix is one of {', '.join(MATRICES)}.")
        if self.matrix != "quantified" and (len(self.severities), len(self.likelihood_classes)) != (5, 5):
            raise CriteriaError(
                "matrix", f"The {self.matrix.upper()} matrix needs five severities and five likelihood classes."
            )

    def _check_classes(self) -> None:
        if not self.severities:
            raise CriteriaError("severities", "At least one severity is needed.")
        for severity in self.severities:
            _check("ratio", RATIO, severity.ratio)
        bounds = [_check("lower_bound", RATE, item.lower_bound) for item in self.likelihood_classes]
        if not bounds or bounds[-1] != 0:
            raise CriteriaError("lower_bound", "The lowest likelihood class must start at 0.")
        if not all(above(higher, lower) for higher, lower in pairwise(bounds)):
            raise CriteriaError("lower_bound", "Each likelihood class must start at a lower bound than the one before.")
        if self.highest_likelihood <= bounds[0]:
            raise CriteriaError(
                "highest_likelihood", f"The matrix must end above {exact(bounds[0])}, where its highest class starts."
            )

    @property
    def warnings(self) -> list[str]:
        """What is allowed, since ratios are changed one at a time, but is probably not meant."""
        return [
            f"{milder.name} has a higher ratio than {worse.name}, though it is listed as less severe."
            for worse, milder in pairwise(self.severities)
            if milder.ratio > worse.ratio
        ]

    @property
    def upper_bounds(self) -> list[float]:
        return [self.highest_likelihood, *(item.lower_bound for item in self.likelihood_classes[:-1])]

    def classify(self, likelihood: ArrayLike) -> Indices:
        """Indices into `likelihood_classes`; UNKNOWN for NaN."""
        reached = [at_least(likelihood, item.lower_bound) for item in self.likelihood_classes]
        return np.select(reached, range(len(reached)), UNKNOWN)

    def judge(self, risk: ArrayLike) -> Indices:
        """Indices into LEVELS, by the two limits; UNKNOWN for NaN."""
        risk = np.asarray(risk, dtype=np.float64)
        level = above(risk, self.acceptable_limit).astype(np.int64) + at_least(risk, self.unacceptable_limit)
        return np.where(np.isnan(risk), UNKNOWN, level)

    def level(self, risk: float) -> Level:
        """The level of one risk or of a total.

        >>> Criteria().level(1.5e-12).value, Criteria().level(1.09e-7).value
        ('acceptable', 'unacceptable')
        """
        if math.isnan(risk):
            raise ValueError("An unknown risk has no level.")
        return LEVELS[int(risk > edges(self.acceptable_limit)[1]) + int(risk >= edges(self.unacceptable_limit)[0])]


def _check(field: str, allowed: Range, value: float) -> float:
    try:
        return allowed.check(value)
    except ValueError as error:
        raise CriteriaError(field, str(error)) from None
