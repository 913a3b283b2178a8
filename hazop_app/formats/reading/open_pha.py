"""An Open-PHA study as a flat sheet: a row for each consequence of each cause."""

from collections.abc import Iterator
from typing import Any

from hazop_app.formats.reading.sheet import (
    ENCRYPTED,
    MOST_COLUMNS,
    MOST_ROWS,
    Sheet,
    UnreadableError,
    Value,
    as_text,
    too_many_columns,
    too_many_rows,
)

Item = dict[str, Any]
_NESTED = ("Nodes", "Deviations", "Causes", "Consequences")
_HEADINGS = {
    "Node_Description": "Step",
    "Guide_Word": "Guide word",
    "Deviation": "Deviation",
    "Cause": "Cause",
    "Consequence": "System effect",
    "Consequence_Severity_ID": "Severity",
    "Likelihood_ID": "Likelihood class",
    "Safeguard_IDs": "Safeguards",
    "Pha_Recommendation_IDs": "Recommendations",
}
# The field that names each kind of thing to which an ID can point.
_NAMES = (
    "Safeguard",
    "Pha_Recommendation",
    "Lopa_Recommendation",
    "Pha_Comment",
    "RM_Description",
    "Session",
    "Drawing",
    "Name",
    "Code",
)
_NOT_TEXT = ("ID", "Node_Color")
# The last only ties members to sessions.
_ACCOUNTED_FOR = ("Nodes", "Safeguards", "Pha_Recommendations", "Risk_Criteria", "Settings", "Team_Members_Sessions")
_LONGEST_NOTE = 2000


def read_open_pha(study: Item) -> Sheet:
    settings = study.get("Settings")
    if isinstance(study.get("Nodes"), str) or (
        "Nodes" not in study and isinstance(settings, dict) and settings.get("Encrypt")
    ):
        raise UnreadableError(ENCRYPTED)
    if not isinstance(study.get("Nodes"), list):
        raise UnreadableError("The file is JSON, but neither an archive of this program's nor an Open-PHA study.")
    return _Flattener(study).sheet()


class _Flattener:
    def __init__(self, study: Item) -> None:
        self.study = study
        criteria = study.get("Risk_Criteria")
        lists = [*study.values(), *(criteria.values() if isinstance(criteria, dict) else ())]
        self.by_id = {_text(item.get("ID")): item for listed in lists for item in _items(listed)}
        self.used: set[str] = set()
        self.dangling: set[str] = set()

    def sheet(self) -> Sheet:
        rows = []
        for row in self._leaves({"Nodes": self.study["Nodes"]}, {}):
            rows.append(row)
            if len(rows) > MOST_ROWS:
                raise too_many_rows()
        headings = list(dict.fromkeys([*_HEADINGS.values(), *(heading for row in rows for heading in row)]))
        if len(headings) > MOST_COLUMNS:
            raise too_many_columns()
        lines: list[list[Value]] = [[row.get(heading, "") for heading in headings] for row in rows]
        return Sheet(
            "", [[*headings], *lines], notes=list(self._notes(len(rows))), frequencies=self._frequencies(), is_flat=True
        )

    def _frequencies(self) -> dict[str, str]:
        criteria = self.study.get("Risk_Criteria")
        listed = _items(criteria.get("Likelihoods")) if isinstance(criteria, dict) else []
        return {_name(item): text for item in listed if (text := _text(item.get("Frequency")))}

    def _leaves(self, item: Item, outer: dict[str, str]) -> Iterator[dict[str, str]]:
        """Whichever of causes and consequences is the outer one, each innermost item gives a row."""
        own = self._cells(item)
        cells = outer | {name: f"{outer[name]}\n{text}" if name in outer else text for name, text in own.items()}
        has_rows = False
        for name in _NESTED:
            for inner in _items(item.get(name)):
                for row in self._leaves(inner, cells):
                    has_rows = True
                    yield row
        if own and not has_rows:
            yield cells

    def _cells(self, item: Item) -> dict[str, str]:
        cells = {}
        for name, value in item.items():
            heading = _HEADINGS.get(name) or name.replace("_IDs", "s").replace("_ID", "").replace("_", " ")
            if name in (*_NESTED, *_NOT_TEXT):
                continue
            if "_ID" not in name:
                cells[heading] = _text(value)
                continue
            ids = [_text(link.get("ID")) for link in _items(value)] if isinstance(value, list) else [_text(value)]
            targets = [target for key in ids if key not in ("", "empty") and (target := self._follow(key))]
            cells[heading] = "\n".join(filter(None, map(_name, targets)))
            if name in ("Safeguard_IDs", "Pha_Recommendation_IDs"):
                cells[f"{heading}: details"] = "\n".join(filter(None, map(_details, targets)))
        return {heading: text for heading, text in cells.items() if text}

    def _follow(self, key: str) -> Item | None:
        (self.used if key in self.by_id else self.dangling).add(key)
        return self.by_id.get(key)

    def _notes(self, rows: int) -> Iterator[str]:
        if not rows:
            yield "The study has no deviations yet."
        if self.dangling:
            yield f"{len(self.dangling)} links in the study point at nothing, and were left blank."
        for kind in ("Safeguards", "Pha_Recommendations"):
            unused = [_name(item) for item in _items(self.study.get(kind)) if _text(item.get("ID")) not in self.used]
            if names := "; ".join(filter(None, unused)):
                yield f"No row uses these, so they were left out: {names}"
        for kind, value in self.study.items():
            if kind not in _ACCOUNTED_FOR and (text := self._unlinked(value)):
                shown = text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}…"
                yield f"The study's {kind.replace('_', ' ').lower()} section is not imported: {shown}"

    def _unlinked(self, section: object) -> str:
        items = [section] if isinstance(section, dict) else _items(section)
        return "; ".join(filter(None, (_fields(item) for item in items if _text(item.get("ID")) not in self.used)))


def _fields(item: Item) -> str:
    texts = {name: _text(value) for name, value in item.items() if name != "ID" and "_ID" not in name}
    return ", ".join(f"{name.replace('_', ' ')}: {text}" for name, text in texts.items() if text)


def _items(value: object) -> list[Item]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _text(value: object) -> str:
    if isinstance(value, list | dict):
        parts = value if isinstance(value, list) else [part for name, part in value.items() if name != "ID"]
        return "; ".join(filter(None, map(_text, parts)))
    text = "" if value is None or value is False else as_text(value) if isinstance(value, float) else str(value).strip()
    return "" if text == "null" else text


def _name(item: Item) -> str:
    return next((" ".join(text.split()) for name in _NAMES if (text := _text(item.get(name)))), "")


def _details(item: Item) -> str:
    """A probability of failure on demand stays text: crediting it here is the team's decision."""
    known = {name: text for name, value in item.items() if name not in (*_NAMES, "ID") and (text := _text(value))}
    listed = ", ".join(
        f"{name.removeprefix('Pha_Recommendation_').replace('_', ' ')}: {text}" for name, text in known.items()
    )
    return listed and f"{_name(item)} ({listed})"
