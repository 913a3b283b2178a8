from hazop_app.diagrams.scales import Scale
from hazop_app.diagrams.svg import ACCENT, INK, LINE, MUTED, WIDTH, Canvas, Drawing, width_of, wrap
from risk_engine.analyses.charts import Plot, Series
from risk_engine.numbers import rounded

_LEFT, _RIGHT, _TOP, _BOTTOM = 62.0, WIDTH - 18.0, 14.0, 224.0
# Lines differ by their dashes too, so that they can be told apart in black and white.
_STROKES = [(ACCENT, ""), (INK, "6 3"), ("#7A52A3", "2 3"), ("#1D7A85", "9 3 2 3"), (MUTED, "12 4"), (INK, "")]
_DECADES_BELOW = 4  # of a curve that falls without end, how much is shown under what is marked


def draw_plot(plot: Plot) -> Drawing:
    canvas = Canvas()
    across, up = _across(canvas, plot), _up(canvas, plot)
    below = _BOTTOM + 32 + LINE * bool(plot.x_names)
    canvas.text((_LEFT + _RIGHT) / 2, below, wrap(plot.x_label, WIDTH - 40, 1)[0], "middle", MUTED)
    for rule in plot.rules:
        canvas.line([(_LEFT, up(rule.value)), (_RIGHT, up(rule.value))], INK, stroke_dasharray="5 3")
        canvas.text(_LEFT + 6, up(rule.value) + (9 if up(rule.value) < _TOP + 16 else -9), rule.label)
    for rule in plot.x_rules:
        place = across(rule.value)
        canvas.line([(place, _TOP), (place, _BOTTOM)], INK, stroke_dasharray="5 3")
        canvas.text(place + 9, _BOTTOM - 6, rule.label, transform=f"rotate(-90 {place + 9} {_BOTTOM - 6})")
    x, y = _LEFT, below + 20
    for index, series in enumerate(plot.series):
        stroke = _STROKES[index % len(_STROKES)]
        _draw_series(canvas, series, across, up, stroke)
        if series.label and series.style != "marker":
            label = wrap(series.label, WIDTH - _LEFT - 40, 1)[0]
            x, y = (_LEFT, y + 17) if x + 30 + width_of(label) > WIDTH else (x, y)
            if series.style == "dots":
                canvas.shape("circle", cx=x + 12, cy=y, r=3, fill="white", stroke=INK)
            else:
                canvas.line([(x, y), (x + 24, y)], stroke[0], stroke_width=2, stroke_dasharray=stroke[1])
            canvas.text(x + 29, y, label)
            x += 44 + width_of(label)
    return canvas.finish(plot.title, WIDTH, y + 10 if x > _LEFT else below + 12)


def _across(canvas: Canvas, plot: Plot) -> Scale:
    margin = 24 * bool(plot.x_names)
    xs = [x for series in plot.series for x in series.xs] + [rule.value for rule in plot.x_rules]
    scale = Scale([0, 1] if plot.x_names else xs, _LEFT + margin, _RIGHT - margin, is_log=plot.is_log_x)
    last = max(len(plot.x_names) - 1, 1)
    labels = {place / last: name for place, name in enumerate(plot.x_names)} or {
        tick: scale.label(tick) for tick in scale.ticks
    }
    for tick, label in labels.items():
        canvas.line([(scale(tick), _TOP), (scale(tick), _BOTTOM)])
        lines = wrap(label, min((_RIGHT - _LEFT) / len(labels), 82) if plot.x_names else 80, 2)
        canvas.lines(scale(tick), _BOTTOM + 5 + 7 * len(lines), lines, "middle", fill=MUTED)
    return scale


def _up(canvas: Canvas, plot: Plot) -> Scale:
    marked = [y for series in plot.series if series.style != "line" for y in series.ys] + [
        rule.value for rule in plot.rules
    ]
    ys = [y for series in plot.series for y in series.ys] + marked
    if plot.is_log and any(marked):
        ys = [y for y in ys if y >= min(filter(None, marked)) / 10**_DECADES_BELOW]
    scale = Scale(ys if plot.is_log else [0, *ys], _BOTTOM, _TOP, is_log=plot.is_log)
    for tick in scale.ticks:
        canvas.line([(_LEFT, scale(tick)), (_RIGHT, scale(tick))])
        canvas.text(_LEFT - 6, scale(tick), scale.label(tick), "end", MUTED)
    middle = (_TOP + _BOTTOM) / 2
    canvas.text(10, middle, wrap(plot.y_label, 220, 1)[0], "middle", MUTED, transform=f"rotate(-90 10 {middle})")
    return scale


def _draw_series(canvas: Canvas, series: Series, across: Scale, up: Scale, stroke: tuple[str, str]) -> None:
    pairs = zip(series.xs, series.ys, strict=True)
    points = [(across(x), up(y)) for x, y in pairs if up.holds(y) or series.style == "marker"]
    if series.style == "line":
        canvas.line(points, stroke[0], stroke_width=2, stroke_dasharray=stroke[1])
    for x, y in points if series.style != "line" or len(points) <= 25 else ():
        fill = {"line": stroke[0], "dots": "white", "marker": INK}[series.style]
        canvas.shape(
            "circle",
            cx=x,
            cy=y,
            r=5 if series.style == "marker" else 3,
            fill=fill,
            stroke=INK if series.style == "dots" else "",
        )
    if series.style == "marker":
        (x, y), label = points[0], f"{series.label}: {rounded(series.ys[0])}"
        fits = x + 10 + width_of(label) < WIDTH
        place = (x + 9, y - 10, "start") if fits else (x - 9, y + (12 if y < _BOTTOM - 20 else -12), "end")
        left, middle = place[0] - width_of(label) * (not fits), max(place[1], 7)
        canvas.shape("rect", x=left, y=middle - 7, width=width_of(label), height=14, fill="white", opacity=0.9)
        canvas.text(place[0], middle, label, place[2], font_weight=600)
