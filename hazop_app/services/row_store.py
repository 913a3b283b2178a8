"""Rows as plain data, read and written with a fixed number of queries however many they are."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Max, QuerySet

from hazop_app.formats.fields import EXTRA, FIELDS, Cells, is_invalid
from hazop_app.models import Deviation, DeviationMitigation, DeviationPsf, bulk
from hazop_app.services.catalogue import Catalogue
from risk_engine import Row

_LINKS: dict[str, tuple[Any, str]] = {
    "psfs": (DeviationPsf, "psf_id"),
    "mitigations": (DeviationMitigation, "mitigation_id"),
}
_SINGLE = [name for name in FIELDS if name not in _LINKS]
_KEYED = ("hep", "severity", "likelihood_class")
_BOOKKEEPING = ("project_id", "ref", "version", "deleted", "position", "extra", "invalid")


def _column(name: str) -> str:
    return f"{name}_id" if name in (*_KEYED, "step") else name


_COLUMNS = [*_BOOKKEEPING, *map(_column, _SINGLE)]


@dataclass(slots=True)
class StoredRow:
    id: int
    ref: str
    version: int
    deleted: bool
    cells: Cells  # with `position`, so that a move is logged and undone like any other change


def load(catalogue: Catalogue, rows: QuerySet[Deviation]) -> list[StoredRow]:
    """In the order of `rows`."""
    ids = list(rows.values_list("id", flat=True))
    loaded = load_by_id(catalogue, ids)
    return [loaded[row_id] for row_id in ids]


def load_by_id(catalogue: Catalogue, ids: Collection[int]) -> dict[int, StoredRow]:
    """Deleted rows too. Ids of other projects are left out."""
    keys, loaded = catalogue.keys, {}
    stored = bulk.select(Deviation, ["id", *_COLUMNS], "id", ids)
    for row_id, project_id, ref, version, deleted, position, extra, invalid, *values in stored:
        if project_id != catalogue.project.pk:
            continue
        cells: Cells = dict(zip(_SINGLE, values, strict=True), position=position, psfs=[], mitigations=[])
        cells["single_point_failure"] = bool(cells["single_point_failure"])
        for name in _KEYED:
            cells[name] = keys[name].get(cells[name])
        if extra != "{}":
            cells.update((EXTRA + name, text) for name, text in json.loads(extra).items())
        if invalid != "{}":
            cells.update(json.loads(invalid))
        loaded[row_id] = StoredRow(row_id, ref, version, bool(deleted), cells)
    for name, (model, column) in _LINKS.items():
        for row_id, target in bulk.select(model, ["deviation_id", column], "deviation_id", loaded, order="id"):
            listed = loaded[row_id].cells[name]
            if not is_invalid(listed):  # it may have become so between the two reads
                listed.append(keys["psfs"].get(target) if name == "psfs" else target)
    return loaded


def load_inputs(catalogue: Catalogue, ids: Collection[int]) -> dict[int, tuple[int | None, Row]]:
    """Each row's step and what `engine_row` would make of it, in far less time than by way of its cells."""
    heps, severities, classes = (catalogue.keys[name] for name in _KEYED)
    numbers = [
        "probability",
        "psf_value",
        "precondition_rate",
        "severity_ratio",
        "residual_risk",
        "residual_risk_general",
    ]
    columns = ["id", "step_id", *map(_column, _KEYED), "analysis", "single_point_failure", "invalid", *numbers]
    psfs = _linked("psfs", ids, catalogue.keys["psfs"])
    mitigations = _linked("mitigations", ids, catalogue.mitigations)
    return {
        row_id: (
            step,
            Row(
                hep=heps.get(hep),
                severity=severities.get(severity),
                likelihood_class=classes.get(likelihood_class),
                analysis=analysis,
                single_point_failure=bool(is_single_point),
                invalid=() if invalid == "{}" else json.loads(invalid).keys() - {"step"},
                probability=typed[0],
                psf_value=typed[1],
                precondition_rate=typed[2],
                severity_ratio=typed[3],
                residual_risk=typed[4],
                residual_risk_general=typed[5],
                psfs=psfs.get(row_id, ()),
                mitigations=mitigations.get(row_id, ()),
            ),
        )
        for row_id, step, hep, severity, likelihood_class, analysis, is_single_point, invalid, *typed in bulk.select(
            Deviation, columns, "id", ids
        )
    }


def _linked(name: str, ids: Collection[int], targets: Mapping[int, Any]) -> dict[int, list[Any]]:
    model, column = _LINKS[name]
    linked = defaultdict(list)
    for row_id, target in bulk.select(model, ["deviation_id", column], "deviation_id", ids, order="id"):
        linked[row_id].append(targets[target])
    return linked


def insert(catalogue: Catalogue, rows: Sequence[StoredRow]) -> None:
    """Gives each row its id."""
    ids = _ids_of_keys(catalogue)
    highest = Deviation.objects.aggregate(id=Max("id"))["id"] or 0
    bulk.insert(Deviation, _COLUMNS, [_values(catalogue, ids, row) for row in rows])
    added = dict(Deviation.objects.filter(id__gt=highest, project=catalogue.project).values_list("ref", "id"))
    for row in rows:
        row.id = added[row.ref]
    for name in _LINKS:
        _link(ids, name, rows)


def update(catalogue: Catalogue, rows: Sequence[StoredRow], changed_fields: Collection[str]) -> None:
    ids = _ids_of_keys(catalogue)
    bulk.insert(Deviation, ["id", *_COLUMNS], [[row.id, *_values(catalogue, ids, row)] for row in rows], replace=True)
    for name, (model, _) in _LINKS.items():
        if name in changed_fields:
            for part in bulk.in_parts([row.id for row in rows]):
                model.objects.filter(deviation__in=part).delete()
            _link(ids, name, rows)


def _ids_of_keys(catalogue: Catalogue) -> dict[str, dict[str, int]]:
    return {field: {key: record_id for record_id, key in keys.items()} for field, keys in catalogue.keys.items()}


def _values(catalogue: Catalogue, ids: dict[str, dict[str, int]], row: StoredRow) -> list[Any]:
    invalid = {name: value for name, value in row.cells.items() if is_invalid(value)}
    extra = {name.removeprefix(EXTRA): text for name, text in row.cells.items() if name.startswith(EXTRA) and text}
    values = [catalogue.project.pk, row.ref, row.version, row.deleted, row.cells["position"]]
    values += [json.dumps(extra), json.dumps(invalid)]
    for name in _SINGLE:
        value = FIELDS[name].blank if name in invalid else row.cells[name]
        values.append(ids[name][value] if name in _KEYED and value is not None else value)
    return values


def _link(ids: dict[str, dict[str, int]], name: str, rows: Sequence[StoredRow]) -> None:
    model, column = _LINKS[name]
    links = [
        (row.id, ids["psfs"][item] if name == "psfs" else item)
        for row in rows
        if not is_invalid(row.cells[name])
        for item in row.cells[name]
    ]
    bulk.insert(model, ["deviation_id", column], links)
