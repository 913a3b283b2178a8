"""Making a project's library, criteria and other records those by which a file was read."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, cast

from hazop_app.formats.cells import fold
from hazop_app.formats.study import Frame
from hazop_app.models import (
    Column,
    GuideWord,
    Hep,
    LikelihoodClass,
    Mitigation,
    Procedure,
    Project,
    Psf,
    Record,
    ReportAsset,
    Severity,
)
from hazop_app.services import analyses, procedures, projects, record_store, report_assets
from hazop_app.services.editing import Edit
from hazop_app.services.errors import InvalidError
from risk_engine.spelling import quote


def take_frame(edit: Edit, present: Frame, wanted: Frame) -> None:
    """No row uses an entry that `wanted` lacks: the reading has seen to that."""
    if (wanted.library.heps, wanted.library.psfs) != (present.library.heps, present.library.psfs):
        _replace(edit, Hep, "key", [asdict(item) for item in wanted.library.heps.values()])
        _replace(edit, Psf, "key", [asdict(item) for item in wanted.library.psfs.values()])
    if asdict(wanted.criteria) != asdict(present.criteria):
        severities = [asdict(item) | {"position": place} for place, item in enumerate(wanted.criteria.severities, 1)]
        _replace(edit, Severity, "key", severities)
        _replace(edit, LikelihoodClass, "key", [asdict(item) for item in wanted.criteria.likelihood_classes])
        with naming("the criteria"):
            projects.update(edit, {name: getattr(wanted.criteria, name) for name in Project.CRITERIA})
    analyses.put_all(edit, {name: result.definition for name, result in wanted.library.analyses.items()})
    for key, mitigation in wanted.mitigations.items():
        if mitigation != present.mitigations.get(key):
            _put(edit, Mitigation, edit.catalogue.named(Mitigation, key), asdict(mitigation))


def take_archive(edit: Edit, archive: Frame, *, is_copy: bool) -> None:
    """What only an archive holds. A copy takes the archive's details too, but keeps the name that it was given."""
    catalogue = edit.catalogue
    known = {fold(item.name) for item in catalogue.live(Procedure)}
    for entry in archive.procedures:
        if fold(entry.name) not in known:
            procedure = _put(edit, Procedure, None, {"name": entry.name, "description": entry.description})
            with naming(f"the steps of {quote(entry.name)}"):
                procedures.add_steps(edit, cast(Procedure, procedure), entry.steps)
    for name in archive.own_columns:
        if not catalogue.named(Column, name):
            _put(edit, Column, None, {"name": name})
    if is_copy:
        _replace(edit, GuideWord, "name", [asdict(word) for word in archive.guide_words])
        with naming("the project's details"):
            projects.update(
                edit, {name: text for name, text in asdict(archive.details).items() if text and name != "name"}
            )
        edit.project.statistics = dict(archive.statistics)
        edit.project.last_ref = max(edit.project.last_ref, archive.last_ref)
        if archive.logo:
            report_assets.put(edit, ReportAsset.Kind.LOGO, "logo.png", archive.logo)


def _replace(edit: Edit, model: type[Record], identity: str, listed: Sequence[Mapping[str, Any]]) -> None:
    existing = {getattr(record, identity): record for record in model.of(edit.project)}
    wanted = {values[identity]: values for values in listed}
    for key, record in existing.items():
        if key not in wanted:
            record_store.set_deleted(edit, record, True)
    renamed = [record for key, record in existing.items() if key in wanted and wanted[key]["name"] != record.name]
    record_store.free_names(edit, renamed)
    for key, values in wanted.items():
        found = existing.get(key)
        if found is None or any(getattr(found, name) != value for name, value in values.items()):
            _put(edit, model, found, values)


def _put(edit: Edit, model: type[Record], record: Record | None, values: Mapping[str, Any]) -> Record:
    with naming(f"the {model._meta.verbose_name} {quote(values['name'])}"):
        return record_store.update(edit, record, values) if record else record_store.create(edit, model, values)


@contextmanager
def naming(what: str) -> Iterator[None]:
    try:
        yield
    except InvalidError as error:
        raise InvalidError.of("file", f"In {what} of the file, {', '.join(error.errors)}: {error}") from None
