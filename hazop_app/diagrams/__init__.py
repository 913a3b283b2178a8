"""Pictures as SVG, made on the server so that one drawing serves the page, the PDF and Word."""

from hazop_app.diagrams.bars import draw_bars
from hazop_app.diagrams.forks import draw_forks
from hazop_app.diagrams.grid import draw_grid
from hazop_app.diagrams.plot import draw_plot
from hazop_app.diagrams.svg import Drawing
from risk_engine.analyses.charts import Bars, Chart, Forks, Grid, Plot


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
