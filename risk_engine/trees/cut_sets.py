"""Minimal cut sets, counted and ranked on a zero-suppressed diagram without listing them (Rauzy 1993)."""

import heapq
import math
from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np
from oxidd.bcdd import BCDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from risk_engine.trees.diagram import Diagram
from risk_engine.trees.flattening import flatten, flatten_family
from risk_engine.trees.limits import Clock

_NEVER = -1e5  # the logarithm of an event that cannot happen, which is still in cut sets
_NODES_BETWEEN_CHECKS = 2000


def minimal_cut_sets(diagram: Diagram, *, has_negation: bool) -> Diagram:
    """A diagram in which each path to node 1 is a set: the events at which it goes high. Raises TooLargeError.

    With negation, they are the least sets of events that give the root while no other event happens.
    """
    clock = Clock()
    cap = min(max(2**20, 200 * diagram.size), clock.limits.nodes)
    for nodes in dict.fromkeys([cap, clock.limits.nodes]):
        try:
            return _minimal(_upward_closure(diagram, nodes, clock) if has_negation else diagram, nodes, clock)
        except DDMemoryError:
            continue
    raise clock.out_of_nodes()


def _upward_closure(diagram: Diagram, nodes: int, clock: Clock) -> Diagram:
    manager = BCDDManager(nodes, min(nodes // 4, 2**22), 1)

    def node(level: int, high: Any, low: Any) -> Any:
        return manager.var(level).ite(high | low, low)

    return flatten(manager, *_rebuilt(diagram, manager, [manager.false(), manager.true()], node, clock))


def _minimal(diagram: Diagram, nodes: int, clock: Clock) -> Diagram:
    manager = ZBDDManager(nodes, min(nodes // 4, 2**22), 1)

    def node(level: int, high: Any, low: Any) -> Any:
        # Without negation, a minimal set of the high side that is a cut set of the low side is minimal there too.
        return manager.singleton(level).make_node(high - low, low)

    return flatten_family(manager, *_rebuilt(diagram, manager, [manager.empty(), manager.base()], node, clock))


def _rebuilt(
    diagram: Diagram, manager: Any, made: list[Any], node: Any, clock: Clock
) -> tuple[list[int], list[Any], dict[int, Any]]:
    order = [level.event for level in reversed(diagram.levels)]
    manager.add_vars(len(order))
    for height, (_, start, end) in enumerate(diagram.levels, 1):
        for first in range(start, end, _NODES_BETWEEN_CHECKS):
            clock.check()
            if manager.gc_count() > 3:
                raise DDMemoryError
            chosen = slice(first, min(first + _NODES_BETWEEN_CHECKS, end))
            pairs = zip(diagram.high[chosen].tolist(), diagram.low[chosen].tolist(), strict=True)
            made += [node(len(order) - height, made[high], made[low]) for high, low in pairs]
    return order, [made[diagram.roots[0]]], {module: made[root] for module, root in diagram.modules.items()}


def count_of(family: Diagram) -> int:
    counts = np.zeros(family.size, dtype=object)  # of any size
    counts[1] = 1
    for event, start, end in family.levels:
        each = counts[family.modules[event]] if event in family.modules else 1
        counts[start:end] = counts[family.high[start:end]] * each + counts[family.low[start:end]]
    return int(counts[family.roots[0]])


def most_probable(family: Diagram, events: Mapping[int, float], most: int) -> list[list[int]]:
    """Best first: each set is followed to its end, and the turns that were not taken wait in a heap."""
    best, asked, weights = np.full(family.size, -math.inf), np.zeros(family.size, np.int64), {}
    best[1] = 0
    for event, start, end in family.levels:
        is_module = event in family.modules
        weights[event] = (
            best[family.modules[event]] if is_module else math.log(events[event]) if events[event] else _NEVER
        )
        best[start:end] = np.maximum(best[family.high[start:end]] + weights[event], best[family.low[start:end]])
        asked[start:end] = event
    turns, found = count(), list[list[int]]()
    heap: list[Any] = [(-best[root], 0, (), (root,)) for root in family.roots if root]
    while heap and len(found) < most:
        cost, _, chosen, open_nodes = heapq.heappop(heap)
        while open_nodes:
            node, open_nodes = open_nodes[0], open_nodes[1:]
            if node == 1:
                continue
            event, high, low = int(asked[node]), family.high[node], family.low[node]
            inner, own = ((family.modules[event],), ()) if event in family.modules else ((), (event,))
            ways = [
                (best[high] + weights[event], chosen + own, (*inner, high, *open_nodes)),
                (best[low], chosen, (low, *open_nodes)),
            ]
            (_, chosen, open_nodes), (other, *rest) = ways if ways[0][0] >= ways[1][0] else ways[::-1]
            if other > -math.inf:
                heapq.heappush(heap, (cost + best[node] - other, next(turns), *rest))
        found.append(list(chosen))
    return found
