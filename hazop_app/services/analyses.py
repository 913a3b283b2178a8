"""Adding, changing, renaming and deleting analyses."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from hazop_app.models import Analysis, Deviation
from hazop_app.services import analysis_results, arguments, record_store, records, row_store, rows
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.errors import ConflictError, InvalidError, NotFoundError
from risk_engine import AnalysisError
from risk_engine.analyses import links
from risk_engine.result import Definition
from risk_engine.spelling import quote


def version_of(record: Analysis) -> str:
    return hashlib.sha256(f"{record.name}/{record.definition}".encode()).hexdigest()[:16]


def create(edit: Edit, name: Any, definition: Definition) -> Analysis:
    record = record_store.create(edit, Analysis, _values(name, definition))
    edit.calculate_analyses()
    return current(edit.catalogue, record.pk)


def update(edit: Edit, record_id: int, name: Any, definition: Definition, version: str = "") -> Analysis:
    """`version` is the one that the writer saw. A new name is followed by all that links to it."""
    record = current(edit.catalogue, record_id)
    if version and version != version_of(record):
        raise ConflictError(f"Someone has changed {quote(record.name)} since you opened it.")
    old = record.name
    using = row_store.load(edit.catalogue, Deviation.objects.filter(record.row_filter(), project=edit.project))
    record_store.update(edit, record, _values(name, definition))
    if record.name != old:
        for other in edit.catalogue.with_deleted(Analysis):
            if old in links.uses(theirs := other.read_definition()):
                record_store.update(edit, other, {"definition": _as_text(links.renamed(theirs, old, record.name))})
        arguments.follow_rename(edit, old, record.name)
        rows.write(
            edit, [(row, {"analysis": links.relinked(row.cells["analysis"], old, record.name)}) for row in using]
        )
    edit.calculate_analyses()
    return current(edit.catalogue, record_id)


def put_all(edit: Edit, definitions: Mapping[str, Definition]) -> dict[str, int]:
    """From a file. One with the name of a present one replaces it."""
    counts = dict.fromkeys(["created", "updated", "unchanged"], 0)
    present = {record.name: record for record in edit.catalogue.live(Analysis)}
    try:
        for name, definition in definitions.items():
            values = _values(name, definition)
            if name not in present:
                counts["created"] += 1
                record_store.create(edit, Analysis, values)
            else:
                counts["unchanged" if values["definition"] == present[name].definition else "updated"] += 1
                record_store.update(edit, present[name], values)
    except InvalidError as error:
        raise InvalidError.of("file", f"In the analysis {quote(name)}: {error}") from None
    try:
        edit.calculate_analyses()
    except InvalidError as error:
        places = " ".join(
            f"{path}: {texts[0]}".removeprefix("non_field_errors: ") for path, texts in error.errors.items()
        )
        raise InvalidError.of("file", places) from None
    return counts


def delete(edit: Edit, record_id: int) -> None:
    record = current(edit.catalogue, record_id)
    if users := [name for name, result in edit.catalogue.library.analyses.items() if record.name in result.uses]:
        raise ConflictError(
            f"{quote(record.name)} cannot be deleted while {', '.join(map(quote, users[:10]))} uses it."
        )
    records.delete(edit, record)


def current(catalogue: Catalogue, record_id: int) -> Analysis:
    found = next((record for record in catalogue.live(Analysis) if record.pk == record_id), None)
    if found is None:
        raise NotFoundError("There is no such analysis.")
    return found


def _values(name: Any, definition: Any) -> dict[str, str]:
    name = " ".join(name.split()) if isinstance(name, str) else name
    try:
        links.check_name(name)
    except AnalysisError as error:
        raise analysis_results.refusal(error, error.analysis) from None
    if not isinstance(definition, dict):
        raise InvalidError.of("method", "A mapping of a method and its inputs is needed.")
    return {"name": name, "definition": _as_text(definition)}


def _as_text(definition: Definition) -> str:
    return json.dumps({name: value for name, value in definition.items() if value is not None})
