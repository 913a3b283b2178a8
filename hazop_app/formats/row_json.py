"""A row as the API and `hazop assess` give it."""

from collections.abc import Mapping
from itertools import filterfalse
from operator import attrgetter
from typing import Any

from hazop_app.formats.fields import EXTRA, FIELDS, Cells, invalid_names
from hazop_app.formats.named_rows import StepName
from hazop_app.formats.study import Frame, NamedRow
from risk_engine import Assessment

_BUILT_IN = {*FIELDS, "position"}
_RESULTS = attrgetter(*Assessment.__slots__)


def row_json(cells: Cells, assessment: Mapping[str, Any], **identity: Any) -> dict[str, Any]:
    row = {**identity, **cells, "extra": {}, "invalid": {}, "assessment": assessment}
    for name in filterfalse(_BUILT_IN.__contains__, cells):
        row["extra"][name.removeprefix(EXTRA)] = row.pop(name)
    for name in invalid_names(cells):
        row["invalid"][name], row[name] = cells[name], FIELDS[name].blank
    return row


def named_row_json(frame: Frame, row: NamedRow) -> dict[str, Any]:
    """Outside a project there are no ids, so a step and mitigations go by name."""
    cells = dict(row.cells)
    if isinstance(cells["step"], StepName):
        cells["step"] = str(cells["step"])
    if isinstance(cells["mitigations"], list):
        cells["mitigations"] = [frame.mitigations[key].name for key in cells["mitigations"]]
    named = row_json(cells, dict(zip(Assessment.__slots__, _RESULTS(row.assessment), strict=True)), ref=row.ref)
    if "" in named["extra"].values():
        named["extra"] = {name: text for name, text in named["extra"].items() if text}
    return named
