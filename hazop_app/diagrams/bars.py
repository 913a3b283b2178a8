from hazop_app.diagrams.scales import Scale
from hazop_app.diagrams.svg import ACCENT, INK, LINE, MUTED, WIDTH, Canvas, Drawing, width_of, wrap
from risk_engine.analyses.charts import Bars
from risk_engine.numbers import rounded

_WIDEST_LABEL = 170


def draw_bars(chart: Bars) -> Drawing:
    canvas, labels = Canvas(), [wrap(label, _WIDEST_LABEL) for label, _ in chart.bars]
    left = 14 + max(width_of(line) for lines in labels for line in lines)
    values = [value for _, value in chart.bars] + [rule.value for rule in chart.rules]
    # The shortest bar of a logarithmic chart must have some length too.
    scale = Scale(
        [*values, min(filter(None, values), default=1) / 2 if chart.is_log else 0],
        left,
        WIDTH - 62,
        is_log=chart.is_log,
    )
    heights, top = [max(24, LINE * len(lines) + 6) for lines in labels], 20.0 if chart.rules else 4.0
    bottom = top + sum(heights)
    for tick in scale.ticks:
        canvas.line([(scale(tick), top), (scale(tick), bottom)])
        canvas.text(scale(tick), bottom + 11, scale.label(tick), "middle", MUTED, font_size=11)
    for rule in chart.rules:
        canvas.line([(scale(rule.value), top - 3), (scale(rule.value), bottom)], INK, stroke_dasharray="5 3")
        canvas.text(scale(rule.value), top - 12, rule.label, "middle")
    y = top
    for (_, value), lines, height in zip(chart.bars, labels, heights, strict=True):
        middle, y = y + height / 2, y + height
        canvas.lines(left - 8, middle, lines, "end")
        canvas.shape("rect", x=left, y=middle - 7, width=scale(value) - left, height=14, fill=ACCENT)
        canvas.text(WIDTH - 2, middle, rounded(value), "end", font_weight=600)
    canvas.text((left + WIDTH - 62) / 2, bottom + 29, chart.axis + ", logarithmic" * chart.is_log, "middle", MUTED)
    return canvas.finish(chart.title, WIDTH, bottom + 40)
