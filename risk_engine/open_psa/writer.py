"""A fault tree, or an event tree with the fault trees of its barriers, as an Open-PSA model."""

import re
from collections.abc import Collection, Mapping
from itertools import chain, count
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from risk_engine.analyses.reading import read_inputs
from risk_engine.criteria import Criteria
from risk_engine.methods.event_tree import EventTree
from risk_engine.methods.fault_tree import FaultTree
from risk_engine.open_psa.expressions import ERROR_FACTOR, FREQUENCY, UNSHARED
from risk_engine.open_psa.fault_trees import CCF_MODELS
from risk_engine.result import AnalysisError, AnalysisResult, behind, split_link
from risk_engine.trees.parts import Exponential, after_their_inputs

_MOST_PATHS, _LONGEST_PATH = 20_000, 90
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def write_open_psa(results: Mapping[str, AnalysisResult], name: str, criteria: Criteria | None = None) -> bytes:
    """A number from an analysis of another kind is written as a constant."""
    inputs = read_inputs(results[name].definition, results, criteria or Criteria())
    if not isinstance(inputs, FaultTree | EventTree):
        raise AnalysisError({"": "Only a fault tree or an event tree can be written as Open-PSA."}, name)
    if waiting := [item for item in behind(results, name)[:-1] if results[item].value is None]:
        raise AnalysisError({"": f"“{waiting[0]}”, from which it takes a number, has no result."}, name)
    writer = _Writer()
    if isinstance(inputs, FaultTree):
        writer.fault_tree(name, inputs, [inputs.top, *inputs.outputs], "", ())
    else:
        writer.event_tree(name, inputs)
    indent(writer.root)
    return bytes(tostring(writer.root, encoding="utf-8", xml_declaration=True)) + b"\n"


class _Writer:
    def __init__(self) -> None:
        self.root, self._names, self._taken, self._defined = (
            Element("opsa-mef"),
            dict[Any, str](),
            set[str](),
            set[str](),
        )

    def _name(self, wanted: str, *identity: Any) -> str:
        """The format allows few characters, and SCRAM's names are one space for the whole model."""
        if (key := (wanted, *identity)) not in self._names:
            stem = "-".join(re.findall("[A-Za-z0-9_]+", wanted))
            stem = stem if stem[:1].isalpha() else f"n{stem}"
            self._names[key] = next(
                name for name in chain([stem], (f"{stem}-{n}" for n in count(2))) if name not in self._taken
            )
            self._taken.add(self._names[key])
        return self._names[key]

    def _define(self, parent: Element, kind: str, name: str, label: str = "", **more: str) -> Element:
        element = SubElement(parent, f"define-{kind}", {"name": name} | more)
        if label := _NOT_IN_XML.sub(" ", label).strip():
            SubElement(element, "label").text = label
        self._defined.add(name)
        return element

    def fault_tree(self, title: str, tree: FaultTree, tops: list[str], owner: str, shared: Collection[str]) -> str:
        """Returns the name of the first top gate. Only `shared` events are the same for another `owner`."""
        used = tree.under(tops)
        shared = {name for name in shared if not isinstance(tree.events.get(name, True), bool)}  # basic events only
        names = {
            name: self._name(name, "" if name in shared else owner)
            for name in (*used, *tree.events)
            if name in used or tree.group_of(name)
        }
        holder = self._define(self.root, "fault-tree", self._name(f"{title}-tree", "tree", owner), tree.description)
        for name in (name for name in used if names[name] not in self._defined):
            label = tree.labels.get(name) or name * (names[name] != name)
            if gate := tree.gates.get(name):
                formula = self._define(holder, "gate", names[name], label)
                kind = {1: "or", len(gate.inputs): "and"}.get(gate.least, "atleast") if gate.least else gate.kind
                kind = kind if len(gate.inputs) > 1 else "not" if kind in ("not", "nand", "nor") else ""
                formula = (
                    SubElement(formula, kind, {"min": str(gate.least)} if kind == "atleast" else {})
                    if kind
                    else formula
                )
                formula.extend(Element("event", name=names[item]) for item in gate.inputs)
            elif isinstance(value := tree.events[name], bool):
                SubElement(
                    self._define(holder, "house-event", names[name], label), "constant", value=str(value).lower()
                )
            elif group := tree.group_of(name):
                key = next(key for key, item in tree.common_cause.items() if item is group)
                model = next(theirs for theirs, ours in CCF_MODELS.items() if ours == group.model)
                element = self._define(holder, "CCF-group", self._name(key, "group", owner), model=model)
                SubElement(element, "members").extend(
                    Element("basic-event", name=names[item]) for item in group.members
                )
                SubElement(element, "distribution").append(self._expression(value, tree.mission_time))
                factors = SubElement(element, "factors")
                for level, factor in enumerate(group.factors, len(group.members) + 1 - len(group.factors)):
                    SubElement(factors, "factor", level=str(level)).append(_floats("", factor)[0])
                self._defined.update(names[item] for item in group.members)
            else:
                self._define(holder, "basic-event", names[name], label).append(
                    self._expression(value, tree.mission_time)
                )
        return names[tops[0]]

    def _expression(self, value: Any, mission_time: float = 0) -> Element:
        if isinstance(value, Exponential):
            element = _floats("exponential", mission_time if value.time is None else value.time)
            element.insert(0, self._expression(value.rate))
            return element
        distribution = getattr(value, "distribution", None)
        is_by_median, parameter = distribution and distribution.name == "lognormal", getattr(value, "parameter", "")
        element = (
            _deviate(distribution.name, *distribution.parameters)
            if distribution and not is_by_median
            else _floats("", value)[0]
        )
        if not (parameter or is_by_median):
            return element
        name = self._name(parameter or "median", "parameter", float(value), distribution, parameter or len(self._names))
        if name not in self._defined:
            defined = self._define(SubElement(self.root, "model-data"), "parameter", name)
            if distribution and is_by_median:
                given = {ERROR_FACTOR: repr(distribution.parameters[1])} | ({} if parameter else {UNSHARED: "true"})
                SubElement(defined, "attributes").extend(
                    Element("attribute", name=key, value=text) for key, text in given.items()
                )
            defined.append(element)
        return Element("parameter", name=name)

    def event_tree(self, title: str, tree: EventTree) -> None:
        event = self._define(self.root, "initiating-event", self._name(title, "event"), tree.description)
        event.set("event-tree", name := self._name(f"{title}-tree", "event tree"))
        holder = self._define(self.root, "event-tree", name)
        following = {key: (item.on_success, item.on_failure) for key, item in tree.barriers.items()}
        reached = [tree.start]
        for key in reached:
            reached += [item for item in following.get(key, ()) if item not in reached]
        order = [key for key in after_their_inputs("barriers", following) if key in reached]
        for key in reversed(order):
            self._define(holder, "functional-event", self._name(key, "step"), tree.barriers[key].label)
        for key, outcome in ((key, item) for key, item in tree.outcomes.items() if key in reached):
            sequence = self._define(holder, "sequence", self._name(key, "step"), outcome.label)
            if outcome.severity:
                SubElement(SubElement(sequence, "attributes"), "attribute", name="severity", value=outcome.severity)
        start = SubElement(holder, "initial-state")
        if tree.frequency > 1:  # the format has probabilities only
            SubElement(SubElement(event, "attributes"), "attribute", name=FREQUENCY, value=repr(float(tree.frequency)))
        else:
            SubElement(
                SubElement(start, "collect-formula"), "event", name=self._basic_event(f"{title}-occurs", tree.frequency)
            )
        self._paths(start, tree, {key: self._failure(key, tree) for key in reversed(order)})

    def _paths(self, start: Element, tree: EventTree, failures: dict[str, str]) -> None:
        """All are spelt out, since SCRAM 0.16 mixes up named branches."""
        waiting = [(start, tree.start, 0)]
        for parent, key, depth in waiting:
            if len(waiting) > _MOST_PATHS or depth > _LONGEST_PATH:
                limit = f"{_MOST_PATHS:,} branches, and {_LONGEST_PATH} barriers on a path"
                raise AnalysisError({"": f"An event tree is written as Open-PSA with up to {limit}."})
            if key in tree.outcomes:
                SubElement(parent, "sequence", name=self._name(key, "step"))
                continue
            fork, barrier = (
                SubElement(parent, "fork", {"functional-event": self._name(key, "step")}),
                tree.barriers[key],
            )
            for state, target in {"success": barrier.on_success, "failure": barrier.on_failure}.items():
                formula = SubElement(path := SubElement(fork, "path", state=state), "collect-formula")
                SubElement(formula if state == "failure" else SubElement(formula, "not"), "event", name=failures[key])
                waiting.append((path, target, depth + 1))

    def _failure(self, barrier: str, tree: EventTree) -> str:
        source, output = split_link(getattr(fails := tree.barriers[barrier].fails, "link", ""))
        if source and isinstance(inner := tree._upstream(source), FaultTree):
            return self.fault_tree(
                source, inner, [output if output not in ("", "value") else inner.top], barrier, tree.shared_events
            )
        return self._basic_event(f"{barrier}-fails", fails)

    def _basic_event(self, wanted: str, value: float) -> str:
        name, expression = self._name(wanted, "own", len(self._names)), self._expression(value)
        self._define(SubElement(self.root, "model-data"), "basic-event", name).append(expression)
        return name


def _floats(tag: str, *values: float) -> Element:
    element = Element(tag)
    element.extend(Element("float", value=repr(float(value))) for value in values)
    return element


def _deviate(name: str, first: float, second: float) -> Element:
    if name == "lognormal_by_mean":
        return _floats("lognormal-deviate", first, second, 0.95)
    return _floats(f"{name}-deviate", first, second)
