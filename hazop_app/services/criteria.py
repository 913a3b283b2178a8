"""Changing a project's classes and limits as a whole, and seeing first what that would do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from hazop_app.models import KeyedRecord, LikelihoodClass, Project, Severity
from hazop_app.services import projects, record_store, records
from hazop_app.services.editing import Edit, editing
from hazop_app.services.errors import ConflictError
from risk_engine import Criteria


@dataclass(frozen=True)
class Proposal:
    """The classes are complete lists. One with a `key` exists already; one that is missing is deleted."""

    project_values: Mapping[str, Any]
    severities: Sequence[Mapping[str, Any]]
    likelihood_classes: Sequence[Mapping[str, Any]]
    statistics: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Preview:
    criteria: Criteria
    moved: list[dict[str, Any]]  # rows whose level, before or after mitigation, would change


def save(edit: Edit, proposal: Proposal) -> None:
    severities = [{**values, "position": place} for place, values in enumerate(proposal.severities, 1)]
    _replace(edit, Severity, severities)
    _replace(edit, LikelihoodClass, proposal.likelihood_classes)
    projects.update(edit, proposal.project_values)
    if proposal.statistics is not None:
        edit.project.statistics = dict(proposal.statistics)
        edit.project.save(update_fields=["statistics"])


def preview(user: Any, project: Project, proposal: Proposal) -> Preview:
    """Saves and rolls back, so that what it shows is exactly what saving would do."""
    with transaction.atomic():
        with editing(user, project) as edit:
            before = _levels(project)
            save(edit, proposal)
        moved = [
            row | {f"old_{name}": before[row_id][name] for name in ("risk", "level", "residual_level")}
            for row_id, row in _levels(project).items()
            if any(row[name] != before[row_id][name] for name in ("level", "residual_level"))
        ]
        result = Preview(edit.catalogue.criteria, moved)
        transaction.set_rollback(True)
    return result


def _replace(edit: Edit, model: type[KeyedRecord], listed: Sequence[Mapping[str, Any]]) -> None:
    existing = {record.key: record for record in model.of(edit.project)}
    kept = {values["key"] for values in listed if values.get("key")}
    if not kept <= existing.keys():
        raise ConflictError("Someone has changed the classes meanwhile. Open this page again.")
    for key in existing.keys() - kept:
        records.delete(edit, existing[key])
    renamed = [item["key"] for item in listed if item.get("key") and item["name"] != existing[item["key"]].name]
    record_store.free_names(edit, [existing[key] for key in renamed])
    for values in sorted(listed, key=lambda values: not values.get("key")):
        if values.get("key"):
            records.update(edit, existing[values["key"]], values)
        else:
            records.create(edit, model, values)


def _levels(project: Project) -> dict[int, dict[str, Any]]:
    rows = project.assessments.order_by("deviation__position").values(
        "deviation", "deviation__ref", "deviation__deviation", "risk", "level", "residual_level"
    )
    return {row["deviation"]: dict(row) for row in rows}
