"""A model's definitions from all its files, found by the format's rules of scope."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import count

from risk_engine.open_psa.elements import Element

Scope = tuple[str, ...]
EVENTS = ("gate", "basic-event", "house-event")
_SPACES = dict.fromkeys(EVENTS, "event")  # kinds whose names may not clash


@dataclass(eq=False)
class Entry:
    kind: str
    name: str  # ours, which has no point
    element: Element
    scope: Scope
    group: "Entry | None" = None  # of a member of a common-cause group


def free_name(wanted: str, taken: Collection[str]) -> str:
    stem = " ".join(re.sub(r"[./\\,\[\]]", "-", wanted).split())[-90:].strip()
    stem += "-" * (stem in ("from", "value", "margin", "risk"))
    return stem if stem not in taken else next(name for number in count(2) if (name := f"{stem}-{number}") not in taken)


class Model:
    def __init__(self, roots: Iterable[Element]) -> None:
        self.entries: list[Entry] = []
        self._paths: dict[tuple[str, Scope], Entry] = {}
        self._public: dict[tuple[str, str], Entry] = {}
        self._names: dict[str, set[str]] = {}
        for root in roots:
            self._collect(root, (), "public")

    def _collect(self, container: Element, scope: Scope, role: str) -> None:
        for element in container.children:
            kind, own_role = element.tag.removeprefix("define-"), element.given.get("role", role)
            if element.tag == "model-data":
                self._collect(element, scope, role)
            elif kind == element.tag:
                raise element.refusal("cannot stand here.")
            elif kind in ("fault-tree", "component"):
                self._collect(element, (*scope, element["name"]), own_role)
            else:
                entry = self._add(kind, element, scope, own_role)
                for members in element.each("members"):
                    for member in members.children:
                        self._add("basic-event", member, scope, own_role).group = entry
                for sequence in element.each("define-sequence"):
                    self._add("sequence", sequence, (), "public")

    def _add(self, kind: str, element: Element, scope: Scope, role: str) -> Entry:
        space, name, is_public = _SPACES.get(kind, kind), element["name"], role != "private"
        if earlier := self._paths.get((space, (*scope, name))) or (is_public and self._public.get((space, name))):
            raise element.refusal(f"is defined twice: see {earlier.element.place.replace('Line', 'line')}.")
        taken = self._names.setdefault(space, set())
        entry = Entry(kind, free_name(name if is_public else "-".join([*scope[-1:], name]), taken), element, scope)
        taken.add(entry.name)
        self.entries.append(entry)
        self._paths[space, (*scope, name)] = entry
        if is_public:
            self._public[space, name] = entry
        return entry

    def find(self, reference: Element, scope: Scope, kind: str = "", attribute: str = "name") -> Entry:
        kind, name = kind or reference.given.get("type", reference.tag), reference[attribute]
        space, parts = _SPACES.get(kind, kind), tuple(name.split("."))
        candidates = [
            self._paths.get((space, scope + parts)),
            self._public.get((space, name)),
            self._paths.get((space, parts)),
        ]
        found = next((entry for entry in candidates if entry and kind in ("event", entry.kind)), None)
        if found is None:
            raise reference.refusal(
                f"refers to the {kind} “{name[:100]}”, which is not defined. Is a file of the model missing?"
            )
        return found

    def of_kind(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == kind]
