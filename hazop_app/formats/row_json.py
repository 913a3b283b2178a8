"""A row as the API and `hazop assess` give it."""

from collections.abc import Mapping
from typing import Any

from hazop_app.formats.fields import EXTRA, FIELDS, Cells, field_named, is_invalid
from hazop_app.formats.named_rows import StepName
from hazop_app.formats.study import Frame, NamedRow
from risk_engine import Assessment


def row_json(cells: Cells, assessment: Mapping[str, Any], **identity: Any) -> dict[str, Any]:
    row: dict[str, Any] = identity | {"extra": {}, "invalid": {}}
    for name, value in cells.items():
        if is_invalid(value):
            row["invalid"][name] = value
            value = field_named(name).blank
        if name in FIELDS:
            row[name] = value
        elif name.startswith(EXTRA):
            row["extra"][name.removeprefix(EXTRA)] = value
    row["assessment"] = assessment
    return row


def named_row_json(frame: Frame, row: NamedRow) -> dict[str, Any]:
    """Outside a project there are no ids, so a step and mitigations go by name."""
    cells = {name: value for name, value in row.cells.items() if value or not name.startswith(EXTRA)}
    if isinstance(cells["step"], StepName):
        cells["step"] = str(cells["step"])
    if isinstance(cells["mitigations"], list):
        cells["mitigations"] = [frame.mitigations[key].name for key in cells["mitigations"]]
    return row_json(cells, {name: getattr(row.assessment, name) for name in Assessment.__slots__}, ref=row.ref)
