"""Keeping each row's stored assessment current, and reading it."""

import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from typing import Any

from django.db.models import QuerySet

import risk_engine
from hazop_app.formats.cells import engine_row
from hazop_app.formats.fields import is_invalid
from hazop_app.formats.follow_up import Numbers, accepted_numbers, still_stands
from hazop_app.formats.row_json import row_json
from hazop_app.models import Acceptance, Assessment, Comment, Deviation, bulk
from hazop_app.services import row_store, subtotals
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.row_store import StoredRow
from risk_engine.worksheet import Calculation

_RESULTS = [field.name for field in fields(risk_engine.Assessment) if field.name != "overridden"]
_LEVEL_TEXTS = {level: level.value for level in risk_engine.Level}


def store(catalogue: Catalogue, written: Collection[StoredRow], stale: Collection[int]) -> None:
    """Of rows that are at hand, and of live ones that must be read by their `stale` ids."""
    inputs = row_store.load_inputs(catalogue, stale) | {
        row.id: (None if is_invalid(step := row.cells["step"]) else step, engine_row(row.cells, catalogue.mitigations))
        for row in written
        if not row.deleted
    }
    rows, deleted = [row for _, row in inputs.values()], [row.id for row in written if row.deleted]
    results = Calculation(rows, catalogue.library, catalogue.criteria).columns()
    columns: dict[str, list[Any]] = {
        "deviation_id": list(inputs),
        "project_id": [catalogue.project.pk] * len(rows),
        "step": [step for step, _ in inputs.values()],
        "severity": [row.severity for row in rows],
        **results,
        "overridden": list(map(" ".join, results["overridden"])),
        **{name: list(map(_LEVEL_TEXTS.get, results[name])) for name in ("level", "residual_level")},
    }
    old = bulk.select(Assessment, subtotals.COLUMNS, "deviation_id", [*inputs, *deleted])
    subtotals.exchange(catalogue.project, old, zip(*map(columns.__getitem__, subtotals.COLUMNS), strict=True))
    bulk.insert(Assessment, list(columns), list(zip(*columns.values(), strict=True)), replace=True)
    for part in bulk.in_parts(deleted):
        Assessment.objects.filter(deviation__in=part).delete()


def assessed_rows(catalogue: Catalogue, rows: QuerySet[Deviation]) -> list[dict[str, Any]]:
    """Rows as the API gives them."""
    return with_assessments(catalogue, row_store.load(catalogue, rows))


def with_assessments(catalogue: Catalogue, rows: Sequence[StoredRow]) -> list[dict[str, Any]]:
    results, ids = {}, [row.id for row in rows]
    columns = ["deviation_id", "overridden", *_RESULTS]
    for row_id, overridden, *values in bulk.select(Assessment, columns, "deviation_id", ids):
        result = results[row_id] = dict(zip(_RESULTS, values, strict=True), overridden=overridden.split())
        for flag in ("residual_pending", "residual_general_pending"):
            result[flag] = bool(result[flag])
    comments = Counter(row_id for (row_id,) in bulk.select(Comment, ["deviation_id"], "deviation_id", ids))
    listed = {
        row.id: row_json(
            row.cells, results[row.id], id=row.id, ref=row.ref, version=row.version, position=row.cells["position"]
        )
        | {"comment_count": comments[row.id], "acceptance": None}
        for row in rows
        if row.id in results
    }
    accepted = [row_id for (row_id,) in bulk.select(Acceptance, ["deviation_id"], "deviation_id", listed)]
    for part in bulk.in_parts(accepted):  # most edits are of rows with none, and the ORM's query is slow to build
        for acceptance in Acceptance.objects.filter(deviation__in=part):
            row = listed[acceptance.deviation_id]
            row["acceptance"] = _acceptance_json(acceptance, present_numbers(catalogue, row))
    return list(listed.values())


def present_numbers(catalogue: Catalogue, row: Mapping[str, Any]) -> Numbers:
    """What accepting the row now would record."""
    mitigations = [catalogue.mitigations[pk] for pk in row["mitigations"] if pk in catalogue.mitigations]
    return accepted_numbers(row["assessment"], row["severity"], catalogue.project.exposure_unit, mitigations)


def _acceptance_json(acceptance: Acceptance, present: Numbers) -> dict[str, Any]:
    numbers = json.loads(acceptance.numbers)
    stands = still_stands(numbers, present)
    said = {name: getattr(acceptance, name) for name in ("accepted_by", "at", "reason", "origin")}
    return said | {"numbers": numbers, "out_of_date": not stands}


def derivation(catalogue: Catalogue, row: StoredRow) -> list[risk_engine.DerivationStep]:
    return risk_engine.explain(engine_row(row.cells, catalogue.mitigations), catalogue.library, catalogue.criteria)
