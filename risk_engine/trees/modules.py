"""Splitting off modules: parts of a formula that share no event with the rest, and so count as one event in it."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

from risk_engine.trees.logic import Gate, under


def split(gates: dict[int, Gate], roots: Sequence[int], first_free: int) -> tuple[dict[int, Gate], set[int]]:
    """An equivalent formula, and its modules. These have no negation, so their cut sets can simply be put in."""
    gates = _flattened(under(gates, roots), roots)
    modules = _modules(gates, roots)
    parents = _parents(gates, roots)
    numbers = count(first_free)
    # Inputs that always come together, under gates of one kind, make one more module.
    together: dict[tuple[str, tuple[int, ...]], list[int]] = {}
    for node, above in parents.items():
        kinds = {gates[parent].kind if parent > 0 else "" for parent in above}
        if (node in modules or node not in gates) and kinds in ({"and"}, {"or"}):
            together.setdefault((kinds.pop(), tuple(above)), []).append(node)
    for (_, above_all), nodes in together.items():
        if len(nodes) > 1:
            number, members = next(numbers), set(nodes)
            gates[number] = gates[above_all[0]]._replace(inputs=tuple(nodes))
            modules.add(number)
            for parent in above_all:
                inputs = dict.fromkeys(number if item in members else item for item in gates[parent].inputs)
                gates[parent] = gates[parent]._replace(inputs=tuple(inputs))
    return under(gates, roots), modules


def _parents(gates: dict[int, Gate], roots: Sequence[int]) -> dict[int, list[int]]:
    """A parent is negative where it negates the node. 0 stands for being a root."""
    parents: dict[int, list[int]] = {abs(root): [0] for root in roots}
    for number, gate in gates.items():
        for item in gate.inputs:
            parents.setdefault(abs(item), []).append(number if item > 0 else -number)
    return parents


def _flattened(gates: dict[int, Gate], roots: Sequence[int]) -> dict[int, Gate]:
    """A gate takes over the inputs of one of its own kind that nothing else uses."""
    uses = Counter(abs(item) for inputs in (roots, *(gate.inputs for gate in gates.values())) for item in inputs)
    flat: dict[int, Gate] = {}
    for number, gate in gates.items():
        inputs: list[int] = []
        for item in gate.inputs:
            is_same = item in flat and uses[item] == 1 and flat[item].kind == gate.kind and gate.kind in ("and", "or")
            inputs += flat.pop(item).inputs if is_same else [item]
        flat[number] = gate._replace(inputs=tuple(dict.fromkeys(inputs) if gate.kind in ("and", "or") else inputs))
    return flat


def _modules(gates: dict[int, Gate], roots: Sequence[int]) -> set[int]:
    """Dutuit and Rauzy 1996: in a depth-first walk, all visits below a module fall within the first visit to it."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting, clock = [(abs(root), False) for root in roots], 0
    while waiting:
        (node, is_done), clock = waiting.pop(), clock + 1
        last[node] = clock
        if is_done:
            left[node] = clock
        elif first.setdefault(node, clock) == clock and node in gates:
            waiting += [(node, True), *((abs(item), False) for item in gates[node].inputs)]
    modules, negating = set(), set()
    for number, gate in gates.items():
        earliest = min(first[abs(item)] for item in gate.inputs)
        latest = max(last[abs(item)] for item in gate.inputs)
        if gate.kind == "xor" or any(item < 0 or item in negating for item in gate.inputs):
            negating.add(number)
        elif first[number] < earliest and latest < left[number]:
            modules.add(number)
        first[number], last[number] = min(first[number], earliest), max(last[number], latest)
    return modules
