"""Taking back a batch of changes. Redoing is undoing the undo."""

import uuid
from itertools import groupby

from hazop_app.formats.fields import field_named
from hazop_app.models import Action, Change, Column, Mitigation, Procedure, Record, Step
from hazop_app.services import history, projects, record_store, records, row_store, rows
from hazop_app.services.editing import Edit
from hazop_app.services.errors import ConflictError, ForbiddenError, NotFoundError
from risk_engine.spelling import quote

_MODEL_OF_KIND = Record.kinds()
_ADDING = (Change.Action.CREATE, Change.Action.RESTORE)


def undo(edit: Edit, batch: uuid.UUID) -> None:
    """Refused if the batch is someone else's, or if a value that it set has changed since."""
    changes = list(edit.project.changes.filter(batch=batch).order_by("-number"))
    if not changes:
        raise NotFoundError("There is no such change to undo.")
    if changes[0].user_id != edit.user.pk:
        raise ForbiddenError("You can undo only your own changes.")
    if not any(change.kind in (rows.KIND, projects.KIND, *_MODEL_OF_KIND) for change in changes):
        raise ConflictError(f"A change to a {changes[0].kind} cannot be undone.")
    if any(change.kind == Column.log_name() and change.action == Change.Action.UPDATE for change in changes):
        # Renaming it back moves all the text that it has by now.
        changes = [change for change in changes if change.kind != rows.KIND]
    # Records come back before the rows that point at them, and go after them.
    of_records = [change for change in changes if change.kind in _MODEL_OF_KIND]
    for change in of_records:
        if change.action not in _ADDING:
            _undo_record(edit, change)
    for action, run in groupby((item for item in changes if item.kind == rows.KIND), lambda change: change.action):
        _undo_rows(edit, action, list(run))
    for change in changes:
        if change.kind == projects.KIND and change.action == Change.Action.UPDATE:
            _check_unchanged(change, projects.snapshot(edit.project))
            projects.update(edit, change.before)
        elif change.kind in _MODEL_OF_KIND and change.action in _ADDING:
            _undo_record(edit, change)


def _undo_rows(edit: Edit, action: str, changes: list[Change]) -> None:
    ids = [change.object_id for change in changes]
    if action == Change.Action.DELETE:
        rows.set_deleted(edit, ids, False)
        return
    if action in _ADDING:
        _check_nobody_else_wrote(edit, changes)
        rows.set_deleted(edit, ids, True)
        return
    stored = row_store.load_by_id(edit.catalogue, ids)
    expected = {row_id: dict(row.cells) for row_id, row in stored.items()}
    columns, earlier = rows.FormerColumns(edit), []
    for change in changes:
        if stored[change.object_id].deleted:
            raise ConflictError(f"This cannot be undone, since row {change.label} has been deleted.")
        before, change.after = (columns.revived(cells, change.number) for cells in (change.before, change.after))
        _check_unchanged(change, expected[change.object_id])
        expected[change.object_id] |= before
        earlier.append((stored[change.object_id], before))
    rows.revive_records(edit, [cells for _, cells in earlier])
    rows.write(edit, earlier)


def _undo_record(edit: Edit, change: Change) -> None:
    record = _MODEL_OF_KIND[change.kind].objects.get(project=edit.project, pk=change.object_id)
    if change.action == Change.Action.UPDATE:
        _check_unchanged(change, record.snapshot())
        update = records.update if isinstance(record, Column) else record_store.update
        update(edit, record, change.before)
    elif change.action == Change.Action.DELETE:
        if record.deleted:
            record_store.set_deleted(edit, record, False)
    elif not record.deleted and not _is_needed(edit, record) and not _others_worked_on(edit, change):
        record_store.set_deleted(edit, record, True)


def _is_needed(edit: Edit, record: Record) -> bool:
    if isinstance(record, Procedure):
        return Step.of(edit.project).filter(procedure=record).exists()
    if isinstance(record, Mitigation) and Action.of(edit.project).filter(mitigation=record).exists():
        return True
    return records.rows_using(record).exists()


def _others_worked_on(edit: Edit, change: Change) -> bool:
    later = edit.project.changes.filter(kind=change.kind, object_id=change.object_id, number__gt=change.number)
    return later.exclude(user=edit.user).exists()


def _check_unchanged(change: Change, present: dict[str, object]) -> None:
    for name, value in change.after.items():
        if present.get(name, "") != value:
            place = f"row {change.label}" if change.kind == rows.KIND else quote(change.label)
            raise ConflictError(f"This cannot be undone, since {field_named(name).label} of {place} has changed again.")


def _check_nobody_else_wrote(edit: Edit, changes: list[Change]) -> None:
    ids = {change.object_id for change in changes}
    later = edit.project.changes.filter(kind__in=history.ROW_KINDS, number__gt=changes[-1].number)
    for row_id, ref, user in later.exclude(user=edit.user).values_list("object_id", "label", "user__username"):
        if row_id in ids:
            raise ConflictError(f"This cannot be undone, since {user} has worked on row {ref}.")
