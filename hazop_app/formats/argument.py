"""An argument in Goal Structuring Notation (GSN), as plain data."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, JsonValue, ValidationError, model_validator

from hazop_app.formats.cells import read_text

Kind = Literal["goal", "strategy", "solution", "context", "assumption", "justification"]
# Longer prefixes come first.
PREFIXES: dict[Kind, str] = {
    "solution": "Sn",
    "strategy": "S",
    "goal": "G",
    "context": "C",
    "assumption": "A",
    "justification": "J",
}
ASIDES: tuple[Kind, ...] = ("context", "assumption", "justification")
MAY_SUPPORT: dict[str, tuple[Kind, ...]] = {"goal": ("goal", "strategy", "solution"), "strategy": ("goal",)}
EVIDENCE = {
    "procedure": "A procedure's rows",
    "rows": "Some rows",
    "study": "All rows of the study",
    "analysis": "An analysis against its target",
    "action": "An action",
    "document": "An outside document",
}
_CITED_BY = {
    "procedure": "procedure",
    "rows": "refs",
    "analysis": "analysis",
    "action": "action",
    "document": "title url is_checked",
}
MOST_NODES, MOST_LINKS = 500, 1500
Text = Annotated[str, Field(max_length=5000), AfterValidator(read_text)]
Id = Annotated[str, Field(pattern=r"^\S(.*\S)?$", max_length=100), AfterValidator(read_text)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Evidence(_Strict):
    """In a project, a procedure and an action go by id. In a study and in files, by name. None is one that is gone."""

    kind: Literal["procedure", "rows", "study", "analysis", "action", "document"]
    procedure: int | Text | None = None
    action: int | Text | None = None
    analysis: Text = ""
    refs: Annotated[tuple[Text, ...], Field(max_length=10_000)] = ()
    title: Text = ""
    url: Text = ""
    is_checked: bool = False  # someone has read the document, and found that it bears out the goal

    @model_validator(mode="after")
    def _with_its_own_fields(self) -> Self:
        own = ["kind", *_CITED_BY.get(self.kind, "").split()]
        if other := [name for name in self.model_dump(exclude_defaults=True) if name not in own]:
            raise ValueError(f"Evidence of the kind {self.kind} has no {other[0]}")
        return self


class Node(_Strict):
    kind: Kind
    text: Text = ""
    supported_by: tuple[Id, ...] = ()
    in_context_of: tuple[Id, ...] = ()
    undeveloped: bool = False
    evidence: Evidence | None = None
    module: Text = ""  # the file that it came from, if there were several
    extra: dict[Text, JsonValue] = {}  # the keys of a file that are kept and not used

    @property
    def challenged(self) -> list[str]:
        """The nodes that its file says it challenges. For a link, such as “G1 -> S1”, both ends."""
        given = self.extra.get("challenges") or []
        items = given if isinstance(given, list) else [given]
        return [end.strip() for item in items for end in re.split("->|<-", str(item))]

    @property
    def is_defeated(self) -> bool:
        return str(self.extra.get("defeated") or "no").lower() not in ("no", "false", "off")

    def changed(self, **values: Any) -> "Node":
        return self.model_copy(update=values)


class Argument(_Strict):
    name: str
    nodes: Annotated[dict[Id, Node], Field(max_length=MOST_NODES)] = {}
    modules: dict[Text, dict[Text, JsonValue]] = {}  # by file, what it says of its module

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if sum(len(node.supported_by) + len(node.in_context_of) for node in self.nodes.values()) > MOST_LINKS:
            raise ValueError(f"An argument can have {MOST_LINKS:,} links")
        if "module" in self.nodes:
            raise ValueError("No node can have the id “module”, which gsn2x keeps for itself")
        if other := [key for key, node in self.nodes.items() if node.evidence and node.kind != "solution"]:
            raise ValueError(f"Only a solution cites evidence, and {other[0]} is none")
        return self

    def plain(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def citing(self, tables: Mapping[str, Mapping[Any, Any]]) -> "Argument":
        """With each cited procedure, action or analysis looked up in the table for its kind."""
        nodes = dict(self.nodes)
        for key, node in self.nodes.items():
            if node.evidence and (kind := node.evidence.kind) in tables:
                cited = tables[kind].get(getattr(node.evidence, kind))
                nodes[key] = node.changed(evidence=node.evidence.model_copy(update={kind: cited}))
        return self.model_copy(update={"nodes": nodes})


class ArgumentError(ValueError):
    def __init__(self, path: str, message: str) -> None:
        super().__init__(f"{path}: {message}" if path else message)
        self.path, self.message = path, message


def read_argument(values: Mapping[str, Any]) -> Argument:
    """A node's kind is by default that of its id's prefix."""
    if isinstance(nodes := values.get("nodes"), dict):
        values = {
            **values,
            "nodes": {
                key: {"kind": kind_of(key)} | node if isinstance(node, dict) else node for key, node in nodes.items()
            },
        }
    try:
        return Argument.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        path = ".".join(str(part).encode(errors="replace").decode() for part in first["loc"] if part != "[key]")
        message = (
            "There is no such field"
            if first["type"] == "extra_forbidden"
            else first["msg"].removeprefix("Value error, ")
        )
        raise ArgumentError(path, f"{message.rstrip('.')}.") from None


def kind_of(key: str) -> Kind | None:
    return next((kind for kind, prefix in PREFIXES.items() if key.startswith(prefix)), None)
