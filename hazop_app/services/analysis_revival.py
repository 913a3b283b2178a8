"""Bringing back the deleted analyses to which restored rows and analyses link."""

from collections.abc import Iterable

from hazop_app.formats.cells import keep_invalid
from hazop_app.formats.fields import Cells
from hazop_app.models import Analysis
from hazop_app.services import record_store
from hazop_app.services.editing import Edit
from risk_engine.analyses import links
from risk_engine.result import split_link


def revive(edit: Edit, names: Iterable[str]) -> None:
    """Of several deleted ones with a name, the latest. A link goes by name, so a live one with that name serves."""
    waiting = list(names)
    deleted = {item.name: item for item in edit.catalogue.with_deleted(Analysis) if item.deleted} if waiting else {}
    while waiting:
        record = deleted.pop(waiting.pop(), None)
        if record and not edit.catalogue.named(Analysis, record.name):
            record_store.set_deleted(edit, record, False)
            waiting += links.uses(record.read_definition())


def mend_links(edit: Edit, restored: Iterable[Cells]) -> None:
    """A link that still leads nowhere is kept as text, and leaves its row unassessed."""
    if not (linked := [cells for cells in restored if isinstance(cells.get("analysis"), str)]):
        return
    revive(edit, {split_link(cells["analysis"])[0] for cells in linked})
    edit.calculate_analyses()
    for cells in linked:
        try:
            cells["analysis"] = edit.catalogue.vocabulary.key("analysis", cells["analysis"])
        except ValueError as error:
            cells["analysis"] = keep_invalid(cells["analysis"], error)
