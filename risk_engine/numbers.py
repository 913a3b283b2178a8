"""Ranges, comparison with bounds, and the display of numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_TWELVE_DIGITS = Context(prec=12)


@dataclass(frozen=True)
class Range:
    """The numbers an input accepts. The upper end is closed; the cap keeps every product finite."""

    noun: str
    highest: float = 1e15
    zero_allowed: bool = True

    def check(self, value: float) -> float:
        if not math.isfinite(value):
            raise ValueError(f"{self.noun} must be a finite number.")
        if value < 0:
            raise ValueError(f"{self.noun} cannot be negative.")
        if value == 0 and not self.zero_allowed:
            raise ValueError(f"{self.noun} must be above 0.")
        if value > self.highest:
            raise ValueError(f"{self.noun} cannot be above {exact(self.highest)}.")
        if 0 < value < 1e-100:
            raise ValueError(f"{self.noun} cannot be as small as that: the least is 1e-100.")
        return value + 0.0  # −0 becomes 0


PROBABILITY = Range("A probability", highest=1)
MULTIPLIER = Range("A multiplier", zero_allowed=False)
RATE = Range("A rate")
RATIO = Range("A severity ratio", zero_allowed=False)
RISK = Range("A risk")
POSITIVE = Range("This number", zero_allowed=False)


@lru_cache(maxsize=1024)
def edges(bound: float) -> tuple[float, float]:
    """The least and the greatest number that equals the bound in 12 significant digits."""
    rounded = _TWELVE_DIGITS.create_decimal_from_float(bound)
    lower, upper = _TWELVE_DIGITS.next_minus(rounded), _TWELVE_DIGITS.next_plus(rounded)
    return float((rounded + lower) / 2), float((rounded + upper) / 2)


def at_least(values: ArrayLike, bound: float) -> Flags:
    """values ≥ bound, after rounding both to 12 significant digits. NaN gives False.

    >>> bool(at_least(0.99999999999999e-7, 1e-7)), bool(at_least(0.99999999999e-7, 1e-7))
    (True, False)
    """
    return np.asarray(values) >= edges(bound)[0]


def above(values: ArrayLike, bound: float) -> Flags:
    """values > bound, after rounding both to 12 significant digits. NaN gives False."""
    return np.asarray(values) > edges(bound)[1]


def scientific(value: float, digits: int = 3) -> str:
    """The form in which risks and likelihoods are shown.

    >>> scientific(1.07573e-08), scientific(1.5e-12)
    ('1.08e-8', '1.50e-12')
    """
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}".removesuffix("e0")


def rounded(value: float, digits: int = 3) -> str:
    """At most `digits` significant digits, without an exponent where that is easier to read.

    >>> rounded(0.0237154), rounded(40), rounded(7.2e-07)
    ('0.0237', '40', '7.2e-7')
    """
    number = Decimal(f"{value:.{digits - 1}e}").normalize()
    return f"{number:f}" if number == 0 or -3 <= number.adjusted() < 7 else f"{number:e}".replace("+", "")


def exact(value: float) -> str:
    """An input as it was given: text that reads back as the same number.

    >>> exact(1.0875e-07), exact(2.0)
    ('1.0875e-7', '2')
    """
    return rounded(value, len(Decimal(repr(value)).as_tuple().digits))


def digits_apart(value: float, bounds: Iterable[float]) -> int:
    """The digits, three at least, that keep a value near a bound from being shown on it or on its other side.

    >>> digits_apart(1.0896e-7, [1.09e-7])
    5
    """

    def side(number: float, digits: int, bound: float) -> int:
        shown, limit = float(scientific(number, digits)), float(scientific(bound, 12))
        return (shown > limit) - (shown < limit)

    bounds = list(bounds)
    return next(
        digits
        for digits in range(3, 13)
        if all(side(value, digits, bound) == side(value, 12, bound) for bound in bounds)
    )
