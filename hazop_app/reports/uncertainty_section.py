from collections.abc import Iterator

from hazop_app import diagrams
from hazop_app.apart import with_full_limits
from hazop_app.formats import uncertainty as shown
from hazop_app.formats.study import Study
from hazop_app.reports.document import Block, Line, text_table
from risk_engine import AnalysisError, TooLargeError
from risk_engine.uncertainty.draws import USUAL_SAMPLES


def uncertainty(study: Study) -> Iterator[Block]:
    criteria = study.frame.criteria
    try:
        found = with_full_limits(shown.simulated, *shown.inputs_of(study), USUAL_SAMPLES, 1)
    except (TooLargeError, AnalysisError) as error:
        yield Line(f"The uncertainty could not be calculated. {error}", "bold")
        return
    if not found["total"]:
        yield Line("No row has a risk index.")
        return
    yield Line(shown.basis(found, criteria))
    yield from text_table(shown.total_table(found, criteria))
    yield from map(diagrams.draw, list(shown.charts(found, criteria))[:2])
    yield from text_table(shown.doubt_table(found, criteria))
    yield from text_table(shown.lever_table(found, criteria))
