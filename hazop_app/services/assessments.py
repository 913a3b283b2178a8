"""Keeping each row's stored assessment current, and reading it."""

from collections.abc import Collection, Sequence
from dataclasses import fields
from typing import Any

from django.db.models import QuerySet

import risk_engine
from hazop_app.formats.cells import engine_row
from hazop_app.formats.fields import is_invalid
from hazop_app.formats.row_json import row_json
from hazop_app.models import Assessment, Deviation, bulk
from hazop_app.services import row_store
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.row_store import StoredRow

_RESULTS = [field.name for field in fields(risk_engine.Assessment) if field.name != "overridden"]


def store(catalogue: Catalogue, rows: Collection[StoredRow]) -> None:
    live = [row for row in rows if not row.deleted]
    inputs = [engine_row(row.cells, catalogue.mitigations) for row in live]
    results = risk_engine.assess(inputs, catalogue.library, catalogue.criteria)
    bulk.insert(
        Assessment,
        ["deviation_id", "project_id", "step", "severity", "overridden", *_RESULTS],
        [
            [
                row.id,
                catalogue.project.pk,
                None if is_invalid(row.cells["step"]) else row.cells["step"],
                given.severity,
                " ".join(result.overridden),
                *(_plain(getattr(result, name)) for name in _RESULTS),
            ]
            for row, given, result in zip(live, inputs, results, strict=True)
        ],
        replace=True,
    )
    for part in bulk.in_parts([row.id for row in rows if row.deleted]):
        Assessment.objects.filter(deviation__in=part).delete()


def assessed_rows(catalogue: Catalogue, rows: QuerySet[Deviation]) -> list[dict[str, Any]]:
    """Rows as the API gives them."""
    return with_assessments(row_store.load(catalogue, rows))


def with_assessments(rows: Sequence[StoredRow]) -> list[dict[str, Any]]:
    results = {}
    columns = ["deviation_id", "overridden", *_RESULTS]
    for row_id, overridden, *values in bulk.select(Assessment, columns, "deviation_id", [row.id for row in rows]):
        result = results[row_id] = dict(zip(_RESULTS, values, strict=True), overridden=overridden.split())
        for flag in ("residual_pending", "residual_general_pending"):
            result[flag] = bool(result[flag])
    return [
        row_json(
            row.cells, results[row.id], id=row.id, ref=row.ref, version=row.version, position=row.cells["position"]
        )
        for row in rows
        if row.id in results
    ]


def derivation(catalogue: Catalogue, row: StoredRow) -> list[risk_engine.DerivationStep]:
    return risk_engine.explain(engine_row(row.cells, catalogue.mitigations), catalogue.library, catalogue.criteria)


def _plain(value: object) -> object:
    return value.value if isinstance(value, risk_engine.Level) else value
