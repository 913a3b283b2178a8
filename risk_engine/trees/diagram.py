"""A binary decision diagram as arrays, and its probabilities."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from risk_engine.numbers import Floats
from risk_engine.trees.limits import Clock

_NUMBERS_AT_ONCE = 2**21  # of nodes × trials
_NUMBERS_IN_CACHE = 2**14


class Level(NamedTuple):
    """The nodes from `start` up to, and not including, `end` ask about one event or module."""

    event: int
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class Diagram:
    """Node 0 is false and node 1 true. Each other comes after the two that it leads to, and after its module's."""

    high: NDArray[np.int32]  # where the event has happened
    low: NDArray[np.int32]
    levels: list[Level]
    roots: list[int]
    modules: dict[int, int]  # the root of each

    @property
    def size(self) -> int:
        return len(self.high)

    def probabilities(self, events: Mapping[int, Any]) -> list[Any]:
        """Of each root. An event's probability may be an array, with one for each trial."""
        trials = max((np.size(value) for value in events.values() if np.ndim(value)), default=0)
        return list(self._sampled(events, trials)) if trials else self.both_ways(events)[1, self.roots].tolist()

    def both_ways(self, events: Mapping[int, Any]) -> Floats:
        """Each node's probability of being false and of being true. Neither is found by subtraction."""
        values = np.empty((2, self.size))
        values[:, :2] = np.eye(2)
        for event, start, end in self.levels:
            no, yes = self.chances(event, events, values)
            values[:, start:end] = yes * values.take(self.high[start:end], 1) + no * values.take(self.low[start:end], 1)
        return np.minimum(values, 1, out=values)

    def chances(self, event: int, events: Mapping[int, Any], values: Floats) -> tuple[float, float]:
        if event in self.modules:
            return values[0, self.modules[event]], values[1, self.modules[event]]
        return 1 - events[event], events[event]

    def _sampled(self, events: Mapping[int, Any], trials: int) -> Floats:
        width = min(max(_NUMBERS_AT_ONCE // self.size, 8), 512, trials)
        rows = _NUMBERS_IN_CACHE // width
        blocks = [
            (event, [(first, min(first + rows, end)) for first in range(start, end, rows)])
            for event, start, end in self.levels
        ]
        values, spare = np.empty((self.size, width)), np.empty((rows, width))
        values[0], values[1] = 0, 1
        results = np.empty((len(self.roots), trials))
        clock = Clock()
        for offset in range(0, trials, width):
            clock.check()
            chosen = slice(min(offset, trials - width), min(offset + width, trials))
            for event, spans in blocks:
                yes = values[self.modules[event]] if event in self.modules else events[event]
                yes = yes[chosen] if event not in self.modules and np.ndim(yes) else yes
                no = 1 - yes
                for start, end in spans:
                    high, low = spare[: end - start], values[start:end]
                    values[:start].take(self.high[start:end], 0, high, "clip")
                    values[:start].take(self.low[start:end], 0, low, "clip")
                    high *= yes
                    low *= no
                    low += high
            results[:, chosen] = values[self.roots]
        return results.clip(0, 1)
