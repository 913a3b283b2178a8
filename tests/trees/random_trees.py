"""Small random trees, and their truth tables."""

import math
from itertools import product

from hypothesis import strategies as st

RULES = {
    "and": all,
    "or": any,
    "not": lambda xs: not xs[0],
    "xor": lambda xs: xs[0] != xs[1],
    "nand": lambda xs: not all(xs),
    "nor": lambda xs: not any(xs),
}


@st.composite
def trees(draw, kinds=("and", "or", "and", "or", "at_least", "not", "xor", "nand", "nor")):
    chances = st.sampled_from([0.1, 0.25, 0.5, 0.9, 1e-9, 0.003, 0.0, 1.0, 0.37, True, False])
    events = {f"E{number}": draw(chances) for number in range(draw(st.integers(2, 7)))}
    gates = {}
    for number in range(draw(st.integers(1, 8))):
        kind = draw(st.sampled_from(kinds))
        size = {"not": 1, "xor": 2}.get(kind)
        inputs = draw(
            st.lists(st.sampled_from([*reversed(gates), *events]), min_size=size or 2, max_size=size or 4, unique=True)
        )
        gates[f"G{number}"] = (
            {"at_least": draw(st.integers(1, len(inputs))), "of": inputs} if kind == "at_least" else {kind: inputs}
        )
    return {"method": "fault_tree", "top": list(gates)[-1], "gates": gates, "events": events}


def happens(tree, failed):
    state = {name: value if isinstance(value, bool) else name in failed for name, value in tree["events"].items()}
    for name, gate in tree["gates"].items():
        kind, inputs = next(iter(gate.items()))
        state[name] = (
            sum(state[item] for item in gate["of"]) >= inputs
            if kind == "at_least"
            else RULES[kind]([state[item] for item in inputs])
        )
    return state[tree["top"]]


def states(events):
    """Each set of failed events, with its probability."""
    basic = {name: value for name, value in events.items() if not isinstance(value, bool)}
    for flags in product([False, True], repeat=len(basic)):
        pairs = list(zip(basic, flags, strict=True))
        yield (
            {name for name, flag in pairs if flag},
            math.prod(basic[name] if flag else 1 - basic[name] for name, flag in pairs),
        )


def probability(tree, **forced):
    return sum(chance for failed, chance in states(tree["events"] | forced) if happens(tree, failed))
