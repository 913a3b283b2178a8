"""A row as the API and `hazop assess` give it."""

from collections.abc import Mapping
from typing import Any

from hazop_app.formats.fields import EXTRA, FIELDS, Cells, field_named, is_invalid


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
