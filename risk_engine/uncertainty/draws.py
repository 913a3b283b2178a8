"""The trials of each uncertain thing. Whatever uses one library entry or one analysis shares its draws."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from risk_engine.analyses.distributions import Distribution
from risk_engine.criteria import Criteria
from risk_engine.library import Hep
from risk_engine.numbers import Floats
from risk_engine.result import AnalysisError, AnalysisResult, behind, split_link

if TYPE_CHECKING:
    from risk_engine.analyses.method import Method

USUAL_SAMPLES, MOST_SAMPLES = 10_000, 1_000_000
_MOST_NUMBERS = 100_000_000


@dataclass(frozen=True)
class Spread:
    mean: float
    p05: float
    p50: float
    p95: float


def spread_of(trials: Any) -> Spread:
    return Spread(float(np.mean(trials)), *percentiles(np.sort(np.ravel(trials))).tolist())


def percentiles(ordered: Floats) -> Floats:
    """Trials that were really drawn, so that a percentile of a row is that of its HEP, put through the row."""
    return ordered[np.ceil(np.array([5, 50, 95]) * len(ordered) / 100).astype(int) - 1]


def error_factor(hep: Hep, criteria: Criteria) -> float:
    return math.sqrt(hep.upper / hep.lower) if hep.lower and hep.upper else criteria.default_error_factor


class Draws:
    """Each source has its own stream, by its name, so that adding a row or an analysis moves no other's numbers."""

    def __init__(self, results: Mapping[str, AnalysisResult], criteria: Criteria, samples: int, seed: int) -> None:
        if not 1 <= samples <= MOST_SAMPLES or seed < 0:
            raise AnalysisError({"": f"From 1 to {MOST_SAMPLES:,} samples are needed, and a seed from 0 up."})
        self.results, self.criteria, self.samples, self.seed = results, criteria, samples, seed
        self._inputs: dict[str, Method] = {}
        self._values: dict[str, dict[str, Any]] = {}
        self._numbers = 0

    def of_hep(self, hep: Hep) -> Floats:
        distribution = Distribution("lognormal", (hep.value, error_factor(hep, self.criteria)))
        return np.minimum(self._drawn(f"hep/{hep.key}", distribution), 1)

    def of_link(self, link: str) -> Any:
        """A plain number, where nothing behind it is uncertain. Raises TooLargeError."""
        name, output = split_link(link)
        for source in behind(self.results, name) if name not in self._values else ():
            if source not in self._values:
                self._sample(source)
        return self._values[name][output or "value"]

    def _sample(self, name: str) -> None:
        from risk_engine.analyses.reading import read_inputs  # late, since a worksheet alone needs no method

        result, before = self.results[name], self._numbers
        self._inputs[name] = inputs = self._with_draws(
            read_inputs(result.definition, self.results, self.criteria), name
        )
        inputs._upstream = self._inputs.__getitem__
        if self._numbers == before:
            self._values[name] = result.outputs | {"value": result.value}
            return
        self._count(len(result.kinds))
        with np.errstate(all="ignore"):
            self._values[name] = inputs.calculate()
        if not np.isfinite(self._values[name]["value"]).all():
            raise AnalysisError({"": f"A trial of “{name}” gives no number. Narrow its distributions."}, name)

    def _with_draws(self, value: Any, path: str) -> Any:
        if getattr(value, "link", ""):
            trials = self.of_link(value.link)
            self._count(np.ndim(trials))
            return trials if np.ndim(trials) else value
        if distribution := getattr(value, "distribution", None):
            self._count(1)
            source = f"parameter/{value.parameter}/{distribution}" if value.parameter else f"input/{path}"
            return np.minimum(self._drawn(source, distribution), value.highest)
        if isinstance(value, dict):
            return {key: self._with_draws(item, f"{path}/{key}") for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_draws(item, f"{path}/{place}") for place, item in enumerate(value)]
        if is_dataclass(value) and not isinstance(value, type):
            return replace(
                value, **self._with_draws({item.name: getattr(value, item.name) for item in fields(value)}, path)
            )
        if hasattr(value, "model_copy"):
            return value.model_copy(update=self._with_draws(dict(value), path))
        return value

    def _drawn(self, source: str, distribution: Distribution) -> Floats:
        stream = int.from_bytes(hashlib.sha256(source.encode()).digest()[:16])
        return distribution.sample(np.random.default_rng([self.seed, stream]), self.samples)

    def _count(self, arrays: int) -> None:
        self._numbers += arrays * self.samples
        if self._numbers > _MOST_NUMBERS:
            raise AnalysisError({"": f"Samples × uncertain inputs can be {_MOST_NUMBERS:,}. Ask for fewer samples."})


def sample_analyses(
    results: Mapping[str, AnalysisResult], samples: int = USUAL_SAMPLES, seed: int = 1, criteria: Criteria | None = None
) -> dict[str, Spread]:
    """Of each analysis's value.

    >>> from risk_engine import analyse
    >>> uncertain = {"distribution": "uniform", "lower": 0, "upper": 0.2}
    >>> results = analyse({"A": {"method": "layers", "frequency": 5, "layers": {"One": uncertain}}})
    >>> round(sample_analyses(results)["A"].p95, 2)
    0.95
    """
    draws = Draws(results, criteria or Criteria(), samples, seed)
    return {name: spread_of(draws.of_link(name)) for name, result in results.items() if result.value is not None}
