import math
from typing import Any

from django.http import HttpRequest, HttpResponse

from hazop_app.formats.matrix_table import matrix_table
from hazop_app.models import Project
from hazop_app.services import totals
from hazop_app.services.catalogue import Catalogue
from hazop_app.views.access import in_project, project_page
from risk_engine import Criteria

_CONTRIBUTORS = 10


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    catalogue = Catalogue(project)
    criteria, summary = catalogue.criteria, totals.summary(catalogue)
    largest = project.assessments.filter(risk__gt=0).select_related("deviation").order_by("-risk", "pk")
    context = {
        "summary": summary,
        "criteria": criteria,
        "scale": _scale(criteria, summary) if summary["total_risk"] is not None else None,
        "before": matrix_table(criteria, totals.cell_counts(project, "likelihood_class")),
        "after": matrix_table(criteria, totals.cell_counts(project, "residual_likelihood_class")),
        "contributors": [(item, 100 * (item.risk or 0) / summary["total_risk"]) for item in largest[:_CONTRIBUTORS]],
    }
    return project_page(request, project, "projects/overview.html", "overview", **context)


def _scale(criteria: Criteria, summary: dict[str, Any]) -> dict[str, float]:
    """Where the limits and the totals stand on a logarithmic bar, in per cent of its length."""
    values = {
        "acceptable": criteria.acceptable_limit,
        "unacceptable": criteria.unacceptable_limit,
        "before": summary["total_risk"],
        "after": summary["residual_risk"],
    }
    logs = {name: math.log10(value) for name, value in values.items() if value > 0}
    margin = 0.25 * (max(logs.values()) - min(logs.values()))
    low, high = min(logs.values()) - margin, max(logs.values()) + margin
    places = {name: round(100 * (logs.get(name, low + margin / 2) - low) / (high - low), 2) for name in values}
    return places | {"between": round((places["acceptable"] + places["unacceptable"]) / 2, 2)}
