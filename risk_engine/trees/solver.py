"""From a formula to its decision diagram: orders are tried under a growing cap on nodes, until one gets through."""

import threading
from collections import OrderedDict, deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import and_, or_, xor
from typing import Any

from oxidd.bcdd import BCDDManager
from oxidd.util import DDMemoryError

from risk_engine.trees import modules
from risk_engine.trees.diagram import Diagram
from risk_engine.trees.flattening import flatten
from risk_engine.trees.limits import Clock
from risk_engine.trees.logic import TRUE, Gate, Logic, under
from risk_engine.trees.orders import ORDERS, Gates, Order

_TRIAL_CAPS = (2**15, 2**17, 2**19, 2**21)
_MOST_KEPT_NODES, _MOST_KEPT = 4_000_000, 1000
_kept: OrderedDict[Hashable, Diagram] = OrderedDict()  # a change of probability needs no new diagram
_too_large: deque[int] = deque(maxlen=50)  # so that each page does not try again
_lock = threading.Lock()


@dataclass(frozen=True)
class _Part:
    """A module, or what is left of the formula without its modules."""

    roots: list[int]
    gates: Gates


def solve(logic: Logic, roots: Sequence[int]) -> Diagram:
    """Raises TooLargeError."""
    gates = under(logic.gates, roots)
    key = tuple(gates.items()), tuple(roots)
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    clock = Clock()
    if (attempt := hash((key, clock.limits.nodes))) in _too_large:
        raise clock.out_of_nodes()
    diagram = _solved(*modules.split(gates, roots, 2 + len(logic.gates) + len(logic.events)), roots, clock)
    if diagram is None:
        _too_large.append(attempt)
        raise clock.out_of_nodes()
    with _lock:
        _kept[key] = diagram
        while len(_kept) > 1 and (
            len(_kept) > _MOST_KEPT or sum(item.size for item in _kept.values()) > _MOST_KEPT_NODES
        ):
            _kept.popitem(last=False)
    return diagram


def forget() -> None:
    with _lock:
        _kept.clear()
        _too_large.clear()


def _solved(gates: Gates, found: set[int], roots: Sequence[int], clock: Clock) -> Diagram | None:
    plain = {number: gate for number, gate in gates.items() if number not in found}
    tops = [node for node in dict.fromkeys(map(abs, roots)) if node != TRUE]
    parts = [_Part(tops, under(plain, tops))]
    for number in (number for number in reversed(gates) if number in found):
        parts.append(_Part([number], under(plain, gates[number].inputs) | {number: gates[number]}))
    orders: dict[Order, list[list[int]]] = {}
    progress = dict.fromkeys(ORDERS, 0)
    for cap in [*(cap for cap in _TRIAL_CAPS if cap < clock.limits.nodes), clock.limits.nodes]:
        for rule in sorted(ORDERS, key=lambda rule: -progress[rule]):
            clock.check()
            if rule not in orders:
                orders[rule] = [rule(part.gates, part.roots) for part in parts]
            attempt = _Attempt([event for order in orders[rule] for event in order], cap, clock)
            try:
                built = [attempt.build(part) for part in parts]
            except DDMemoryError:
                progress[rule] = attempt.gates_built
                del attempt  # before the next takes its memory
                continue
            functions = [attempt.literal(root, built[0]) for root in roots]
            of_modules = {part.roots[0]: made[part.roots[0]] for part, made in zip(parts[1:], built[1:], strict=True)}
            return flatten(attempt.manager, attempt.order, functions, of_modules)
    return None


class _Attempt:
    """All parts share one manager. Each has levels of its own, below those of the part that uses it."""

    def __init__(self, order: list[int], cap: int, clock: Clock) -> None:
        self.order, self.clock, self.gates_built = order, clock, 0
        self.manager = BCDDManager(cap, min(cap // 4, 2**22), 1)
        self.manager.add_vars(len(order))
        self._levels = {event: level for level, event in enumerate(order)}

    def build(self, part: _Part) -> dict[int, Any]:
        built: dict[int, Any] = {}
        for number, gate in part.gates.items():
            built[number] = self._gate(gate, built)
            self.gates_built += 1
            self.clock.check()
            if self.manager.gc_count() > 1:  # so full that it would spend its time collecting garbage
                raise DDMemoryError
        return {root: built[root] for root in part.roots if root in built}

    def literal(self, literal: int, built: dict[int, Any]) -> Any:
        node = abs(literal)
        function = (
            self.manager.true()
            if node == TRUE
            else built[node]
            if node in built
            else self.manager.var(self._levels[node])
        )
        return function if literal > 0 else ~function

    def _gate(self, gate: Gate, built: dict[int, Any]) -> Any:
        # From the lowest level up, each step then adds to the top of what there is.
        inputs = sorted((self.literal(item, built) for item in gate.inputs), key=lambda item: -(item.node_level() or 0))
        if gate.kind != "at_least":
            return reduce({"and": and_, "or": or_, "xor": xor}[gate.kind], inputs)
        reached = [self.manager.true(), *[self.manager.false()] * gate.least]
        for item in inputs:
            self.clock.check()
            reached[1:] = [item.ite(fewer, same) for fewer, same in pairwise(reached)]
        return reached[-1]
