"""Starting an import or an export, and the work that a worker then does."""

import io
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.utils import timezone

from hazop_app.formats.analysis_files import holds_analyses, read_analysis_files
from hazop_app.formats.gsn_files import holds_argument, read_gsn
from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.files import Reading, read_worksheet
from hazop_app.models import Job, JobFile, Project, ReportAsset, Revision, Role
from hazop_app.reports.exporting import export
from hazop_app.reports.options import FORMATS, Options
from hazop_app.services import analyses, arguments, imports, jobs, report_assets, revisions, studies
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing, require_role
from hazop_app.services.errors import InvalidError

_MOST_PROBLEMS = 10_000


def holds_a_model(content: bytes) -> bool:
    return holds_analyses(content) or holds_argument(content)


def start_import(
    user: Any, project: Project, name: str, content: bytes, choices: Choices, *, is_preview: bool = False
) -> Job:
    require_role(user, project, Role.EDITOR)
    return jobs.create(
        user, project, Job.Kind.IMPORT, name, {"choices": asdict(choices), "is_preview": is_preview}, content
    )


def start_import_of_several(
    user: Any, project: Project, files: Sequence[tuple[str, bytes]], *, is_preview: bool = False
) -> Job:
    """Such as one Open-PSA model, or an argument's modules. The job's file holds one after the other."""
    require_role(user, project, Role.EDITOR)
    if other := next((name for name, content in files if not holds_a_model(content)), None):
        raise InvalidError.of(
            "file", f"Only files of analyses or of an argument can be imported together, and {other} is none."
        )
    if len(dict(files)) < len(files):
        raise InvalidError.of("file", "Two of the files have one name.")
    options = {"choices": {}, "is_preview": is_preview, "parts": [(name, len(content)) for name, content in files]}
    return jobs.create(
        user, project, Job.Kind.IMPORT, ", ".join(dict(files))[:255], options, b"".join(dict(files).values())
    )


def start_export(
    user: Any,
    project: Project,
    options: Options,
    row_ids: Sequence[int] | None = None,
    chosen_by: str = "",
    revision: Revision | None = None,
) -> Job:
    if revision and row_ids is not None:
        raise InvalidError.of("revision", "A revision is exported whole, so it cannot follow a filter.")
    if options.format == "archive" and row_ids is not None:
        raise InvalidError.of("format", "An archive holds the whole project, so it cannot follow a filter.")
    stem = "-".join(re.findall(r"\w+", project.name))[:80] or "project"
    state = f"revision-{revision.number}" if revision else f"{timezone.localdate():%Y-%m-%d}"
    name = f"{stem}-{state}.{FORMATS[options.format].extension}"
    chosen = {"format": options.format, "paper": options.paper, "sections": options.sections}
    which = {"rows": row_ids, "chosen_by": chosen_by, "revision": revision and revision.pk}
    return jobs.create(user, project, Job.Kind.EXPORT, name, chosen | which)


def work(run: jobs.Run) -> None:
    require_role(run.job.user, run.job.project, Role.VIEWER)
    (_import if run.job.kind == Job.Kind.IMPORT else _export)(run)


def _import(run: jobs.Run) -> None:
    job, choices = run.job, Choices(**run.job.options["choices"])
    content, catalogue = bytes(job.file.content), Catalogue(job.project)
    run.progress(0.1)
    if holds_a_model(content):
        whole = io.BytesIO(content)
        files = {name: whole.read(size) for name, size in job.options.get("parts", [(job.name, -1)])}
        _import_models(run, files, choices.encoding)
        return
    # Read before the project is locked, so that editors wait only for the writing.
    destination = imports.destination_of(catalogue)
    reading = read_worksheet(content, destination, choices)
    if job.options["is_preview"]:
        run.finish(_outcome(reading, imports.plan(catalogue, reading, choices)))
        return
    reading.require_complete()
    run.progress(0.5)
    with transaction.atomic():
        with editing(job.user, job.project, batch=job.pk) as edit:
            if (now := imports.destination_of(edit.catalogue)) != destination:
                destination, reading = now, read_worksheet(content, now, choices)
                reading.require_complete()
            plan = imports.apply(edit, destination, reading, choices)
        run.finish(_outcome(reading, plan) | {"batch": str(edit.batch) if edit.has_changes else None})
        JobFile.objects.filter(job=job).only("pk").delete()


def _import_models(run: jobs.Run, files: dict[str, bytes], encoding: str) -> None:
    """Analyses and arguments, about whose reading there is nothing to choose."""
    job, is_preview = run.job, run.job.options["is_preview"]
    of_analyses = {name: content for name, content in files.items() if holds_analyses(content)}
    if of_analyses and len(of_analyses) < len(files):
        raise InvalidError.of("file", "Import the analyses and the arguments one after the other.")
    definitions = {name: item for name, (item, _) in read_analysis_files(of_analyses, encoding).items()}
    read = [] if of_analyses else read_gsn(files, encoding)
    with transaction.atomic():
        with transaction.atomic():
            with editing(job.user, job.project, batch=job.pk) as edit:
                result: dict[str, Any] = (
                    arguments.put_files(edit, read)
                    if read
                    else {**analyses.put_all(edit, definitions), "analyses": list(definitions), "problems": []}
                )
            transaction.set_rollback(is_preview)
        batch = str(edit.batch) if edit.has_changes and not is_preview else None
        run.finish(result | {"batch": batch, "problem_count": len(result["problems"])})
        JobFile.objects.filter(job=job).only("pk").delete()


def _outcome(reading: Reading, plan: imports.Plan) -> dict[str, Any]:
    layout, problems = reading.layout, plan.problems + reading.problems
    return plan.counts | {
        "sheet": reading.sheet.name,
        "header_row": layout.top + 1,
        "header_rows": layout.height,
        "columns": [{"column": item.letter, "heading": item.heading, "field": item.target} for item in layout.columns],
        "differences": [{"ref": row.ref, "fields": list(cells)} for row, cells in plan.changed[:_MOST_PROBLEMS]],
        "problem_count": len(problems),
        "problems": [asdict(problem) for problem in problems[:_MOST_PROBLEMS]],
    }


def _export(run: jobs.Run) -> None:
    job, chosen = run.job, run.job.options
    revision = job.project.revisions.filter(pk=chosen["revision"]).first()
    study = (
        revisions.study_of(revision)
        if revision
        else studies.study_of(job.project_id, chosen["rows"], chosen["chosen_by"])
    )
    run.progress(0.1)
    font = report_assets.content_of(job.project, ReportAsset.Kind.FONT) if chosen["format"] in ("pdf", "docx") else b""
    options = Options(format=chosen["format"], paper=chosen["paper"], sections=tuple(chosen["sections"]), font=font)
    if revision and options.format == "archive":
        content, warnings = revisions.content_of(revision), list[str]()
    else:
        content, warnings = export(study, options, lambda share: run.progress(0.1 + 0.85 * share))
    with transaction.atomic():
        run.finish({"rows": len(study.rows), "bytes": len(content), "warnings": warnings})
        JobFile.objects.create(job=job, content=content)
