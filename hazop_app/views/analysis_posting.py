"""From an analysis's form, as `analysis_form` names its inputs, to a definition. What cannot be read stays as typed."""

from contextlib import suppress
from typing import Any

from django.http import QueryDict

from hazop_app.views.analysis_form import LINK, PARAMETER, columns_of
from risk_engine.analyses.controls import Choice, Control, Flag, Number, Numbers, has_columns, split_numbers
from risk_engine.analyses.distributions import DISTRIBUTIONS
from risk_engine.analyses.method import Method
from risk_engine.analyses.shape import Node, typed_shape
from risk_engine.result import Definition
from risk_engine.spelling import read_decimal
from risk_engine.trees.parts import Names

_MOST_LINES = 500


def posted_definition(method: type[Method], data: QueryDict) -> Definition:
    """With the line added, moved or removed that its `action` asks for."""
    reader = Reader(data, {"method": method.KEY})
    reader.fill(typed_shape(method), reader.whole, "")
    return reader.whole | ({"notes": reader.notes} if reader.notes else {})


class Reader:
    def __init__(self, data: QueryDict, whole: Definition) -> None:
        self.data, self.whole = data, whole
        self.notes: dict[str, str] = {}
        self._void: tuple[str, ...] = ()  # inputs that were filled in for another choice than the present one

    def _text(self, name: str) -> str:
        return str(self.data.get(name, "")).replace("\r\n", "\n").strip()

    def fill(self, node: Node, values: dict[str, Any], prefix: str) -> None:
        for child in node.children:
            name = prefix + child.name
            names = next((names for names in node.one_of.values() if child.name in names), ())
            if names and child.name != (self._text(f"o.{prefix}{names[0]}") or names[0]):
                continue
            value = self._child(child, name, is_needed=bool(names))
            if value is not None or names:  # a blank keeps its alternative chosen
                values[child.name] = "" if value is None else value

    def _child(self, node: Node, name: str, *, is_needed: bool) -> Any:
        if node.form == "field" and node.control:
            if note := self._text(f"r.{name}"):
                self.notes[name] = note
            return self._value(node, node.control, name)
        if node.form != "group":
            return self._table(node, name) or ([] if node.form == "list" and node.is_required else None)
        if not (node.is_required or is_needed or node.default is not None or f"g.{name}" in self.data):
            return None
        values: dict[str, Any] = {}
        self.fill(node, values, f"{name}.")
        return values if values or node.default is None else None

    def _table(self, node: Node, name: str) -> Any:
        count = self._text(f"n.{name}")
        places = list(range(min(int(count[:9]), _MOST_LINES))) if count.isdecimal() else []
        verb, table, number = [*self._text("action").split(" "), "", ""][:3]
        if table == name and verb == "add":
            places += range(len(places), len(places) + (min(int(number[:9]), _MOST_LINES) if number.isdecimal() else 1))
        elif table == name and number.isdecimal() and (index := int(number[:9])) in places:
            places.remove(index)
            places[max(index - 1, 0) : 0] = [index] * (verb == "up")
        lines = [self._line(node, f"{name}.{place}") for place in places]
        if node.form == "list":
            return lines
        mapping: dict[str, Any] = {}
        for place, line in zip(places, lines, strict=True):
            key = self._text(f"k.{name}.{place}")
            while key in mapping:  # kept apart, for the method to refuse
                key += " "
            mapping[key] = line
            if node.control and (note := self._text(f"r.{name}.{place}")):
                self.notes[f"{name}.{key}"] = note
        return mapping

    def _line(self, node: Node, name: str) -> Any:
        if node.control:
            return "" if (value := self._value(node, node.control, name)) is None else value
        line: dict[str, Any] = {}
        for (*outer, key), part, column, control in columns_of(node, self.whole):
            if (value := self._value(column, control, f"{name}.{part}")) is not None:
                (line.setdefault(outer[0], {}) if outer else line)[key] = value
        return line | ({"note": note} if (note := self._text(f"r.{name}")) else {})

    def _value(self, node: Node, control: Control, name: str) -> Any:
        """None for a blank, and for a choice that is the default."""
        text, mode = self._text(f"f.{name}"), self._text(f"m.{name}")
        if isinstance(control, Flag):
            return bool(text) or None
        if isinstance(control, Choice):
            chosen = next((key for key in control.offered(self.whole) if str(key) == text), text)
            if control.governs and self.data.get(f"w.{name}", text) != text:
                self._void = control.governs
            return None if chosen in ("", node.default) or node.name in self._void else chosen
        if isinstance(control, Names):
            return [item.strip() for item in text.split(",") if item.strip()] or None
        if isinstance(control, Numbers):
            return text if has_columns(text) else [_number(item) for item in split_numbers(text)] or None
        if not isinstance(control, Number):
            return text or None
        if mode in control.levels:
            return None if control.levels[mode] == node.default else mode
        if mode.startswith(LINK):
            return {"from": mode.removeprefix(LINK)}
        if mode.startswith(PARAMETER):
            return {"parameter": mode.removeprefix(PARAMETER)}
        if mode in DISTRIBUTIONS:
            typed = {
                key: self._text(f"f.{name}.{key}") or text * (key in ("median", "mean")) for key in DISTRIBUTIONS[mode]
            }
            return {"distribution": mode} | {key: _number(item) for key, item in typed.items() if item}
        return _number(text) if text else "" if control.levels and f"m.{name}" in self.data else None


def _number(text: str) -> Any:
    with suppress(ValueError):
        spelt = read_decimal(text)
        if spelt == 0 or 1e-300 < abs(spelt) < 1e300:
            return int(spelt) if spelt == spelt.to_integral_value() and abs(spelt) < 1e6 else float(spelt)
    return text
