"""The probability that two aircraft with independent navigation errors come within some distance of each other."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

Tail = Callable[[float], Any]  # the probability that the difference of the two errors exceeds a distance from 0 up
CONTAINMENT = 1.959963984540054


def gaussian(rnp: float) -> Tail:
    """RNP is 95% containment, so σ = RNP / 1.96, with 1.96 in all its digits."""
    return lambda distance: math.erfc(distance / (2 * rnp / CONTAINMENT)) / 2


def exponentials(rnp: float, tail_share: Any = 0.0, tail_scale: float = 1) -> Tail:
    """A double exponential of scale RNP / ln 20, with a share of the errors from a wider one."""
    parts = [(1 - tail_share, rnp / math.log(20)), (tail_share, tail_scale)]
    return lambda distance: sum(p * q * _laplace_difference(distance, a, b) for p, a in parts for q, b in parts)


def _laplace_difference(distance: float, *scales: float) -> float:
    """(a²e^(−x/a) − b²e^(−x/b)) / 2(a² − b²), rearranged so that it also holds where a = b."""
    b, a = sorted(scales)
    gap = distance * (a - b) / (a * b)
    ratio = -math.expm1(-gap) / gap if gap else 1
    return math.exp(-distance / a) * (1 + b * distance * ratio / (a * (a + b))) / 2


def overlap(tail: Tail, spacing: float, width: float) -> Any:
    """From tails alone, so that a very small probability is not the difference of two numbers near 1."""
    near = tail(spacing - width) if spacing >= width else 1 - tail(width - spacing)
    return np.maximum(near - tail(spacing + width), 0)
