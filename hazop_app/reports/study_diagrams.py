"""A study's flow charts and bow-ties, as the report and a revision show them."""

from collections.abc import Iterator

from hazop_app.diagrams.bow_tie import draw_bow_tie, subject_of
from hazop_app.diagrams.flow_chart import FlowStep, draw_flow_chart
from hazop_app.diagrams.svg import Drawing
from hazop_app.formats.study import NamedRow, Study
from hazop_app.safety_case.coverage import numbered_steps

_STEPS_ON_A_PAGE, _MOST_STEPS = 8, 200
_BOW_TIES, _ROWS_ON_A_PAGE = 5, 5


def flow_charts(study: Study) -> Iterator[Drawing]:
    by_procedure: dict[str, list[FlowStep]] = {}
    for number, name, step in numbered_steps(study.frame):
        levels = [row.assessment.level for row in study.by_step[name.procedure][name.step]]
        by_procedure.setdefault(name.procedure, []).append(FlowStep(number, step, levels))
    for procedure, steps in by_procedure.items():
        for start in range(0, min(len(steps), _MOST_STEPS), _STEPS_ON_A_PAGE):
            shown = range(start, min(start + _STEPS_ON_A_PAGE, len(steps)))
            part = f", steps {steps[start].number} to {steps[shown[-1]].number} of {len(steps):,}" * (
                len(shown) < len(steps)
            )
            yield draw_flow_chart(procedure + part, steps, shown)


def main_bow_ties(study: Study) -> Iterator[Drawing]:
    """Of the deviations with the highest risk."""
    groups: dict[object, list[NamedRow]] = {}
    for row in study.rows:
        groups.setdefault(subject_of(row), []).append(row)
    risks = [(sum(row.assessment.risk or 0 for row in rows), rows) for rows in groups.values()]
    for risk, rows in sorted(risks, key=lambda item: -item[0])[:_BOW_TIES]:
        for start in range(0, min(len(rows), 20 * _ROWS_ON_A_PAGE) * bool(risk), _ROWS_ON_A_PAGE):
            yield draw_bow_tie(rows[start : start + _ROWS_ON_A_PAGE], study.frame)
