"""The pages that list and edit library entries, mitigations, procedures, steps and own columns."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from hazop_app.formats.cells import fold
from hazop_app.models import Column, GuideWord, Hep, Mitigation, Procedure, Project, Psf, Record, Step
from hazop_app.services import records
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing
from hazop_app.services.errors import ConflictError
from hazop_app.views.access import in_project, project_page
from hazop_app.views.forms import errors_on, form_for, posted
from risk_engine import tables

_ROWS_SHOWN = 50


@dataclass(frozen=True)
class Kind:
    model: type[Record]
    tab: str
    row_filter: str  # the worksheet's query parameter
    has_listing: bool = True

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)


_KINDS = {
    "heps": Kind(Hep, "library", "hep"),
    "psfs": Kind(Psf, "library", "psf"),
    "guide-words": Kind(GuideWord, "library", "guide_word"),
    "mitigations": Kind(Mitigation, "mitigations", "mitigation"),
    "procedures": Kind(Procedure, "procedures", "procedure", has_listing=False),
    "steps": Kind(Step, "procedures", "step", has_listing=False),
    "columns": Kind(Column, "settings", "", has_listing=False),
}


@in_project
def listing(request: HttpRequest, project: Project, kind: str) -> HttpResponse:
    if kind not in _KINDS or not _KINDS[kind].has_listing:
        raise Http404
    model, search = _KINDS[kind].model, request.GET.get("search", "")
    counts = records.usage_counts(project, model)
    found = [
        (record, counts.get(record.pk, 0))
        for record in model.of(project)
        if _matches(search, *record.snapshot().values())
    ]
    context = {"kind": kind, "noun": _KINDS[kind].noun, "records": found, "search": search}
    return project_page(request, project, f"records/{kind}.html", _KINDS[kind].tab, **context)


@in_project
def causes(request: HttpRequest, project: Project) -> HttpResponse:
    search = request.GET.get("search", "")
    groups = [
        group | {"causes": [cause for cause in group["causes"] if _matches(search, cause)]}
        for group in tables.read_yaml("causes")
    ]
    return project_page(request, project, "records/causes.html", "library", kind="causes", groups=groups, search=search)


@in_project
def edit(request: HttpRequest, project: Project, kind: str, record_id: int | None = None) -> HttpResponse:
    if kind not in _KINDS:
        raise Http404
    spec = _KINDS[kind]
    record = None if record_id is None else get_object_or_404(spec.model.of(project), pk=record_id)
    back = reverse("records", args=[project.pk, kind]) if spec.has_listing else reverse(spec.tab, args=[project.pk])
    if record and "delete" in request.POST:
        return _delete(request, project, record, back)
    form = _form(request, project, spec.model, record)
    if form.is_valid():
        with errors_on(form):
            with editing(request.user, project) as change:
                if record:
                    saved = records.update(change, record, form.cleaned_data)
                else:
                    saved = records.create(change, spec.model, form.cleaned_data)
            messages.success(request, f"“{saved.name}” has been saved.")
            return redirect(back)
    context: dict[str, Any] = {"form": form, "record": record, "noun": spec.noun, "back": back}
    if record:
        using = records.rows_using(record).select_related("assessment")
        context |= {"rows": using[:_ROWS_SHOWN], "row_count": using.count(), "criteria": Catalogue(project).criteria}
        value = record.name if spec.model is GuideWord else getattr(record, "key", record.pk)
        context["row_filter"] = {spec.row_filter: value} if spec.row_filter else None
    return project_page(request, project, "records/edit.html", spec.tab, **context)


def _form(request: HttpRequest, project: Project, model: type[Record], record: Record | None) -> forms.Form:
    names = [name for name in model.EDITABLE if name not in ("key", "position", "checked_against")]
    form = form_for(model, names, posted(request), initial=record.snapshot() if record else {})
    if model is Step:
        form.fields["procedure"] = forms.ModelChoiceField(Procedure.of(project), empty_label=None)
    form.fields["name"].widget.attrs["autofocus"] = True
    return form


def _delete(request: HttpRequest, project: Project, record: Record, back: str) -> HttpResponse:
    try:
        with editing(request.user, project) as change:
            records.delete(change, record)
    except ConflictError as error:
        messages.error(request, str(error))
        return redirect(request.path)
    undo = reverse("undo", args=[project.pk, change.batch])
    messages.success(request, f"“{record.name}” has been deleted.", extra_tags=undo)
    return redirect(back)


def _matches(search: str, *values: object) -> bool:
    text = fold(" ".join(value for value in values if isinstance(value, str)))
    return all(word in text for word in fold(search).split())
