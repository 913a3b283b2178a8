"""The worksheet's side panel: a row's derivation, its follow-up and its history."""

from contextlib import suppress
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

import risk_engine
from hazop_app import diagrams
from hazop_app.formats import uncertainty
from hazop_app.formats.cells import engine_row
from hazop_app.formats.fields import FIELDS, is_invalid
from hazop_app.formats.matrix_table import matrix_table
from hazop_app.models import Action, Deviation, Project
from hazop_app.services import assessments, history, row_store, statements
from hazop_app.services.catalogue import Catalogue
from hazop_app.views.access import in_project, rights
from risk_engine import AnalysisError, TooLargeError
from risk_engine.trees import limits
from risk_engine.uncertainty.draws import USUAL_SAMPLES

_CHANGES_SHOWN = 30


def _spread(catalogue: Catalogue, row: row_store.StoredRow) -> dict[str, Any] | None:
    """Its trials are those of the whole study's. None where nothing varies, or a tree would take too long."""
    with suppress(TooLargeError, AnalysisError), limits.within(limits.quick(0.25)):
        inputs, criteria = engine_row(row.cells, catalogue.mitigations), catalogue.criteria
        spread = risk_engine.simulate([inputs], catalogue.library, criteria).rows[0]
        if spread and spread.p05 < spread.p95:
            found = uncertainty.spread_json(spread)
            chances = [
                uncertainty.chance_text(found[name], USUAL_SAMPLES) for name in ("above_acceptable", "unacceptable")
            ]
            drawing = diagrams.draw(uncertainty.ranges("Its risk under uncertainty", [("", found)], criteria, 280))
            return found | {"chances": chances, "drawing": drawing, "span": uncertainty.levels_text(found)}
    return None


def _without_credit(catalogue: Catalogue, ids: list[int]) -> list[tuple[int, str]]:
    """A mitigation that was added by typing its name has no number yet."""
    listed = [(pk, catalogue.mitigations[pk]) for pk in ids if pk in catalogue.mitigations]
    return [(pk, item.name) for pk, item in listed if item.failure_probability is None and item.status != "rejected"]


@in_project
def panel(request: HttpRequest, project: Project, row_id: int) -> HttpResponse:
    catalogue = Catalogue(project)
    found = row_store.load(catalogue, Deviation.of(project).filter(pk=row_id))
    row = next(iter(assessments.with_assessments(catalogue, found)), None)
    if row is None:
        raise Http404
    numbers = assessments.present_numbers(catalogue, row)
    changes = history.of_row(project, row_id).select_related("user").order_by("-id")[:_CHANGES_SHOWN]
    context = {
        "row": row,
        "criteria": catalogue.criteria,
        "invalid": [(FIELDS[name].label, value) for name, value in found[0].cells.items() if is_invalid(value)],
        "steps": assessments.derivation(catalogue, found[0]),
        "spread": _spread(catalogue, found[0]),
        "without_credit": _without_credit(catalogue, row["mitigations"]),
        "matrix": matrix_table(catalogue.criteria, {}),
        "numbers": numbers,
        "seen": statements.fingerprint(numbers),
        "actions": [action for action in catalogue.live(Action) if row["ref"] in action.refs],
        "comments": project.comments.filter(deviation=row_id),
        "history": history.in_words(catalogue, changes),
    }
    return render(request, "parts/panel.html", rights(project) | context)
