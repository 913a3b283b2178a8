"""What the editors of both kinds of tree share. The tree may be unfinished, but its links always hold."""

import json
from collections.abc import Collection, Iterator
from copy import deepcopy
from itertools import count
from typing import Any, ClassVar

from django.http import QueryDict

from hazop_app.diagrams.svg import Drawing
from hazop_app.services.errors import InvalidError
from hazop_app.views.analysis_posting import Reader
from risk_engine import AnalysisError, AnalysisResult, Criteria
from risk_engine.analyses.controls import NAME, NOTE
from risk_engine.analyses.method import Method
from risk_engine.analyses.shape import Node
from risk_engine.result import Definition
from risk_engine.trees.parts import check_node_names

NAME_FIELD = Node(name="name", label="Name", control=NAME)
LABEL_FIELD = Node(name="label", label="What it stands for", control=NOTE)
WHY_FIELD = Node(name="why", label="Rationale", control=NOTE)


class Editor:
    METHOD: ClassVar[type[Method]]
    ROOT: ClassVar[str]  # the input that names the first node
    PARTS: ClassVar[tuple[str, str]]  # those that hold its inner nodes and its ends

    def __init__(self, definition: Definition, criteria: Criteria) -> None:
        self.tree, self.criteria = deepcopy(definition), criteria
        self.inner: dict[str, Any] = self.tree[self.PARTS[0]]
        self.ends: dict[str, Any] = self.tree[self.PARTS[1]]
        self.node, self.parent = str(self.tree[self.ROOT]), ""
        self.folds: dict[str, bool] = {}  # where the user has chosen
        self.error = ""

    @classmethod
    def posted(cls, typed: Definition, data: QueryDict, criteria: Criteria) -> "Editor":
        """With the chosen node's fields taken in, and the action done."""
        try:
            state = json.loads(data.get("drawn", ""))
            notes = typed.get("notes", {}) | state["notes"]
            editor = cls(
                typed
                | {name: state["tree"][name] for name in cls.METHOD.DRAWN if name in state["tree"]}
                | {"notes": notes},
                criteria,
            )
            editor.node, editor.parent, editor.folds = state["node"], state["parent"], dict(state["folds"])
            named = editor.node
            editor._take_fields(data)
            editor._act(data, named)
            editor.draw(None, None)
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InvalidError.of("drawn", "This page is out of date. Open it again.") from None
        return editor

    @property
    def definition(self) -> Definition:
        return {name: value for name, value in self.tree.items() if value or name not in ("notes", "labels", "outputs")}

    @property
    def state(self) -> str:
        notes = {
            path: text
            for path, text in self.tree.get("notes", {}).items()
            if path.partition(".")[0] in self.METHOD.DRAWN
        }
        tree = {name: self.tree[name] for name in self.METHOD.DRAWN if name in self.tree}
        return json.dumps({"tree": tree, "notes": notes, "node": self.node, "parent": self.parent, "folds": self.folds})

    @property
    def path(self) -> str:
        return f"{self.PARTS[self.node in self.ends]}.{self.node}"

    def _take_fields(self, data: QueryDict) -> None:
        values: dict[str, Any] = {}
        if "f.node.name" in data:
            Reader(data, self.tree).fill(self.fields(), values, "node.")
            self.take(values)
            if (name := " ".join(values.get("name", "").split())) != self.node:
                self._rename_to(name)

    def _rename_to(self, name: str) -> None:
        try:
            check_node_names("", [name])
        except AnalysisError as error:
            self.error = " ".join(error.errors.values())
        if name in self.inner or name in self.ends:
            self.error = f"Another is named “{name}”. To use that one here too, {self.REUSE}."
        if not self.error:
            self.rename(self.node, name)
            for part in (self.inner, self.ends, self.folds):
                rename_key(part, self.node, name)
            self.tree[self.ROOT] = name if self.tree[self.ROOT] == self.node else self.tree[self.ROOT]
            self.node = name

    def _act(self, data: QueryDict, named: str) -> None:
        """`named` is what the chosen node was called before its fields were taken in."""
        verb, *arguments = json.loads(action) if (action := str(data.get("action", ""))).startswith("[") else [action]
        if verb == "select":
            self._select(arguments[0], arguments[1], {named: self.node})
        elif verb in ("fold", "unfold"):
            self.folds[self.node] = verb == "fold"
        elif verb == "tidy":
            self.drop(self.unused)
        elif not self.error:
            self.act(verb, data)

    def _select(self, node: str, parent: str, renamed: dict[str, str]) -> None:
        """The picture that was clicked may be older than what has just been typed."""
        node, (holder, slash, side) = renamed.get(node, node), parent.partition("/")
        if node in self.inner or node in self.ends:
            parent = renamed.get(holder, holder) + slash + side
            ways = [] if node == self.tree[self.ROOT] else self.ways_to(node)
            self.node, self.parent, self.error = node, parent if parent in ways else next(iter(ways), ""), ""

    def ways_to(self, name: str) -> list[str]:
        """Each as a `parent`."""
        return [key for key in self.inner if name in self.following(key)]

    def fresh_name(self, letter: str) -> str:
        return next(
            name for number in count(1) if (name := f"{letter}{number}") not in self.inner and name not in self.ends
        )

    def under(self, *names: str) -> set[str]:
        found, waiting = set(), list(names)
        for name in waiting:
            waiting += self.following(name) if name in self.inner and name not in found else ()
            found.add(name)
        return found

    def above(self, name: str) -> set[str]:
        """It, and all that lead to it."""
        parents: dict[str, list[str]] = {}
        for key in self.inner:
            for item in self.following(key):
                parents.setdefault(item, []).append(key)
        found, waiting = set(), [name]
        for item in waiting:
            waiting += parents.get(item, ()) if item not in found else ()
            found.add(item)
        return found

    @property
    def unused(self) -> set[str]:
        return {*self.inner, *self.ends} - self.under(self.tree[self.ROOT])

    def drop(self, names: Collection[str]) -> None:
        for name in names:
            self.inner.pop(name, None)
            self.ends.pop(name, None)
        if self.node in names:
            self.node, self.parent = self.tree[self.ROOT], ""

    def chosen(self, *, is_folded: bool) -> set[str]:
        """The way to the chosen node is always open."""
        way = self.above(self.parent.partition("/")[0]) if self.parent else set()
        named = {name for name, folded in self.folds.items() if folded == is_folded}
        return named - way if is_folded else named | way

    REUSE: ClassVar[str]

    def following(self, name: str) -> list[str]:
        raise NotImplementedError

    def fields(self) -> Node:
        raise NotImplementedError

    def values(self) -> dict[str, Any]:
        raise NotImplementedError

    def take(self, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def rename(self, old: str, new: str) -> None:
        raise NotImplementedError

    def buttons(self) -> Iterator[tuple[str, str]]:
        raise NotImplementedError

    def act(self, verb: str, data: QueryDict) -> None:
        raise NotImplementedError

    def draw(self, inputs: Any, result: AnalysisResult | None) -> Drawing:
        """`inputs` are the method's, if the tree is valid."""
        raise NotImplementedError


def rename_key(mapping: dict[str, Any], old: str, new: str) -> None:
    """In its place."""
    items = [(new if key == old else key, value) for key, value in mapping.items()]
    mapping.clear()
    mapping.update(items)


def put_or_drop(mapping: dict[str, Any], key: str, value: Any) -> None:
    if value:
        mapping[key] = value
    else:
        mapping.pop(key, None)
