"""The pages that list and edit library entries, mitigations, actions, meetings and other records."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from hazop_app.formats.cells import fold
from hazop_app.models import (
    Action,
    Column,
    GuideWord,
    Hep,
    Meeting,
    Mitigation,
    Procedure,
    Project,
    Psf,
    Record,
    Step,
)
from hazop_app.services import history, records
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing
from hazop_app.services.errors import ConflictError
from hazop_app.views.access import in_project, project_page
from hazop_app.views.forms import errors_on, form_for, own_changes, posted, remember_shown
from hazop_app.views.record_fields import BranchesField, RefsField
from risk_engine import tables

_ROWS_SHOWN = 50
_CHANGES_SHOWN = 20


@dataclass(frozen=True)
class Kind:
    model: type[Record]
    tab: str  # the page that lists it
    row_filter: str  # the worksheet's query parameter
    has_listing: bool = False  # here, and not on a page with a view of its own

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)


_KINDS = {
    "heps": Kind(Hep, "heps", "hep", has_listing=True),
    "psfs": Kind(Psf, "psfs", "psf", has_listing=True),
    "guide-words": Kind(GuideWord, "guide-words", "guide_word", has_listing=True),
    "meetings": Kind(Meeting, "meetings", "", has_listing=True),
    "actions": Kind(Action, "actions", ""),
    "mitigations": Kind(Mitigation, "mitigations", "mitigation"),
    "procedures": Kind(Procedure, "procedures", "procedure"),
    "steps": Kind(Step, "procedures", "step"),
    "columns": Kind(Column, "settings", ""),
}


@in_project
def listing(request: HttpRequest, project: Project, kind: str) -> HttpResponse:
    if kind not in _KINDS or not _KINDS[kind].has_listing:
        raise Http404
    model, search = _KINDS[kind].model, request.GET.get("search", "")
    counts = {} if model is Meeting else records.usage_counts(project, model)
    found = [
        (record, counts.get(record.pk, 0))
        for record in model.of(project)
        if matches(search, *record.snapshot().values())
    ]
    context = {"kind": kind, "noun": _KINDS[kind].noun, "records": found, "search": search}
    return project_page(request, project, f"records/{kind}.html", _KINDS[kind].tab, **context)


@in_project
def causes(request: HttpRequest, project: Project) -> HttpResponse:
    search = request.GET.get("search", "")
    groups = [
        group | {"causes": [cause for cause in group["causes"] if matches(search, cause)]}
        for group in tables.read_yaml("causes")
    ]
    return project_page(request, project, "records/causes.html", "causes", kind="causes", groups=groups, search=search)


@in_project
def edit(request: HttpRequest, project: Project, kind: str, record_id: int | None = None) -> HttpResponse:
    if kind not in _KINDS:
        raise Http404
    spec = _KINDS[kind]
    record = None if record_id is None else get_object_or_404(spec.model.of(project), pk=record_id)
    back = reverse("records", args=[project.pk, spec.tab])
    back += f"?procedure={getattr(record, 'procedure_id', record.pk)}" if isinstance(record, Procedure | Step) else ""
    if record and "delete" in request.POST:
        return _delete(request, project, record, back)
    form = _form(request, project, spec.model, record)
    if form.is_valid():
        with errors_on(form):
            with editing(request.user, project) as change:
                if record:
                    present = records.current(change, record).snapshot()
                    saved = records.update(change, record, own_changes(form, present))
                else:
                    saved = records.create(change, spec.model, form.cleaned_data)
            messages.success(request, f"“{saved.name}” has been saved.")
            return redirect(back)
    context: dict[str, Any] = {"form": form, "record": record, "noun": spec.noun, "back": back}
    if spec.model is Action:
        context["owners"] = project.memberships.values_list("user__username", flat=True)
    if record:
        changes = project.changes.filter(kind=record.log_name(), object_id=record.pk).select_related("user")
        context["history"] = history.in_words(Catalogue(project), changes.order_by("-number")[:_CHANGES_SHOWN])
    if record and not isinstance(record, Action | Meeting):
        using = records.rows_using(record).select_related("assessment")
        context |= {"rows": using[:_ROWS_SHOWN], "row_count": using.count(), "criteria": Catalogue(project).criteria}
        value = record.name if spec.model is GuideWord else getattr(record, "key", record.pk)
        context["row_filter"] = {spec.row_filter: value} if spec.row_filter else None
    return project_page(request, project, "records/edit.html", spec.tab, **context)


def _form(request: HttpRequest, project: Project, model: type[Record], record: Record | None) -> forms.Form:
    names = [name for name in model.EDITABLE if name not in ("key", "position", "checked_against")]
    form = form_for(model, names, posted(request), initial=record.snapshot() if record else _defaults(request))
    if model is Step:
        form.fields["procedure"] = forms.ModelChoiceField(Procedure.of(project), empty_label=None)
        form.fields["branches"] = BranchesField(Catalogue(project), record)
    if model is Action:
        form.fields["name"].label = "What is to be done"
        form.fields["owner"].widget.attrs["list"] = "owners"
        form.fields["refs"] = RefsField(project, label="Rows", required=False, help_text="Their refs, between commas.")
        offered = Mitigation.objects.filter(Q(deleted=False) | Q(pk=form.initial.get("mitigation")), project=project)
        form.fields["mitigation"] = forms.ModelChoiceField(
            offered, empty_label="None", required=False, label="Mitigation that it puts in place"
        )
    form.fields["name"].widget.attrs["autofocus"] = True
    if record:
        remember_shown(form)
    return form


def _defaults(request: HttpRequest) -> dict[str, Any]:
    return {"refs": request.GET.getlist("ref"), "date": timezone.localdate()}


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


def matches(search: str, *values: object) -> bool:
    text = fold(" ".join(value for value in values if isinstance(value, str)))
    return all(word in text for word in fold(search).split())
