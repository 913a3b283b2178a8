"""An analysis's form, made from its method's declared inputs. It shows a definition as it stands, valid or not.

An input's name is its path behind a letter: f its value, m where that comes from, k its name in a mapping, r its
rationale, g whether its group is used, n the length of its table, o which alternative is chosen, and w what a choice
was. `analysis_posting` reads them back.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from risk_engine.analyses.controls import PROBABILITY, Choice, Control, Flag, ForEach, Number, Numbers, Text, labelled
from risk_engine.analyses.distributions import DISTRIBUTIONS
from risk_engine.analyses.shape import Node, plain
from risk_engine.numbers import exact
from risk_engine.result import Definition

LINK, PARAMETER = "from:", "parameter:"


@dataclass(kw_only=True)
class Widget:
    """`kind` is text, lines, select, flag or number."""

    kind: str
    name: str  # its place in the form
    path: str  # and in the definition, by which errors go
    label: str
    text: Any = ""
    placeholder: str = ""
    unit: str = ""
    options: list[tuple[str, str]] = field(default_factory=list)  # of a select, or a number's sources
    mode: str = ""
    is_watched: bool = False  # since other inputs are void when it changes
    parameters: list[tuple[str, str, str]] = field(default_factory=list)  # of a distribution: name, label, text


@dataclass(kw_only=True)
class Block:
    """`kind` is field, alternatives, group or table."""

    kind: str
    node: Node
    name: str
    widget: Widget | None = None
    note: str | None = None  # None where it has no place
    is_on: bool = True
    blocks: list["Block"] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)  # label and help
    lines: list[tuple[list[Widget], Widget]] = field(default_factory=list)  # each with its rationale


def columns_of(node: Node, whole: Definition) -> Iterator[tuple[tuple[str, ...], str, Node, Control]]:
    """A table's columns: the keys from a line to its cell, the part of the input's name, and the field."""
    for child in node.children:
        if isinstance(child.control, ForEach):
            for place, name in enumerate(child.control.names(whole)):
                yield (child.name, name), f"{child.name}.{place}", Node(name=name, label=name), child.control.each
        elif child.control and child.name != "note":
            yield (child.name,), child.name, child, child.control
        for part in child.children if child.form == "group" else ():
            if part.control:
                yield (child.name, part.name), f"{child.name}.{part.name}", part, part.control


class Form:
    def __init__(self, definition: Definition, links: Mapping[str, Sequence[tuple[str, str]]]) -> None:
        """`links` has, for a probability and for a frequency, each link that it may take with its label."""
        self.whole, self.links, self.notes = definition, links, definition.get("notes") or {}

    def blocks(self, node: Node, values: Mapping[str, Any], prefix: str = "") -> list[Block]:
        blocks = []
        for child in node.children:
            label, names = next((item for item in node.one_of.items() if child.name in item[1]), ("", ()))
            chosen = next((name for name in names if values.get(name) is not None), names[0] if names else child.name)
            if names and child.name == names[0]:
                options = [(item.name, item.label) for item in node.children if item.name in names]
                widget = Widget(
                    kind="select", name=prefix + names[0], path="", label=label, text=chosen, options=options
                )
                blocks.append(
                    Block(kind="alternatives", node=Node(name="", label=label), name=widget.name, widget=widget)
                )
            if child.name == chosen:
                blocks.append(self._block(child, values.get(child.name), prefix + child.name, is_needed=bool(names)))
        return blocks

    def _block(self, node: Node, value: Any, name: str, *, is_needed: bool) -> Block:
        if node.form == "group":
            is_optional = not (node.is_required or is_needed) and node.default is None
            inner = self.blocks(node, value or {}, f"{name}.") if value is not None or not is_optional else []
            return Block(
                kind="optional" if is_optional else "group", node=node, name=name, is_on=bool(inner), blocks=inner
            )
        if node.form == "field" and node.control:
            widget = self._widget(node, node.control, value, name, name)
            return Block(
                kind="field",
                node=node,
                name=name,
                widget=widget,
                note=None if name == "description" or name.startswith("node.") else self.notes.get(name, ""),
            )
        return self._table(node, value or ({} if node.form == "mapping" else []), name)

    def _table(self, node: Node, value: Any, name: str) -> Block:
        table, is_mapping = Block(kind="table", node=node, name=name), node.form == "mapping"
        columns = (
            [((), "", Node(name="", label="Probability" if node.control is PROBABILITY else "Value"), node.control)]
            if node.control
            else list(columns_of(node, self.whole))
        )
        table.columns = [("Name", "")] * is_mapping + [(column.label, column.help) for *_, column, _ in columns]
        for place, (key, line) in enumerate(value.items() if is_mapping else enumerate(value)):
            here, path, title = f"{name}.{place}", f"{name}.{key}", f"{node.label} {place + 1}"
            cells = (
                [
                    Widget(
                        kind="key",
                        name=here,
                        path=path * (not node.control),
                        label=f"{title}: name",
                        text=str(key).strip(),
                    )
                ]
                if is_mapping
                else []
            )
            for keys, part, column, control in columns:
                held = line
                for step in keys:
                    held = (held or {}).get(step)
                cells.append(self._widget(column, control, held, f"{here}.{part}".rstrip("."), ".".join([path, *keys])))
                cells[-1].label = f"{title}: {column.label}"
            note = self.notes.get(path, "") if node.control else line.get("note", "")
            table.lines.append((cells, Widget(kind="note", name=here, path="", label=f"{title}: rationale", text=note)))
        return table

    def _widget(self, node: Node, control: Control, value: Any, name: str, path: str) -> Widget:
        widget = Widget(kind="text", name=name, path=path, label=node.label, text="" if value is None else plain(value))
        if isinstance(control, Choice):
            options = {str(key): label for key, label in control.offered(self.whole).items()}
            widget.kind, widget.text = "select", str(value if value is not None else node.default or "")
            widget.is_watched = bool(control.governs)
            blank = {"": ""} if node.default is None else {}
            widget.options = list((blank | options | {widget.text: options.get(widget.text, widget.text)}).items())
        elif isinstance(control, Flag):
            widget.kind, widget.text = "flag", value is True
        elif isinstance(control, Number):
            self._fill_number(widget, control, value, node.default)
        elif isinstance(control, Numbers):
            widget.unit, widget.kind = control.each.unit, "lines" if control.fewest > 1 else "text"
        elif isinstance(control, Text) and control.is_long:
            widget.kind, widget.text = "lines", _as_pasted(value) if isinstance(value, list) else widget.text
        return widget

    def _fill_number(self, widget: Widget, control: Number, value: Any, default: Any) -> None:
        widget.kind, widget.unit = "number", "" if widget.text[-1:].isalpha() else control.unit
        widget.placeholder = exact(default) if isinstance(default, int | float) else ""
        if control.levels:
            named = {
                name: f"{name.replace('_', ' ').capitalize()} ({exact(size)})" for name, size in control.levels.items()
            }
            widget.options = [*named.items(), ("", "Another number")]
            usual = next((name for name, size in control.levels.items() if size == default), "")
            widget.mode = usual if value is None else value if isinstance(value, str) and value in named else ""
        elif control.kind != "other":
            links = [(LINK + link, label) for link, label in self.links[control.kind]]
            if not widget.name.startswith("parameters."):
                links += [(PARAMETER + name, f"Parameter {name}") for name in self.whole.get("parameters") or ()]
            widget.options = [("", "Number"), *labelled(*DISTRIBUTIONS).items(), *links]
            if isinstance(value, dict):
                widget.mode, widget.text = _mode(value), ""
                widget.options += [(widget.mode, widget.mode)] * (widget.mode not in dict(widget.options))
                names = DISTRIBUTIONS.get(widget.mode, ())
                widget.parameters = [(name, name.replace("_", " "), plain(value.get(name, ""))) for name in names]


def _mode(value: dict[str, Any]) -> str:
    if "from" in value:
        return LINK + value["from"].removesuffix(".value")
    return PARAMETER + value["parameter"] if "parameter" in value else value["distribution"]


def _as_pasted(lines: list[dict[str, Any]]) -> str:
    headings = list(dict.fromkeys(heading for line in lines for heading in line))
    return "\n".join(
        ["\t".join(headings), *("\t".join(plain(line.get(name, "")) for name in headings) for line in lines)]
    )
