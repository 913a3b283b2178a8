"""Boolean formulas as a graph. A literal is a node's number, negated for its complement."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Literal, NamedTuple

TRUE, FALSE = 1, -1


class Gate(NamedTuple):
    kind: Literal["and", "or", "at_least", "xor"]
    inputs: tuple[int, ...]
    least: int = 0


class Logic:
    """A gate's number is above those of its inputs. No gate has a constant input, and equal gates are one."""

    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {}
        self.events: dict[Hashable, int] = {}
        self._numbers: dict[Hashable, int] = {}

    @property
    def _next(self) -> int:
        return 2 + len(self.gates) + len(self.events)

    def event(self, key: Hashable) -> int:
        return self.events.setdefault(key, self._next)

    def all_of(self, inputs: Iterable[int]) -> int:
        return self._joined("and", inputs, TRUE)

    def any_of(self, inputs: Iterable[int]) -> int:
        return self._joined("or", inputs, FALSE)

    def at_least(self, least: int, inputs: Sequence[int]) -> int:
        least -= inputs.count(TRUE)
        inputs = [item for item in inputs if abs(item) != TRUE]
        if not 0 < least <= len(inputs):
            return TRUE if least <= 0 else FALSE
        if least in (1, len(inputs)):
            return self.any_of(inputs) if least == 1 else self.all_of(inputs)
        return self._added(Gate("at_least", tuple(inputs), least))

    def one_of(self, first: int, second: int) -> int:
        if TRUE in (abs(first), abs(second)):
            return -first * second
        return self._added(Gate("xor", (first, second)))

    def _joined(self, kind: Literal["and", "or"], inputs: Iterable[int], neutral: int) -> int:
        listed = tuple(item for item in dict.fromkeys(inputs) if item != neutral)
        if -neutral in listed:
            return -neutral
        return self._added(Gate(kind, listed)) if len(listed) > 1 else listed[0] if listed else neutral

    def _added(self, gate: Gate) -> int:
        number = self._numbers.setdefault((gate.kind, gate.least, *sorted(gate.inputs)), self._next)
        self.gates.setdefault(number, gate)
        return number


def under(gates: dict[int, Gate], roots: Iterable[int]) -> dict[int, Gate]:
    """The gates that the roots reach, each after its inputs."""
    found: dict[int, Gate] = {}
    waiting, seen = [(abs(root), False) for root in roots], set()
    while waiting:
        node, is_done = waiting.pop()
        if is_done:
            found[node] = gates[node]
        elif node in gates and node not in seen:
            seen.add(node)
            waiting.append((node, True))
            waiting += [(abs(item), False) for item in reversed(gates[node].inputs)]
    return found
