"""What an uncertain input may be."""

import math
from dataclasses import dataclass

import numpy as np

from risk_engine.numbers import Floats, exact

DISTRIBUTIONS = {
    "lognormal": ("median", "error_factor"),
    "lognormal_by_mean": ("mean", "error_factor"),
    "beta": ("alpha", "beta"),
    "uniform": ("lower", "upper"),
}
Z95 = 1.6448536269514722  # an error factor is the 95th percentile over the median


@dataclass(frozen=True)
class Distribution:
    name: str
    parameters: tuple[float, ...]

    def __post_init__(self) -> None:
        if self.name == "uniform" and self.parameters[0] > self.parameters[1]:
            raise ValueError("The lower end cannot be above the upper end.")

    def __str__(self) -> str:
        pairs = zip(DISTRIBUTIONS[self.name], self.parameters, strict=True)
        return f"{self.name.removesuffix('_by_mean')}, " + ", ".join(
            f"{name.replace('_', ' ')} {exact(value)}" for name, value in pairs
        )

    @property
    def point(self) -> float:
        """The median of a lognormal that is given by it, as a library HEP is, and otherwise the mean."""
        first, second = self.parameters
        return {"beta": first / (first + second or 1), "uniform": (first + second) / 2}.get(self.name, first)

    def sample(self, generator: np.random.Generator, count: int) -> Floats:
        first, second = self.parameters
        if self.name.startswith("lognormal"):
            sigma = math.log(second) / Z95
            return first * np.exp(sigma * generator.standard_normal(count) - sigma**2 / 2 * (self.name != "lognormal"))
        return generator.beta(first, second, count) if self.name == "beta" else generator.uniform(first, second, count)
