"""A project's flow charts and bow-ties, drawn without reading all its rows."""

from django.db.models import Count
from django.urls import reverse

import risk_engine
from hazop_app.diagrams.bow_tie import draw_bow_tie
from hazop_app.diagrams.flow_chart import FlowStep, draw_flow_chart
from hazop_app.diagrams.svg import Drawing
from hazop_app.formats.cells import engine_row, fold
from hazop_app.formats.study import Frame, NamedRow
from hazop_app.models import Deviation
from hazop_app.services import procedures, row_store
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.errors import NotFoundError
from risk_engine import Level

MOST_STEPS = 300


def flow_chart(catalogue: Catalogue, procedure_id: int, *, is_after: bool = False, has_links: bool = False) -> Drawing:
    """By the rows' levels before mitigation, or after."""
    found = [
        entry
        for (heading, _), entry in zip(catalogue.outline, procedures.entries(catalogue), strict=True)
        if heading.pk == procedure_id
    ]
    if not found:
        raise NotFoundError("There is no such procedure.")
    levels: dict[int, list[Level | None]] = {pk: [] for pk in procedures.step_ids(catalogue, procedure_id)}
    counted = catalogue.project.assessments.values_list("step", "residual_level" if is_after else "level").annotate(
        Count("pk")
    )
    for step, level, count in counted:
        levels.get(step, []).extend([Level(level) if level else None] * count)
    sheet = reverse("worksheet", args=[catalogue.project.pk])
    steps = [
        FlowStep(catalogue.step_labels[pk].partition(" ")[0], step, levels[pk], f"{sheet}?step={pk}" * has_links)
        for pk, step in zip(levels, found[0].steps, strict=True)
    ]
    title = found[0].name + (f", the first {MOST_STEPS} of {len(steps):,} steps" if steps[MOST_STEPS:] else "")
    return draw_flow_chart(title, steps, range(min(len(steps), MOST_STEPS)))


def bow_tie(catalogue: Catalogue, row_id: int) -> Drawing:
    """Of the row, with those of its step that name the same deviation."""
    live = Deviation.of(catalogue.project)
    if (own := live.filter(pk=row_id).first()) is None:
        raise NotFoundError("There is no such row.")
    subject = fold(own.deviation)
    ids = [
        pk
        for pk, text in live.filter(step=own.step_id).values_list("id", "deviation")
        if pk == own.pk or (subject and fold(text) == subject)
    ]
    stored = row_store.load_by_id(catalogue, ids)
    frame = Frame(library=catalogue.library, criteria=catalogue.criteria, mitigations=catalogue.named_mitigations)
    named = {stored[pk].ref: catalogue.by_name(stored[pk].cells) for pk in ids}
    results = risk_engine.assess(
        [engine_row(cells, frame.mitigations) for cells in named.values()], frame.library, frame.criteria
    )
    return draw_bow_tie([NamedRow(*item, result) for item, result in zip(named.items(), results, strict=True)], frame)
