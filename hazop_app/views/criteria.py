import hashlib
import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from hazop_app.formats.matrix_table import matrix_table
from hazop_app.models import Project
from hazop_app.services import criteria
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing
from hazop_app.services.errors import ConflictError
from hazop_app.views.access import in_project, project_page
from hazop_app.views.criteria_forms import CriteriaForms, merged
from hazop_app.views.forms import errors_on

_ROWS_SHOWN = 200


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    forms, action = CriteriaForms(project, None), request.POST.get("action")
    stored, clashes = forms.texts(), list[str]()
    if request.method == "POST":
        data, clashes = merged(forms, request.POST)
        forms = CriteriaForms(project, data)
    if action in ("ratios", "limits") and forms.is_valid():
        forms = _with_derived(project, forms, action)
    preview, seen = None, ""
    if forms.is_valid():
        with errors_on(forms.project):
            proposal = forms.proposal()
            preview = criteria.preview(request.user, project, proposal)
            # Only what was shown is saved: a later edit, here or by someone else, gets a new preview.
            seen = hashlib.sha256(repr((proposal, preview)).encode()).hexdigest()
            if action == "save" and request.POST.get("seen") == seen and not clashes:
                with editing(request.user, project) as edit:
                    if CriteriaForms(edit.project, None).texts() != stored:
                        raise ConflictError("Someone else has just changed the criteria. Preview your changes again.")
                    criteria.save(edit, proposal)
                undo = reverse("undo", args=[project.pk, edit.batch])
                messages.success(request, "The criteria have been saved.", extra_tags=undo * bool(edit.has_changes))
                return redirect("criteria", project.pk)
    present = Catalogue(project).criteria
    shown = preview.criteria if preview else present
    context: dict[str, Any] = {
        "forms": forms,
        "preview": preview,
        "seen": seen,
        "shown": json.dumps(stored),
        "clashes": clashes,
        "criteria": shown,
        "present": present,
        "action": action,
    }
    context |= {"matrix": matrix_table(shown, {}), "moved": preview.moved[:_ROWS_SHOWN] if preview else []}
    return project_page(request, project, "projects/criteria.html", "criteria", **context)


def _with_derived(project: Project, forms: CriteriaForms, action: str) -> CriteriaForms:
    try:
        derived = forms.derived_ratios() if action == "ratios" else forms.derived_limits()
    except ValueError as error:
        forms.project.add_error(None, str(error))
        return forms
    data: Any = forms.project.data.copy()  # type: ignore[attr-defined]
    for name, text in derived.items():
        data[name] = text
    return CriteriaForms(project, data)
