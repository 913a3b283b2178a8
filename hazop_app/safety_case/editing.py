"""Changes to an argument. Each gives a new one, which is checked when it is saved."""

from itertools import count
from typing import Any

from hazop_app.formats.argument import ASIDES, PREFIXES, Argument, ArgumentError, Evidence, Kind, Node
from hazop_app.formats.named_rows import distinct_names
from hazop_app.formats.study import Frame
from risk_engine.numbers import exact

_MOST_GENERATED = 100  # of each kind


def _with(argument: Argument, nodes: dict[str, Node]) -> Argument:
    return argument.model_copy(update={"nodes": nodes})


def added(argument: Argument, parent: str | None, kind: Kind, text: str = "", **values: Any) -> tuple[Argument, str]:
    key = next(key for number in count(1) if (key := f"{PREFIXES[kind]}{number}") not in argument.nodes)
    module = argument.nodes[parent].module if parent else ""
    argument = _with(argument, argument.nodes | {key: Node(kind=kind, module=module).changed(text=text, **values)})
    return linked(argument, parent, key) if parent else argument, key


def linked(argument: Argument, parent: str, child: str) -> Argument:
    node = argument.nodes[parent]
    if argument.nodes[child].kind in ASIDES:
        node = node.changed(in_context_of=(*node.in_context_of, child))
    else:
        node = node.changed(supported_by=(*node.supported_by, child), undeveloped=False)
    return _with(argument, argument.nodes | {parent: node})


def _relinked(node: Node, old: str, new: str | None) -> Node:
    return node.changed(
        **{
            name: tuple(filter(None, (new if key == old else key for key in getattr(node, name))))
            for name in ("supported_by", "in_context_of")
        }
    )


def unlinked(argument: Argument, parent: str, child: str) -> Argument:
    return _with(argument, argument.nodes | {parent: _relinked(argument.nodes[parent], child, None)})


def removed(argument: Argument, key: str) -> Argument:
    """What was under it stays, as orphans."""
    return _with(
        argument, {other: _relinked(node, key, None) for other, node in argument.nodes.items() if other != key}
    )


def replaced(argument: Argument, key: str, new_key: str, node: Node) -> Argument:
    if new_key != key and new_key in argument.nodes:
        raise ArgumentError("id", f"Another node is {new_key}.")
    nodes = argument.nodes | {key: node}
    for other, item in nodes.items():
        if new_key != key and key in item.challenged:  # a new id must not shake off a challenge
            ends = (new_key if end == key else end for end in item.challenged)
            nodes[other] = item.changed(extra=item.extra | {"challenges": " -> ".join(ends)})
    return _with(
        argument, {new_key if other == key else other: _relinked(item, key, new_key) for other, item in nodes.items()}
    )


def first_argument(frame: Frame, name: str) -> Argument:
    """Over the study's procedures, its total, its analyses that have targets, and its actions."""
    argument, criteria = Argument(name=name), frame.criteria

    def add(parent: str | None, kind: Kind, text: str, **values: Any) -> str:
        nonlocal argument
        argument, key = added(argument, parent, kind, text, **values)
        return key

    def add_rest(parent: str, whole: int) -> None:
        """So that what is left out does not pass as supported."""
        if whole > _MOST_GENERATED:
            add(parent, "goal", f"The same holds for the other {whole - _MOST_GENERATED:,}", undeveloped=True)

    top = add(None, "goal", "The operation is acceptably safe")
    limits = f"{exact(criteria.acceptable_limit)} and unacceptable from {exact(criteria.unacceptable_limit)}"
    add(top, "context", f"A risk is acceptable up to {limits} per {criteria.exposure_unit}")
    strategy = add(top, "strategy", "Argue over each ATC procedure")
    add(strategy, "assumption", "The procedures cover the whole operation")
    for procedure in distinct_names([item.name for item in frame.procedures])[:_MOST_GENERATED]:
        goal = add(strategy, "goal", f"The risks of “{procedure}” are tolerable")
        add(goal, "solution", "The procedure's HAZOP rows", evidence=Evidence(kind="procedure", procedure=procedure))
    add_rest(strategy, len(frame.procedures))
    together = add(top, "goal", "The risks are tolerable together")
    add(together, "solution", "The total of all rows", evidence=Evidence(kind="study"))
    targeted = [key for key, result in frame.library.analyses.items() if result.definition.get("target")]
    actions = frame.follow_up.actions
    wanted = [
        key
        for key, item in zip(distinct_names([item.name for item in actions]), actions, strict=True)
        if item.status != "cancelled"
    ]
    for text, kind, names in (
        ("The targets of safety are met", "analysis", targeted),
        ("The study's actions are done", "action", wanted),
    ):
        goal = add(top, "goal", text) if names else ""
        for item in names[:_MOST_GENERATED]:
            add(goal, "solution", item, evidence=Evidence.model_validate({"kind": kind, kind: item}))
        add_rest(goal, len(names))
    return argument
