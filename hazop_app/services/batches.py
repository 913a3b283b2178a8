"""What a batch did to the rows, and what has happened to them since a given change."""

from collections.abc import Iterable
from typing import Any

from hazop_app.models import Change
from hazop_app.services import assessments, row_store, rows, totals
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.errors import ConflictError


def is_done(edit: Edit) -> bool:
    """A client that lost the answer sends its batch again."""
    user = edit.project.changes.filter(batch=edit.batch).order_by().values_list("user", flat=True)[:1]
    if user and user[0] != edit.user.pk:
        raise ConflictError("Someone else has used this batch id.")
    return bool(user)


def result(edit: Edit) -> dict[str, Any]:
    """Read from the log, so that a batch that is sent again gets the same answer."""
    logged = sorted(
        edit.project.changes.filter(batch=edit.batch).order_by().values_list("number", "kind", "object_id", "action")
    )
    of_rows = [(row_id, action) for _, kind, row_id, action in logged if kind == rows.KIND]
    return {
        "batch": edit.batch,
        "change_numbers": [logged[0][0], logged[-1][0]] if logged else [],
        "rows_only": len(of_rows) == len(logged),
        "created": [row_id for row_id, action in of_rows if action == Change.Action.CREATE],
        **present_state(edit.catalogue, (row_id for row_id, _ in of_rows)),
    }


def present_state(catalogue: Catalogue, row_ids: Iterable[int]) -> dict[str, Any]:
    stored = row_store.load_by_id(catalogue, set(row_ids)).values()
    return {
        "rows": assessments.with_assessments(catalogue, [row for row in stored if not row.deleted]),
        "deleted": [row.id for row in stored if row.deleted],
        "summary": totals.summary(catalogue),
    }
