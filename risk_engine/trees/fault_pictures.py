"""Choosing what a picture of a fault tree shows. A gate is drawn out once; elsewhere it is a transfer."""

import math
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from risk_engine.analyses.charts import COLUMNS_ON_A_PAGE, STACKED, FaultNode, FaultTreeChart
from risk_engine.result import AnalysisResult, split_link

if TYPE_CHECKING:
    from risk_engine.methods.fault_tree import FaultTree

_LEVELS_ON_A_PAGE = 4
_GATES_DRAWN_WHOLE, _PAGES_OF_A_LARGER = 60, 8
_MOST_INPUTS = 120


def fault_tree_pages(tree: "FaultTree", result: AnalysisResult) -> Iterator[FaultTreeChart]:
    """For print: what does not fit goes on in a later picture."""
    tops, drawn = list(dict.fromkeys([tree.top, *tree.outputs])), set[str]()
    most = _GATES_DRAWN_WHOLE if len(tree.gates) <= _GATES_DRAWN_WHOLE else _PAGES_OF_A_LARGER
    for number, top in enumerate(tops):
        if number < most:
            opened = unfolded(tree, top, COLUMNS_ON_A_PAGE, _LEVELS_ON_A_PAGE, closed=(drawn | set(tops)) - {top})
            drawn |= set(opened)
            left = [
                item for name in opened for item in tree.gates[name].inputs if item in tree.gates and item not in drawn
            ]
            tops += [name for name in dict.fromkeys(left) if name not in tops]
            title = f"The tree under {top}" if number else "The fault tree"
            is_cut = number == most - 1 and len(tops) > most
            yield fault_tree_chart(
                tree, result, opened, title + ". The archive has the gates that are not drawn" * is_cut
            )


def unfolded(
    tree: "FaultTree", top: str, columns: int, levels: int, closed: Collection[str] = (), opened: Collection[str] = ()
) -> dict[str, str]:
    """The gates that are drawn out, breadth first while they fit, each with the gate under which."""
    found, waiting, width = dict[str, str](), [(top, "", 1)], 1
    for name, parent, level in waiting:
        inputs = tree.gates[name].inputs[:_MOST_INPUTS]
        gates = [item for item in inputs if item in tree.gates]
        more = max(len(gates) - (len(gates) - len(inputs)) // STACKED - 1, 0)
        fits = width + more <= columns and level <= levels
        if name not in found and name not in closed and (fits or name == top or name in opened):
            found[name], width = parent, width + more
            waiting += [(item, name, level + 1) for item in gates]
    return found


def fault_tree_chart(
    tree: "FaultTree", result: AnalysisResult | None, opened: dict[str, str], title: str
) -> FaultTreeChart:
    """With no result, the tree may be unfinished: it has NaN for an event whose probability is not known."""
    shown = [item for name in opened for item in (name, *tree.gates[name].inputs[:_MOST_INPUTS])]
    values = tree.gate_probabilities((name for name in shown if name in tree.gates), result) if result else {}
    nodes: dict[str, FaultNode] = {}

    def node(name: str, parent: str) -> FaultNode:
        label = tree.labels.get(name, "")
        if name in tree.gates:
            kind = "repeated" if name in opened else "folded"
            return nodes[name] if opened.get(name) == parent else FaultNode(name, label, kind, values.get(name), parent)
        value, link = tree.events[name], getattr(tree.events[name], "link", "")
        kind = (
            "house"
            if isinstance(value, bool)
            else "linked"
            if link
            else "common_cause"
            if tree.group_of(name)
            else "basic"
        )
        chance = float(tree.probability_of(name))
        is_waiting = bool(link) and tree.is_waiting(split_link(link)[0])
        return FaultNode(
            name, label or (link and f"From {link}"), kind, None if is_waiting or math.isnan(chance) else chance, parent
        )

    for name, parent in reversed(opened.items()):
        gate = tree.gates[name]
        inputs = [node(item, name) for item in gate.inputs[:_MOST_INPUTS]]
        inputs += [FaultNode("", f"{len(gate.inputs) - _MOST_INPUTS:,} more inputs", "more", None, name)] * (
            len(gate.inputs) > _MOST_INPUTS
        )
        nodes[name] = FaultNode(
            name, tree.labels.get(name, ""), gate.kind, values.get(name), parent, tuple(inputs), gate.least
        )
    return FaultTreeChart(title=title, top=nodes[next(iter(opened))])
