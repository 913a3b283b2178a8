"""The calculation of the worksheet (Matsuoka and Amai 2019), on arrays. NaN stands for unknown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from risk_engine.criteria import LEVELS, UNKNOWN, Criteria, Indices
from risk_engine.library import Library, builtin_library
from risk_engine.matrix import published_level, worst_of_class
from risk_engine.numbers import Flags, Floats
from risk_engine.row import (
    LIKELIHOOD_INPUTS,
    NUMBER_RANGES,
    PROBABILITY_INPUTS,
    RESIDUAL_INPUTS,
    SEVERITY_INPUTS,
    Assessment,
    Mitigation,
    Row,
)

Entry = TypeVar("Entry")


def adjust(nominal: ArrayLike, composite: ArrayLike) -> Floats:
    """Scale a nominal HEP N by a composite PSF C above 0, staying within [0, 1].

    N·C / (N·(C − 1) + 1), from SPAR-H (NUREG/CR-6883). The denominator is summed as N·C + (1 − N), which
    rounding cannot take below the numerator.

    >>> round(float(adjust(0.01, 40)), 4)
    0.2878
    """
    nominal = np.asarray(nominal, dtype=np.float64)
    scaled = nominal * np.clip(composite, 1e-200, 1e200)
    return scaled / (scaled + (1 - nominal))


def assess(rows: Sequence[Row], library: Library | None = None, criteria: Criteria | None = None) -> list[Assessment]:
    """Assess rows, by default with the built-in library and criteria. A bad input raises ValueError.

    >>> row = Row(probability=0.012, psf_value=2, precondition_rate=0.63, severity="minor", severity_ratio=7.2e-7)
    >>> f"{assess([row])[0].risk:.2e}"
    '1.08e-08'
    """
    return Calculation(rows, library or builtin_library(), criteria or Criteria()).assessments()


class Calculation:
    """Every intermediate value of some rows, an array each, so that a derivation shows what was really used."""

    def __init__(self, rows: Sequence[Row], library: Library, criteria: Criteria) -> None:
        self.rows, self.library, self.criteria = rows, library, criteria
        self._invalid = [(index, row.invalid) for index, row in enumerate(rows) if row.invalid]
        self._find_probability()
        self._find_likelihood()
        self._find_risk()
        self._find_residuals()

    def levels_with(self, probability: Floats) -> Indices:
        """The level of each row if this were its probability."""
        other = copy(self)
        other.probability = probability
        other._find_likelihood()
        other._find_risk()
        return other.level

    def _find_probability(self) -> None:
        heps = [None if row.hep is None else _look_up(self.library.heps, row.hep, "hep").value for row in self.rows]
        effect_of = cache(self._effect_of_psfs)  # few combinations serve many rows
        effects = [effect_of(*row.psfs) for row in self.rows]
        self.nominal = self._typed_or("probability", _floats(heps))
        self.composite = self._typed_or("psf_value", _floats([product for product, _ in effects]))
        self.floor = _floats([floor for _, floor in effects])
        self.adjusted = adjust(self.nominal, self.composite)
        self.is_linked = np.array([row.analysis is not None for row in self.rows], dtype=np.bool_)
        linked = _floats(None if row.analysis is None else self._linked(row.analysis) for row in self.rows)
        probability = np.where(self.is_linked, linked, np.maximum(self.adjusted, self.floor))
        self.probability = np.where(self._spoilt(PROBABILITY_INPUTS), np.nan, probability)

    def _effect_of_psfs(self, *keys: str) -> tuple[float, float]:
        """The product of the multipliers, and the highest floor."""
        psfs = [_look_up(self.library.psfs, key, "psfs") for key in keys]
        floors = [psf.value for psf in psfs if not psf.is_multiplier]
        return math.prod(psf.value for psf in psfs if psf.is_multiplier), max(floors, default=0)

    def _linked(self, link: str) -> float | None:
        if (output := self.library.output(link)) is None:
            raise ValueError(f"analysis: there is no {link!r} that gives a probability or a frequency.")
        return output.value

    def _find_likelihood(self) -> None:
        spoilt = self._spoilt(LIKELIHOOD_INPUTS)
        self.precondition = self._typed_or("precondition_rate", 1.0)
        self.likelihood = np.where(spoilt, np.nan, self.precondition * self.probability)
        chosen = self._indices("likelihood_class", self.criteria.likelihood_classes)
        chosen[spoilt | self.is_linked] = UNKNOWN
        self.likelihood_class = np.where(np.isnan(self.likelihood), chosen, self.criteria.classify(self.likelihood))

    def _find_risk(self) -> None:
        spoilt = self._spoilt(SEVERITY_INPUTS)
        self.severity = self._indices("severity", self.criteria.severities)
        self.severity[spoilt] = UNKNOWN
        ratios = _floats([*(severity.ratio for severity in self.criteria.severities), None])
        self.ratio = np.where(spoilt, np.nan, self._typed_or("severity_ratio", ratios[self.severity]))
        self.risk = self.likelihood * self.ratio
        self.level = self._level(self.risk, self.likelihood_class)

    def _find_residuals(self) -> None:
        self.residual, self.pending = self._residual("residual_risk", [row.mitigations for row in self.rows])
        general = [[item for item in row.mitigations if item.scope == "general"] for row in self.rows]
        self.residual_general, self.general_pending = self._residual("residual_risk_general", general)
        # Mitigations act on the likelihood: a row moves along its severity's line of the matrix.
        moved = self.criteria.classify(self.residual / self.ratio)
        self.residual_class = np.where(np.isnan(self.residual), self.likelihood_class, moved)
        self.residual_level = self._level(self.residual, self.residual_class)

    def _residual(self, field: str, credited: Sequence[Sequence[Mitigation]]) -> tuple[Floats, Flags]:
        factors, pending = [1.0] * len(credited), [False] * len(credited)
        for index, listed in enumerate(credited):
            for item in listed:
                factor = item.factor
                factors[index] *= factor
                # A typed residual may lean on any of the row's mitigations, also on one with no failure probability.
                if item.is_pending and (factor < 1 or getattr(self.rows[index], field) is not None):
                    pending[index] = True
        no_credit = np.isnan(self.risk) | self._spoilt(RESIDUAL_INPUTS)
        residual = np.where(no_credit, self.risk, self._typed_or(field, self.risk * _floats(factors)))
        return residual, np.array(pending, dtype=np.bool_) & ~no_credit

    def _level(self, risk: Floats, likelihood_class: Indices) -> Indices:
        if self.criteria.matrix != "quantified":
            single_point = np.array([row.single_point_failure for row in self.rows], dtype=np.bool_)
            return published_level(self.criteria, self.severity, likelihood_class, single_point)
        by_class = worst_of_class(self.criteria, likelihood_class, self.ratio)
        return np.where(np.isnan(risk), by_class, self.criteria.judge(risk))

    def _typed_or(self, field: str, fallback: ArrayLike) -> Floats:
        allowed = NUMBER_RANGES[field]
        try:
            given = map(attrgetter(field), self.rows)
            typed = _floats([math.nan if value is None else allowed.check(value) for value in given])
        except ValueError as error:
            raise ValueError(f"{field}: {error}") from None
        return np.where(np.isnan(typed), fallback, typed)

    def _indices(self, field: str, classes: Sequence[Any]) -> Indices:
        indices = {None: UNKNOWN} | {item.key: index for index, item in enumerate(classes)}
        return np.array([_look_up(indices, getattr(row, field), field) for row in self.rows], dtype=np.int64)

    def _spoilt(self, inputs: frozenset[str] | set[str]) -> Flags:
        spoilt = np.zeros(len(self.rows), dtype=np.bool_)
        spoilt[[index for index, names in self._invalid if not inputs.isdisjoint(names)]] = True
        return spoilt

    def _overridden(self, row: Row, has_likelihood: bool) -> list[str]:
        overridden = []
        if row.analysis is not None:
            given = {
                "hep": row.hep,
                "probability": row.probability,
                "psfs": row.psfs or None,
                "psf_value": row.psf_value,
            }
            overridden += [name for name, value in given.items() if value is not None]
        else:
            if row.probability is not None and row.hep is not None:
                overridden.append("hep")
            if row.psf_value is not None and any(self.library.psfs[key].is_multiplier for key in row.psfs):
                overridden.append("psfs")
        if has_likelihood and row.likelihood_class is not None:
            overridden.append("likelihood_class")
        if row.severity_ratio is not None and row.severity is not None:
            overridden.append("severity")
        if row.residual_risk is not None and any(item.factor < 1 for item in row.mitigations):
            overridden.append("mitigations")
        return overridden

    def columns(self) -> dict[str, list[Any]]:
        """By the fields of an assessment."""
        classes = [item.key for item in self.criteria.likelihood_classes]
        likelihoods = _numbers(self.likelihood)
        return {
            "probability": _numbers(self.probability),
            "likelihood": likelihoods,
            "likelihood_class": _pick(classes, self.likelihood_class),
            "risk": _numbers(self.risk),
            "level": _pick(LEVELS, self.level),
            "residual_risk": _numbers(self.residual),
            "residual_risk_general": _numbers(self.residual_general),
            "residual_likelihood_class": _pick(classes, self.residual_class),
            "residual_level": _pick(LEVELS, self.residual_level),
            "residual_pending": self.pending.tolist(),
            "residual_general_pending": self.general_pending.tolist(),
            "overridden": [
                self._overridden(row, likelihood is not None)
                for row, likelihood in zip(self.rows, likelihoods, strict=True)
            ],
        }

    def assessments(self) -> list[Assessment]:
        columns = self.columns()
        return [Assessment(**dict(zip(columns, values, strict=True))) for values in zip(*columns.values(), strict=True)]


def _look_up(entries: Mapping[Any, Entry], key: str | None, field: str) -> Entry:
    try:
        return entries[key]
    except KeyError:
        raise ValueError(f"{field}: there is no {key!r}.") from None


def _floats(values: Iterable[float | None]) -> Floats:
    return np.array(list(values), dtype=np.float64)


def _numbers(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _pick(entries: Sequence[Entry], indices: Indices) -> list[Entry | None]:
    return [None if index == UNKNOWN else entries[index] for index in indices.tolist()]
