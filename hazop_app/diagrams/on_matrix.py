from hazop_app.diagrams.svg import LINE, MUTED, Canvas, Drawing, wrap
from hazop_app.formats.colours import FILLS
from hazop_app.formats.matrix_table import matrix_table
from risk_engine.analyses.charts import OnMatrix

_WIDTH, _LEFT, _MOST_NAMES = 560, 92, 4


def draw_on_matrix(chart: OnMatrix) -> Drawing:
    canvas, table = Canvas(), matrix_table(chart.criteria, {})
    width, y = (_WIDTH - _LEFT) / len(table.columns), 34.0
    for place, column in enumerate(table.columns):
        canvas.lines(_LEFT + width * (place + 0.5), 17, wrap(column.name, width - 4, 2), "middle", fill=MUTED)
    for severity, squares in table.lines:
        cells = [
            [name for name, *at in chart.marks if at == [severity.key, square.cell.likelihood_class]]
            for square in squares
        ]
        cells = [
            names
            if len(names) <= _MOST_NAMES
            else [*names[: _MOST_NAMES - 1], f"and {len(names) - _MOST_NAMES + 1} more"]
            for names in cells
        ]
        height = 22 + LINE * max(map(len, cells))
        canvas.lines(_LEFT - 6, y + height / 2, wrap(severity.name, _LEFT - 8, 1), "end")
        for place, (square, names) in enumerate(zip(squares, cells, strict=True)):
            x = _LEFT + width * place
            canvas.shape("rect", x=x + 1, y=y + 1, width=width - 2, height=height - 2, fill=FILLS[square.cell.colour])
            canvas.text(x + 5, y + 10, square.letters, font_size=10)
            for line, name in enumerate(names):
                canvas.text(x + width / 2, y + 23 + LINE * line, wrap(name, width - 8, 1)[0], "middle", font_weight=700)
        y += height
    canvas.text(_WIDTH - 2, y + 12, "A acceptable, M acceptable with mitigation, U unacceptable", "end", MUTED)
    return canvas.finish(chart.title, _WIDTH, y + 22)
