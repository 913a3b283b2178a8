from hazop_app.diagrams.scales import Scale
from hazop_app.diagrams.svg import ACCENT, INK, MUTED, WIDTH, Canvas, Drawing, width_of, wrap
from risk_engine.analyses.charts import Ranges

_WIDEST_LABEL, _ROW = 190, 22
_KEY = "Bar: 5th to 95th percentile. Notch: median. Dot: mean."


def draw_ranges(chart: Ranges) -> Drawing:
    canvas, width = Canvas(), chart.width or WIDTH + 80
    labels = [wrap(label, _WIDEST_LABEL, 1)[0] for label, *_ in chart.ranges]
    left, top = 16 + max(map(width_of, labels)), 20.0
    values = [value for _, *numbers in chart.ranges for value in numbers] + [rule.value for rule in chart.rules]
    scale, bottom = Scale(values, left, width - 18, is_log=True), top + _ROW * len(labels)
    for tick in scale.ticks:
        canvas.line([(scale(tick), top), (scale(tick), bottom)])
        canvas.text(scale(tick), bottom + 10, scale.label(tick), "middle", MUTED, font_size=11)
    for place, ((_, low, median, high, mean), label) in enumerate(zip(chart.ranges, labels, strict=True)):
        y = top + _ROW * (place + 0.5)
        canvas.text(left - 8, y, label, "end")
        canvas.shape("rect", x=scale(low) - 1, y=y - 5, width=scale(high) - scale(low) + 2, height=10, fill=ACCENT)
        canvas.line([(scale(median), y - 8), (scale(median), y + 8)], INK, stroke_width=2)
        canvas.shape("circle", cx=scale(mean), cy=y, r=2.8, fill="white", stroke=INK)
    for rule in chart.rules:
        canvas.line([(scale(rule.value), top - 3), (scale(rule.value), bottom)], INK, stroke_dasharray="5 3")
        half = width_of(rule.label) / 2
        canvas.text(min(max(scale(rule.value), half), width - half), top - 11, rule.label, "middle", font_size=11)
    lines = wrap(f"{chart.axis}. {_KEY}", width + 40, 3)
    canvas.lines(width / 2, bottom + 20 + 7 * len(lines), lines, "middle", fill=MUTED, font_size=11)
    return canvas.finish(chart.title, width, bottom + 24 + 14 * len(lines))
