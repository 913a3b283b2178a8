"""The shape of an argument: its tops, and what is wrong with its links."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from hazop_app.formats.argument import ASIDES, MAY_SUPPORT, Argument, Node


class Problem(NamedTuple):
    node: str
    kind: str  # cycle, orphan, wrong_link or missing
    text: str


class Structure:
    def __init__(self, argument: Argument) -> None:
        self.nodes = argument.nodes
        self.support = {
            key: [
                item
                for item in dict.fromkeys(node.supported_by)
                if item in self.nodes and self.nodes[item].kind in MAY_SUPPORT.get(node.kind, ())
            ]
            for key, node in self.nodes.items()
        }
        self.problems = [problem for key, node in self.nodes.items() for problem in self._wrong_links(key, node)]
        self.order = self._bottom_up()
        linked = {item for key, node in self.nodes.items() for item in (*self.support[key], *node.in_context_of)}
        loose = [key for key in self.nodes if key not in linked and not self.nodes[key].challenged]
        self.tops = [key for key in loose if self.nodes[key].kind == "goal"]
        self.problems += [
            Problem(key, "orphan", f"{key} is linked to nothing above it.") for key in loose if key not in self.tops[:1]
        ]

    def _wrong_links(self, key: str, node: Node) -> Iterator[Problem]:
        relations = {
            "be supported by": (node.supported_by, MAY_SUPPORT.get(node.kind, ())),
            "be in the context of": (node.in_context_of, ASIDES * (node.kind in MAY_SUPPORT)),
        }
        for verb, (targets, allowed) in relations.items():
            for target in targets:
                if target not in self.nodes:
                    yield Problem(key, "missing", f"{key} links to {target}, which is not in the argument.")
                elif (kind := self.nodes[target].kind) not in allowed:
                    yield Problem(key, "wrong_link", f"The {node.kind} {key} cannot {verb} the {kind} {target}.")
        for target in node.challenged:
            if target not in self.nodes:
                yield Problem(key, "missing", f"{key} challenges {target}, which is not in the argument.")
        if node.undeveloped and (node.supported_by or node.kind not in MAY_SUPPORT):
            yield Problem(
                key,
                "wrong_link",
                f"{key} is marked as undeveloped, which only a goal or strategy with no support can be.",
            )

    def _bottom_up(self) -> list[str]:
        """Each cycle is reported and cut."""
        while True:
            try:
                return list(TopologicalSorter(self.support).static_order())
            except CycleError as error:
                cycle = error.args[1][::-1]
                self.problems.append(Problem(cycle[-2], "cycle", f"This is a cycle: {' → '.join(cycle)}."))
                self.support[cycle[-2]].remove(cycle[-1])
