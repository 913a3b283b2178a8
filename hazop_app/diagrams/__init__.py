"""Pictures as SVG, made on the server so that one drawing serves the page, the PDF and Word."""

from hazop_app.diagrams.bars import draw_bars
from hazop_app.diagrams.event_tree import draw_event_tree
from hazop_app.diagrams.fault_tree import draw_fault_tree
from hazop_app.diagrams.forks import draw_forks
from hazop_app.diagrams.grid import draw_grid
from hazop_app.diagrams.on_matrix import draw_on_matrix
from hazop_app.diagrams.plot import draw_plot
from hazop_app.diagrams.ranges import draw_ranges
from hazop_app.diagrams.svg import Drawing
from risk_engine.analyses.charts import Bars, Chart, EventTreeChart, FaultTreeChart, Forks, Grid, OnMatrix, Plot, Ranges


def draw(chart: Chart) -> Drawing:
    match chart:
        case Plot():
            return draw_plot(chart)
        case Bars():
            return draw_bars(chart)
        case Grid():
            return draw_grid(chart)
        case Forks():
            return draw_forks(chart)
        case FaultTreeChart():
            return draw_fault_tree(chart)
        case EventTreeChart():
            return draw_event_tree(chart)
        case OnMatrix():
            return draw_on_matrix(chart)
        case Ranges():
            return draw_ranges(chart)
