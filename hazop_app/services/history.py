"""The log in words."""

from dataclasses import dataclass
from typing import Any

from hazop_app.formats.fields import field_named
from hazop_app.formats.wording import cell_text
from hazop_app.models import Change, Mitigation, Step
from hazop_app.services import rows
from hazop_app.services.catalogue import KEYED_FIELDS, Catalogue

_LATEST = 30


@dataclass(frozen=True)
class Entry:
    change: Change
    cells: list[tuple[str, str, str]]  # label, before, after


def of_row(catalogue: Catalogue, row_id: int) -> list[Entry]:
    """Its latest changes, newest first."""
    changes = Change.objects.filter(object_id=row_id, kind=rows.KIND).select_related("user").order_by("-id")
    names = cell_names(catalogue)
    return [Entry(change, _cells(change, names)) for change in changes[:_LATEST]]


def cell_names(catalogue: Catalogue) -> dict[str, dict[Any, str]]:
    """By field, the name of each key or id that a cell holds or once held."""
    names: dict[str, dict[Any, str]] = {
        field: {record.key: record.name for record in catalogue.with_deleted(model)}
        for field, model in KEYED_FIELDS.items()
    }
    names["step"] = {step.pk: step.name for step in catalogue.with_deleted(Step)}
    names["mitigations"] = {item.pk: item.name for item in catalogue.with_deleted(Mitigation)}
    return names


def _cells(change: Change, names: dict[str, dict[Any, str]]) -> list[tuple[str, str, str]]:
    if change.action != Change.Action.UPDATE:
        return []
    return [
        (field_named(name).label, cell_text(name, change.before[name], names), cell_text(name, value, names))
        for name, value in change.after.items()
        if name != "position"
    ]
