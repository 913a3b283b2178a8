"""The register of mitigations, the actions, and the review."""

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from hazop_app.formats.follow_up import OPEN_STATUSES
from hazop_app.models import Action, Deviation, Mitigation, Project
from hazop_app.reports.register import REMOVED_NOTE, register
from hazop_app.reports.review import review
from hazop_app.services import follow_up, studies
from hazop_app.services.catalogue import Catalogue
from hazop_app.views.access import in_project, project_page
from hazop_app.views.records import matches

_FINDINGS_SHOWN = 100  # of each check, until it is asked for alone


@in_project
def mitigations(request: HttpRequest, project: Project) -> HttpResponse:
    catalogue, search = Catalogue(project), request.GET.get("search", "")
    entries = [
        (record, entry)
        for entry in register(studies.study_of(project.pk))
        if (record := catalogue.named(Mitigation, entry.key)) and matches(search, *record.snapshot().values())
    ]
    entries.sort(key=lambda pair: -(pair[1].risk_removed or 0))
    context = {"kind": "mitigations", "noun": "mitigation", "records": entries, "search": search, "note": REMOVED_NOTE}
    return project_page(request, project, "records/mitigations.html", "mitigations", **context)


def _by_urgency(actions: QuerySet[Action]) -> list[Action]:
    by_date = actions.select_related("project").order_by(F("due_date").asc(nulls_last=True), "id")
    return sorted(by_date, key=lambda action: action.status not in OPEN_STATUSES)


@in_project
def actions(request: HttpRequest, project: Project) -> HttpResponse:
    search = request.GET.get("search", "")
    found = [item for item in _by_urgency(Action.of(project)) if matches(search, *item.snapshot().values())]
    context = {"kind": "actions", "noun": "action", "records": found, "search": search}
    return project_page(request, project, "records/actions.html", "actions", **context)


def my_actions(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/my_actions.html", {"records": _by_urgency(follow_up.actions_of(request.user))})


@in_project
def review_page(request: HttpRequest, project: Project) -> HttpResponse:
    study, alone = studies.study_of(project.pk), request.GET.get("check")
    checks = [(check, check.findings[: None if check.key == alone else _FINDINGS_SHOWN]) for check in review(study)]
    return project_page(request, project, "projects/review.html", "review", checks=checks, has_rows=bool(study.rows))


@in_project
def go_to_row(request: HttpRequest, project: Project) -> HttpResponse:
    """By its ref, which is all that actions and revisions know it by."""
    row = get_object_or_404(Deviation, project=project, ref=request.GET.get("ref", "").replace("\0", ""))
    return redirect(f"{reverse('history' if row.deleted else 'worksheet', args=[project.pk])}?row={row.pk}")
