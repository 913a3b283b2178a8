import math
from collections.abc import Iterable

from risk_engine.numbers import rounded

_MOST_TICKS = 7


class Scale:
    """From values to pixels, with round ticks. On a logarithmic one, 0 and all below the range stand at its start."""

    def __init__(self, values: Iterable[float], start: float, end: float, *, is_log: bool) -> None:
        listed = [math.log10(value) if is_log else value for value in values if value > 0 or not is_log] or [0]
        low, high = min(listed), max(listed)
        if high - low < 1e-9 * max(abs(high), is_log) or high == low:
            low, high = (low - 1, high) if is_log else (min(low, 0), max(high, 0)) if high else (0, 1)
        size = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
        step = next(size * factor for factor in (1, 2, 5, 10, 20) if (high - low) / (size * factor) <= _MOST_TICKS)
        step = max(step, 1) if is_log else step
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        self.is_log, self._start, self._end, self._low, self._high = is_log, start, end, first * step, last * step
        self.ticks = [10.0 ** (place * step) if is_log else place * step for place in range(first, last + 1)]

    def __call__(self, value: float) -> float:
        place = (math.log10(value) if value > 0 else self._low) if self.is_log else value
        share = min(max((place - self._low) / (self._high - self._low), 0), 1)
        return self._start + share * (self._end - self._start)

    def holds(self, value: float) -> bool:
        return not self.is_log or value >= self.ticks[0]

    def label(self, tick: float) -> str:
        return f"1e{round(math.log10(tick))}" if self.is_log and not 0.01 <= tick <= 1000 else rounded(tick, 6)
