"""Adding, changing and importing arguments."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

from hazop_app.formats import argument as gsn
from hazop_app.formats import gsn_files
from hazop_app.formats.named_rows import distinct_names
from hazop_app.formats.reading.sheet import Problem
from hazop_app.models import Action, Argument, Deviation
from hazop_app.models.argument import content_of
from hazop_app.safety_case.structure import Structure
from hazop_app.services import record_store, records
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.errors import ConflictError, InvalidError
from risk_engine.spelling import quote


def version_of(record: Argument) -> str:
    return hashlib.sha256(f"{record.name}/{record.content}".encode()).hexdigest()[:16]


def names_of_cited(catalogue: Catalogue) -> dict[str, dict[int, str]]:
    """For procedures and for actions, the name by which a study knows each id."""
    listed: dict[str, Any] = {
        "procedure": [procedure for procedure, _ in catalogue.outline],
        "action": catalogue.live(Action),
    }
    return {
        kind: dict(zip((item.pk for item in items), distinct_names([item.name for item in items]), strict=True))
        for kind, items in listed.items()
    }


def by_name(catalogue: Catalogue, argument: gsn.Argument) -> gsn.Argument:
    return argument.citing(names_of_cited(catalogue))


def by_id(catalogue: Catalogue, argument: gsn.Argument) -> gsn.Argument:
    return argument.citing(
        {kind: {name: pk for pk, name in names.items()} for kind, names in names_of_cited(catalogue).items()}
    )


def save(edit: Edit, record: Argument | None, values: Mapping[str, Any], version: str = "") -> Argument:
    """`values` are an argument's. What its new evidence cites must exist."""
    try:
        argument = gsn.read_argument(values)
    except gsn.ArgumentError as error:
        raise InvalidError.of(error.path or "non_field_errors", error.message) from None
    record = record and records.current(edit, record)
    if record and version not in ("", version_of(record)):
        raise ConflictError(f"Someone has changed {quote(record.name)} since you opened it.")
    earlier = [node.evidence for node in record.read().nodes.values()] if record else []
    for key, node in argument.nodes.items():
        if node.evidence and node.evidence not in earlier and (missing := _missing(edit.catalogue, node.evidence)):
            raise InvalidError.of(f"nodes.{key}.evidence", f"This project has no {missing}.")
    return _stored(edit, record, argument)


def _stored(edit: Edit, record: Argument | None, argument: gsn.Argument) -> Argument:
    values = {"name": argument.name, "content": content_of(argument)}
    return record_store.update(edit, record, values) if record else record_store.create(edit, Argument, values)


def _missing(catalogue: Catalogue, evidence: gsn.Evidence) -> str:
    if evidence.kind == "rows":
        known = set(Deviation.objects.filter(project=catalogue.project).values_list("ref", flat=True))
        return next((f"row {quote(ref)}" for ref in evidence.refs if ref not in known), "")
    tables: dict[str, Any] = {**names_of_cited(catalogue), "analysis": catalogue.library.analyses}
    return (
        f"such {evidence.kind}"
        if evidence.kind in tables and getattr(evidence, evidence.kind) not in tables[evidence.kind]
        else ""
    )


def put(edit: Edit, argument: gsn.Argument) -> Argument:
    """One whose evidence goes by name. It replaces its namesake."""
    return _stored(edit, edit.catalogue.named(Argument, argument.name), by_id(edit.catalogue, argument))


def put_files(edit: Edit, arguments: list[gsn.Argument]) -> dict[str, Any]:
    """Modules join into one argument, in whichever order they come."""
    counts, problems, ids = dict.fromkeys(["created", "updated", "unchanged"], 0), [], []
    for given in arguments:
        change = edit.project.last_change
        present = {record: by_name(edit.catalogue, record.read()) for record in edit.catalogue.live(Argument)}
        whole = next((item for item in present.values() if _uses(item, given) or _is_index_of(given, item)), None)
        argument = gsn_files.joined(whole, given) if whole else given
        # A module that came before the file that uses it has been an argument of its own until now.
        while module := next((record for record, item in present.items() if _lacks(argument, item)), None):
            argument = gsn_files.joined(argument, present.pop(module))
            records.delete(edit, module)
        for earlier in present.values():
            if earlier.name == argument.name:
                argument = _with_evidence_of(earlier, argument)
        is_new = not edit.catalogue.named(Argument, argument.name)
        ids.append(put(edit, argument).pk)
        counts["created" if is_new else "updated" if edit.project.last_change != change else "unchanged"] += 1
        problems += [Problem(kind="warning", message=text) for text in _doubts(edit.catalogue, argument)]
    return counts | {"arguments": ids, "problems": [vars(problem) for problem in problems]}


def _uses(whole: gsn.Argument, part: gsn.Argument) -> bool:
    """Whether the files of `part` are used by `whole`, or by each other."""
    used = set(gsn_files.files_used(whole))
    return bool(used & part.modules.keys()) and part.modules.keys() <= used | set(gsn_files.files_used(part))


def _lacks(whole: gsn.Argument, part: gsn.Argument) -> bool:
    return _uses(whole, part) and whole.modules.keys().isdisjoint(part.modules)


def _with_evidence_of(earlier: gsn.Argument, argument: gsn.Argument) -> gsn.Argument:
    """A solution that comes again in the same words, and cites nothing, keeps the evidence that it was given here."""
    nodes = dict(argument.nodes)
    for key, node in argument.nodes.items():
        if (old := earlier.nodes.get(key)) and (old.kind, old.text) == (node.kind, node.text) and not node.evidence:
            nodes[key] = node.changed(evidence=old.evidence)
    return argument.model_copy(update={"nodes": nodes})


def _is_index_of(given: gsn.Argument, present: gsn.Argument) -> bool:
    return (
        given.name == present.name
        and bool(gsn_files.files_used(given))
        and given.modules.keys() <= present.modules.keys()
    )


def _doubts(catalogue: Catalogue, argument: gsn.Argument) -> Iterator[str]:
    yield from (
        f"It uses {file}. Import that too." for file in gsn_files.files_used(argument) if file not in argument.modules
    )
    yield from (problem.text for problem in Structure(argument).problems)
    for key, node in by_id(catalogue, argument).nodes.items():
        if node.evidence and (missing := _missing(catalogue, node.evidence)):
            yield f"{key} cites evidence, but this project has no {missing}."


def follow_rename(edit: Edit, old: str, new: str) -> None:
    """Of an analysis."""
    for record in edit.catalogue.live(Argument):
        argument = record.read()
        names = {node.evidence.analysis: node.evidence.analysis for node in argument.nodes.values() if node.evidence}
        _stored(edit, record, argument.citing({"analysis": names | {old: new}}))
