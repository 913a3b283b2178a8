from hazop_app.diagrams.svg import INK, LINE, MUTED, WIDTH, Canvas, Drawing, width_of, wrap
from risk_engine.analyses.charts import Grid

_SHADES = ["#F4F6F9", "#DCE7F5", "#B3CBE9", "#82A8D8"]
_WIDEST_LABEL = 140


def draw_grid(chart: Grid) -> Drawing:
    canvas, labels = Canvas(), [wrap(label, _WIDEST_LABEL) for label in chart.rows]
    row_title, column_title = chart.corner
    left = 12 + 20 * bool(row_title) + max(width_of(line) for lines in labels for line in lines)
    width, top = (WIDTH - 2 - left) / len(chart.columns), 20.0 + 17 * bool(column_title)
    canvas.text((left + WIDTH) / 2, 8, column_title, "middle", MUTED)
    for column, label in enumerate(chart.columns):
        canvas.text(left + width * (column + 0.5), top - 10, label, "middle", MUTED)
    y = top
    for row, (lines, cells) in enumerate(zip(labels, chart.cells, strict=True)):
        height = max(23, LINE * len(lines) + 6)
        canvas.lines(left - 7, y + height / 2, lines, "end")
        for column, (text, shade) in ((column, cell) for column, cell in enumerate(cells) if cell):
            is_marked, x = (row, column) in chart.marked, left + width * column
            fill = INK if is_marked else _SHADES[shade]
            canvas.shape("rect", x=x + 1, y=y + 1, width=width - 2, height=height - 2, fill=fill)
            canvas.text(x + width / 2, y + height / 2, "● " * is_marked + text, "middle", "white" if is_marked else INK)
        y += height
    canvas.text(9, (top + y) / 2, row_title, "middle", MUTED, transform=f"rotate(-90 9 {(top + y) / 2})")
    canvas.text(WIDTH - 2, y + 12, chart.key, "end", MUTED)
    return canvas.finish(chart.title, WIDTH, y + 22)
