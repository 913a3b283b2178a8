"""The list of a project's analyses, and the page on which one is filled in."""

from itertools import count
from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import content_disposition_header

from hazop_app import diagrams
from hazop_app.formats.cells import analysis_links
from hazop_app.formats.wording import output_text
from hazop_app.models import Analysis, Deviation, Project, Role
from hazop_app.services import analyses, history, records
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing
from hazop_app.services.errors import ConflictError, InvalidError
from hazop_app.views.access import in_project, in_project_posted_by, project_page
from hazop_app.views.analysis_form import Form
from hazop_app.views.analysis_posting import posted_definition
from risk_engine import AnalysisError
from risk_engine.analyses import links
from risk_engine.analyses.evaluation import charts_of, update
from risk_engine.analyses.files import write_analyses
from risk_engine.analyses.method import Method
from risk_engine.analyses.shape import shape
from risk_engine.methods import METHODS
from risk_engine.result import Definition, split_link

_ROWS_SHOWN = 20
_CHANGES_SHOWN = 10


@in_project
def listing(request: HttpRequest, project: Project) -> HttpResponse:
    catalogue, rows = Catalogue(project), dict[str, int]()
    for link, number in (
        Deviation.of(project).exclude(analysis=None).order_by().values_list("analysis").annotate(Count("id"))
    ):
        name = split_link(link or "")[0]
        rows[name] = rows.get(name, 0) + number
    results = catalogue.library.analyses
    listed = [
        (record, result, METHODS[result.definition["method"]].TITLE, rows.get(record.name, 0))
        for record in catalogue.live(Analysis)
        if (result := results.get(record.name))
    ]
    methods = [(key, method.TITLE, method.PURPOSE) for key, method in METHODS.items()]
    return project_page(request, project, "analyses/list.html", "analyses", analyses=listed, methods=methods)


@in_project
def as_file(request: HttpRequest, project: Project) -> HttpResponse:
    text = write_analyses({record.name: record.read_definition() for record in Analysis.of(project)})
    headers = {"Content-Disposition": content_disposition_header(True, "analyses.yaml")}
    return HttpResponse(text, content_type="application/yaml; charset=utf-8", headers=headers)


@in_project
def by_name(request: HttpRequest, project: Project) -> HttpResponse:
    record = Catalogue(project).named(Analysis, request.GET.get("name", ""))
    if record is None:
        raise Http404
    return redirect("analysis", project.pk, record.pk)


@in_project_posted_by(Role.VIEWER)  # who may try other inputs, but not save them
def page(request: HttpRequest, project: Project, analysis_id: int | None = None) -> HttpResponse:
    catalogue, action = Catalogue(project), request.POST.get("action")
    record = None if analysis_id is None else get_object_or_404(Analysis.of(project), pk=analysis_id)
    name, definition = (record.name, record.read_definition()) if record else _start(request, catalogue)
    method, version = METHODS[definition["method"]], analyses.version_of(record) if record else ""
    context: dict[str, Any] = {"errors": {}, "is_unsaved": request.method == "POST" or not record}
    if request.method == "POST":
        name, definition = request.POST.get("name", ""), posted_definition(method, request.POST)
        seen, version = request.POST.get("version", ""), request.POST.get("version", "")
        try:
            if action in ("save", "delete"):
                return _write(request, project, record, name, None if action == "delete" else definition, seen)
        except InvalidError as error:
            context["errors"] = {
                path.removeprefix("non_field_errors"): texts[0] for path, texts in error.errors.items()
            }
        except ConflictError as error:
            is_overtaken = record is not None and action == "save" and seen != (version := analyses.version_of(record))
            context["errors"] = {
                "": f"{error}{' Their change is under History, below. Save again to replace it.' * is_overtaken}"
            }
    trial = _trial(catalogue, record, definition)
    context |= trial | {
        "errors": trial["errors"] | context["errors"],
        "name": name,
        "version": version,
        "record": record,
    }
    context |= {"blocks": Form(definition, _offered_links(catalogue, record)).blocks(shape(method), definition)}
    return project_page(
        request, project, "analyses/page.html", "analyses", **context | _about(catalogue, method, record)
    )


def _start(request: HttpRequest, catalogue: Catalogue) -> tuple[str, Definition]:
    """A new analysis, or a copy of one."""
    source = catalogue.library.analyses.get(request.GET.get("copy", ""))
    key = source.definition["method"] if source else request.GET.get("method", "")
    if key not in METHODS:
        raise Http404
    stem = request.GET["copy"][:90] if source else METHODS[key].TITLE
    name = next(name for number in count(1 + bool(source)) if not catalogue.named(Analysis, name := f"{stem} {number}"))
    return name, source.definition if source else {"method": key, **METHODS[key].START}


def _write(
    request: HttpRequest, project: Project, record: Analysis | None, name: str, definition: Definition | None, seen: str
) -> HttpResponse:
    """With no definition, it deletes."""
    with editing(request.user, project) as edit:
        if definition is not None:
            record = (
                analyses.update(edit, record.pk, name, definition, seen)
                if record
                else analyses.create(edit, name, definition)
            )
        elif record:
            analyses.delete(edit, record.pk)
    if record is None:
        raise Http404
    undo = reverse("undo", args=[project.pk, edit.batch]) * edit.has_changes
    messages.success(request, f"“{record.name}” has been {'saved' if definition else 'deleted'}.", extra_tags=undo)
    return redirect("analysis", project.pk, record.pk) if definition else redirect("analyses", project.pk)


def _trial(catalogue: Catalogue, record: Analysis | None, definition: Definition) -> dict[str, Any]:
    """What the definition gives, with nothing saved."""
    name, stored = record.name if record else "New analysis?", catalogue.library.analyses
    definitions = {key: result.definition for key, result in stored.items()} | {name: definition}
    known = {key: result for key, result in stored.items() if result.definition == definitions[key]}
    try:
        results = update(definitions, known, catalogue.criteria, name)
    except AnalysisError as error:
        return {
            "errors": error.errors
            if error.analysis == name
            else {"": f"Another analysis would no longer work. {error}"}
        }
    moved = [
        (key, stored[key].value, item.value)
        for key, item in results.items()
        if key in stored and item.value != stored[key].value
    ]
    drawings = [diagrams.draw(chart) for chart in charts_of(name, results, catalogue.criteria)]
    return {"errors": {}, "result": results[name], "drawings": drawings, "moved": moved}


def _offered_links(catalogue: Catalogue, record: Analysis | None) -> dict[str, list[tuple[str, str]]]:
    """None that would form a cycle, and no frequency for a probability."""
    library, own = catalogue.library, [record.name] if record else []
    barred = {*own, *links.dependants({name: result.definition for name, result in library.analyses.items()}, own)}
    offered: dict[str, list[tuple[str, str]]] = {"probability": [], "frequency": []}
    for link in analysis_links(library):
        if split_link(link)[0] not in barred and (output := library.output(link)):
            for kind in dict.fromkeys([output.kind, "frequency"]):
                offered[kind].append((link, f"From {link} ({output_text(output.value)})"))
    return offered


def _about(catalogue: Catalogue, method: type[Method], record: Analysis | None) -> dict[str, Any]:
    about = {"title": method.TITLE, "purpose": method.PURPOSE, "criteria": catalogue.criteria}
    if record is None:
        return about
    rows = records.rows_using(record).select_related("assessment")
    changes = catalogue.project.changes.filter(kind=record.log_name(), object_id=record.pk).select_related("user")
    return about | {
        "rows": rows[:_ROWS_SHOWN],
        "row_count": rows.count(),
        "users": [name for name, result in catalogue.library.analyses.items() if record.name in result.uses],
        "history": history.in_words(catalogue, changes.order_by("-number")[:_CHANGES_SHOWN]),
    }
