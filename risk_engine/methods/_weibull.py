"""The three-parameter Weibull distribution of response times."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from risk_engine.numbers import Floats


class Weibull(NamedTuple):
    location: float
    scale: float
    shape: float

    @property
    def median(self) -> float:
        """Sui 2009, equation 6."""
        return float(self.location + self.scale * math.log(2) ** (1 / self.shape))

    def standardised(self) -> "Weibull":
        """Sui 2009, equation 7: with time in units of the median."""
        return Weibull(self.location / self.median, self.scale / self.median, self.shape)

    def hazard(self, time: Any) -> Any:
        return (np.maximum(np.subtract(time, self.location), 0) / self.scale) ** self.shape

    def survival(self, time: Any) -> Any:
        """The probability of no response by then: 1 before the location."""
        return np.exp(-self.hazard(time))


@lru_cache(maxsize=32)
def fit(times: tuple[float, ...]) -> Weibull:
    """By maximum product of spacings (Cheng and Amin 1983), with the location from 0 to the shortest time.

    Maximum likelihood has no solution for a shape below 1, which is usual for response times. Equal times, as a
    stopwatch gives, share the spacing around them.
    """
    from scipy.optimize import minimize  # late, since it is slow to import

    distinct, counts = np.unique(times, return_counts=True)
    unit = float(np.median(distinct))
    scaled = distinct / unit
    weights = (np.append(counts, 1) + np.insert(counts, 0, 1)) / 2

    def candidate(point: Floats) -> Weibull:
        return Weibull(float(point[0] * scaled[0]), math.exp(point[1]), math.exp(point[2]))

    def cost(point: Floats) -> float:
        hazard = np.concatenate([[0], candidate(point).hazard(scaled), [np.inf]])
        logs = -hazard[:-1] + np.log(-np.expm1(-np.diff(hazard)))
        return float(np.nan_to_num(-weights @ logs / len(times), nan=1e100, posinf=1e100))

    bounds = [(0, 1 - 1e-9), (-20, 20), (math.log(0.1), math.log(50))]
    options = {"xatol": 1e-8, "fatol": 1e-12, "maxiter": 2000}
    with np.errstate(all="ignore"):
        starts = [(share, math.log(scaled.mean() - share * scaled[0]), 0.3) for share in (0.3, 0.95)]
        tries = [minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options) for start in starts]
    location, scale, shape = candidate(min(tries, key=lambda found: found.fun).x)
    return Weibull(location * unit, scale * unit, shape)
