"""Totals and matrix counts, from the stored assessments."""

from dataclasses import asdict
from typing import Any

from django.db.models import Count

from hazop_app.formats.matrix_table import Counts
from hazop_app.models import Project
from hazop_app.services import subtotals
from hazop_app.services.catalogue import Catalogue
from risk_engine import Criteria, Total, matrix_cells


def summary(catalogue: Catalogue) -> dict[str, Any]:
    """The project's total, with that of each procedure and step."""
    by_step = subtotals.by_step(catalogue.project)

    def total(*steps: int | None) -> dict[str, Any]:
        return dict(vars(subtotals.total(catalogue.project, *(by_step[step] for step in steps if step in by_step))))

    procedures = [
        {"id": procedure.pk, "name": procedure.name, "label": f"{number} {procedure.name}"}
        | total(*(step.pk for step in steps))
        | {
            "steps": [
                {"id": step.pk, "name": step.name, "label": catalogue.step_labels[step.pk]} | total(step.pk)
                for step in steps
            ]
        }
        for number, (procedure, steps) in enumerate(catalogue.outline, 1)
    ]
    return total(*by_step) | {
        "exposure_unit": catalogue.project.exposure_unit,
        "procedures": procedures,
        "without_step": total(None),
    }


def of_projects(projects: list[Project]) -> list[tuple[Project, Criteria, Total]]:
    by_project = subtotals.by_project(projects)
    # A total is judged by the limits alone, so the classes need not be read.
    limits = [
        Criteria(acceptable_limit=item.acceptable_limit, unacceptable_limit=item.unacceptable_limit)
        for item in projects
    ]
    return [
        (item, criteria, subtotals.total(item, *by_project[item.pk]))
        for item, criteria in zip(projects, limits, strict=True)
    ]


def cell_counts(project: Project, class_field: str) -> Counts:
    """`class_field` is the likelihood class before or after mitigation."""
    counted = project.assessments.values_list("severity", class_field).annotate(Count("pk"))
    return {(severity, key): count for severity, key, count in counted}


def matrix(catalogue: Catalogue) -> dict[str, Any]:
    """The cells, with the rows in each before and after mitigation."""
    before = cell_counts(catalogue.project, "likelihood_class")
    after = cell_counts(catalogue.project, "residual_likelihood_class")
    cells: list[dict[str, Any]] = [
        asdict(cell)
        | {
            "colour": cell.colour,
            "rows": before.get((cell.severity, cell.likelihood_class), 0),
            "residual_rows": after.get((cell.severity, cell.likelihood_class), 0),
        }
        for cell in matrix_cells(catalogue.criteria)
    ]
    unplaced = sum(before.values()) - sum(cell["rows"] for cell in cells)
    return {"matrix": catalogue.project.matrix, "cells": cells, "unplaced": unplaced}
