"""Keeping each row's stored assessment current, and reading it."""

import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from operator import attrgetter, itemgetter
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

_RESULTS = [field.name for field in fields(risk_engine.Assessment) if field.name != "overridden"]
_LEVELS = ("level", "residual_level")
_PLAIN = [name for name in _RESULTS if name not in _LEVELS]
_COLUMNS = ["deviation_id", "project_id", "step", "severity", "overridden", *_LEVELS, *_PLAIN]
_plain_results = attrgetter(*_PLAIN)
_summed = itemgetter(*map(_COLUMNS.index, subtotals.COLUMNS))


def store(catalogue: Catalogue, rows: Collection[StoredRow]) -> None:
    live = [row for row in rows if not row.deleted]
    inputs = [engine_row(row.cells, catalogue.mitigations) for row in live]
    results = risk_engine.assess(inputs, catalogue.library, catalogue.criteria)
    project = catalogue.project
    values = [
        (
            row.id,
            project.pk,
            None if is_invalid(row.cells["step"]) else row.cells["step"],
            given.severity,
            " ".join(result.overridden),
            result.level and result.level.value,
            result.residual_level and result.residual_level.value,
            *_plain_results(result),
        )
        for row, given, result in zip(live, inputs, results, strict=True)
    ]
    old = bulk.select(Assessment, subtotals.COLUMNS, "deviation_id", [row.id for row in rows])
    subtotals.exchange(project, old, map(_summed, values))
    bulk.insert(Assessment, _COLUMNS, values, replace=True)
    for part in bulk.in_parts([row.id for row in rows if row.deleted]):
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
