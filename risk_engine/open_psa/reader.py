"""An Open-PSA model as analyses: a fault tree for each top gate, and an event tree for each initiating event."""

from collections.abc import Iterator, Mapping
from typing import Any

from risk_engine.analyses.reading import read_inputs
from risk_engine.criteria import Criteria
from risk_engine.open_psa import event_trees
from risk_engine.open_psa.elements import Element, parse
from risk_engine.open_psa.expressions import Expressions
from risk_engine.open_psa.fault_trees import REFERENCES, Houses, TreeBuilder
from risk_engine.open_psa.model import Entry, Model, free_name
from risk_engine.open_psa.walk import Walk
from risk_engine.result import AnalysisError, Definition

_MOST_NODES = 300_000  # of all trees together, since each has its own copy of what they share


def read_open_psa(files: Mapping[str, bytes]) -> dict[str, Definition]:
    """`files` has the content of each of a model's files, by name. What is not supported raises AnalysisError."""
    reader = _Reader(Model(parse(content, name) for name, content in files.items()))
    try:
        return reader.read()
    except RecursionError:
        raise AnalysisError({"": "The model is nested too deeply."}) from None


class _Reader:
    def __init__(self, model: Model) -> None:
        self.model, self.expressions = model, Expressions(model)
        self.analyses: dict[str, Definition] = {}
        self._trees: dict[Any, str] = {}
        self._nodes = 0

    def read(self) -> dict[str, Definition]:
        gates = self.model.of_kind("gate")
        uses = [(gate, used) for gate in gates for used in self._references(gate.element, gate)]
        inner = {used for gate, used in uses if used.scope[:1] == gate.scope[:1]}
        for gate in (gate for gate in gates if gate not in inner):
            self._trees[gate, ()] = self._add_tree(
                gate.name, builder := TreeBuilder(self.expressions), builder.of_entry(gate)
            )
        drawn = {name for tree in self.analyses.values() for name in tree["gates"]}
        if left := [gate for gate in gates if gate.name not in drawn]:
            raise left[0].element.refusal("is part of a cycle.")
        events = self.model.of_kind("initiating-event")
        for event in events:
            self._add_event_tree(event, {used for _, used in uses})
        if self.model.of_kind("event-tree") and not events:
            raise self.model.of_kind("event-tree")[0].element.refusal("has no <define-initiating-event>.")
        if not self.analyses:
            raise AnalysisError({"": "The model has no gate and no initiating event. Is one of its files missing?"})
        return self.analyses

    def _references(self, element: Element, owner: Entry) -> Iterator[Entry]:
        for child in element.children:
            yield from (
                [self.model.find(child, owner.scope)] if child.tag in REFERENCES else self._references(child, owner)
            )

    def _add_tree(self, name: str, builder: TreeBuilder, top: str) -> str:
        return self._add(name, builder.definition(top), builder)

    def _add(self, name: str, definition: Definition, builder: TreeBuilder | None = None) -> str:
        self._nodes += len(definition.get("gates", ())) + len(definition.get("events", ()))
        if self._nodes > _MOST_NODES:
            raise AnalysisError({"": f"The model's trees can have {_MOST_NODES:,} gates and events together."})
        try:
            if builder:
                read_inputs(definition, {}, Criteria())
        except AnalysisError as error:
            path, message = next(iter(error.errors.items()))
            if builder and (element := builder.places.get(".".join(path.split(".")[:2]))):
                raise element.refusal(f"cannot be used. {message}") from None
            raise AnalysisError(error.errors, name) from None
        self.analyses[name := free_name(name, self.analyses)] = definition
        return name

    def _tree_of(self, formula: Element, houses: Houses, stem: str) -> tuple[str, Definition]:
        key = self.model.find(formula, ()) if formula.tag in REFERENCES else event_trees.spelling(formula), houses
        if key not in self._trees:
            builder = TreeBuilder(self.expressions)
            top = builder.of_formula(formula, (), houses, stem)
            is_gate = formula.tag not in (*REFERENCES, "constant") or getattr(key[0], "kind", "") == "gate"
            self._trees[key] = self._add_tree(stem, builder, top if is_gate else builder.new_gate(stem, {"or": [top]}))
        return self._trees[key], self.analyses[self._trees[key]]

    def _add_event_tree(self, event: Entry, in_gates: set[Entry]) -> None:
        walk = Walk(self.model)
        start = walk.of_tree(self.model.find(event.element, (), "event-tree", "event-tree"))
        if len({element.tag for element, _ in event_trees.formulas_in(start)}) > 1:
            raise event.element.refusal("collects both formulas and expressions, which is not supported.")
        asked = event_trees.asked_once(self.expressions, start)
        plain = {
            item for item, forks in asked.items() if forks == 1 and item.kind == "basic-event" and not item.group
        } - in_gates
        before = dict(self.analyses), dict(self._trees)
        try:
            definition = event_trees.Barriers(self.expressions, walk, self._tree_of, plain).definition(event, start)
            self._add(event.name, definition | ({"description": event.element.label} if event.element.label else {}))
        except event_trees.IrregularError:
            self.analyses, self._trees = before
            builder = TreeBuilder(self.expressions, [entry.name for entry in self.model.of_kind("sequence")])
            self._add(event.name, event_trees.as_fault_tree(builder, event, start), builder)
