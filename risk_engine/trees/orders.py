"""Orders of a formula's events. A diagram's size depends on little else, and no one rule suits every tree."""

from collections import Counter
from collections.abc import Callable

from risk_engine.trees.logic import Gate

Gates = dict[int, Gate]  # each after its inputs
Order = Callable[[Gates, list[int]], list[int]]
_MOST_REWEIGHINGS = 300


def fewest_new_first(gates: Gates, roots: list[int]) -> list[int]:
    """Depth first, always into the input that brings the fewest new events. Related events then stay close."""
    uses = Counter(abs(item) for gate in gates.values() for item in gate.inputs)
    events = [node for node in dict.fromkeys([*uses, *roots]) if node not in gates]
    below = {event: 1 << place for place, event in enumerate(events)}  # sets, as bits
    for number, gate in gates.items():
        below[number] = 0
        for item in gate.inputs:
            below[number] |= below[abs(item)]
    order, unplaced, path = [], (1 << len(events)) - 1, [list(roots)]
    while path:
        left = [((below[node] & unplaced).bit_count(), -uses[node], place) for place, node in enumerate(path[-1])]
        ranked = [path[-1][place] for new, _, place in sorted(left) if new]
        path[-1] = ranked
        while ranked and ranked[0] not in gates:
            order.append(ranked[0])
            unplaced &= ~below[ranked.pop(0)]
        if ranked:
            path.append([abs(item) for item in gates[ranked.pop(0)].inputs])
        else:
            path.pop()
    return list(dict.fromkeys(order))


def heaviest_first(gates: Gates, roots: list[int]) -> list[int]:
    """Minato 1990: a gate shares its weight among its inputs. The heaviest event is taken out, and so on."""
    left = {number: [abs(item) for item in gate.inputs] for number, gate in gates.items()}
    order: dict[int, None] = {root: None for root in roots if root not in gates}
    at_once = 1 + sum(map(len, left.values())) ** 2 // (_MOST_REWEIGHINGS * 20_000)
    while left:
        weights = dict.fromkeys(roots, 1.0)
        for number, inputs in reversed(left.items()):
            share = weights.pop(number) / len(inputs)
            for node in inputs:
                weights[node] = weights.get(node, 0) + share
        heaviest = sorted((node for node in weights if node not in gates), key=weights.__getitem__, reverse=True)
        gone = set([node for node in heaviest if node not in order][:at_once]) | order.keys()
        order |= dict.fromkeys(node for node in heaviest if node in gone)
        for number, inputs in list(left.items()):
            if not gone.isdisjoint(inputs):
                left[number] = [node for node in inputs if node not in gone]
                if not left[number]:
                    del left[number]
                    gone.add(number)
    return list(order)


def largest_first(gates: Gates, roots: list[int]) -> list[int]:
    """Depth first, into the largest subtree."""
    uses = Counter(abs(item) for gate in gates.values() for item in gate.inputs)
    sizes: dict[int, int] = {}
    for number, gate in gates.items():
        sizes[number] = sum(sizes.get(abs(item), 1) for item in gate.inputs)
    seen: dict[int, None] = {}
    waiting = roots[::-1]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            inputs = map(abs, gates[node].inputs if node in gates else ())
            waiting += sorted(inputs, key=lambda item: (-sizes.get(item, 1), -uses[item]))[::-1]
    return [node for node in seen if node not in gates]


ORDERS: list[Order] = [fewest_new_first, heaviest_first, largest_first]
