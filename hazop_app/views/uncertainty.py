from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from hazop_app import diagrams
from hazop_app.formats import uncertainty as shown
from hazop_app.models import Project
from hazop_app.services import questions
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.errors import ConflictError
from hazop_app.views.access import in_project, project_page
from risk_engine.uncertainty.draws import USUAL_SAMPLES


class TrialsForm(forms.Form):
    samples = forms.IntegerField(label="Trials", min_value=100, max_value=questions.MOST_SAMPLES)
    seed = forms.IntegerField(min_value=0, max_value=2**53)


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    form, criteria = TrialsForm({"samples": USUAL_SAMPLES, "seed": 1} | request.GET.dict()), Catalogue(project).criteria
    context: dict[str, Any] = {"form": form}
    try:
        found = questions.of_uncertainty(request.user, project, **form.cleaned_data) if form.is_valid() else {}
    except ConflictError as error:
        found, context["error"] = {}, error
    if found and found["total"]:
        context |= {
            "basis": shown.basis(found, criteria),
            "total": shown.total_table(found, criteria),
            "doubts": shown.doubt_table(found, criteria),
            "levers": shown.lever_table(found, criteria),
            "drawings": [diagrams.draw(chart) for chart in shown.charts(found, criteria)],
        }
    return project_page(request, project, "projects/uncertainty.html", "uncertainty", found=found, **context)
