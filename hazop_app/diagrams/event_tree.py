"""An event tree from left to right: where a barrier works the line goes straight on, and where it fails, down."""

from hazop_app.diagrams.svg import INK, MUTED, Canvas, Drawing, wrap
from risk_engine.analyses.charts import Branch, EventTreeChart
from risk_engine.numbers import digits_apart, rounded, scientific

_STEP, _BOX, _ROW, _END = 152.0, 96.0, 46.0, 170.0


def draw_event_tree(chart: EventTreeChart, selected: str | None = None) -> Drawing:
    canvas, placed = Canvas(is_live=selected is not None), []
    waiting: list[tuple[Branch, int, str, float | None]] = [(chart.first, 0, "", None)]
    y = 26.0
    while waiting:
        branch, depth, parent, above = waiting.pop()
        placed.append((branch, depth, parent, y, y if above is None else above))
        sides = zip(branch.onward, ("on_success", "on_failure"), strict=False)
        waiting += [(item, depth + 1, f"{branch.name}/{side}", y) for item, side in sides][::-1]
        y += _ROW * (not branch.onward)
    ends = 62 + _STEP * max(depth for _, depth, *_ in placed)
    for branch, depth, parent, middle, above in placed:
        x = 62 + _STEP * depth if branch.onward else ends
        fork = 62 + _STEP * (depth - 1) + _BOX / 2 if depth else 4
        start = [(fork, above + 17), (fork, middle)] if above != middle else [(fork + _BOX / 2 * bool(depth), middle)]
        canvas.line([*start, (x, middle)], INK)
        word = "" if not depth else "works" if above == middle else "fails"
        number = branch.chance if depth else branch.frequency
        text = "?" if number is None else rounded(number, min(digits_apart(number, [1]), 5))
        canvas.text(start[-1][0] + 4, middle - 8, text, font_weight=600 if word != "works" else "", font_size=11)
        canvas.text(start[-1][0] + 4, middle + 8, word, fill=MUTED, font_size=11)
        _draw_node(canvas, branch, x, middle, parent, selected)
    return canvas.finish(chart.title, ends + _END + 92, y - 20)


def _draw_node(canvas: Canvas, branch: Branch, x: float, y: float, parent: str, selected: str | None) -> None:
    width = _BOX if branch.onward else _END
    with canvas.node(", ".join(filter(None, [branch.name, branch.label])), node=branch.name, parent=parent):
        canvas.box(x, y - 17, width, 34, is_marked=branch.name == selected, rx=8 * (branch.kind == "outcome"))
        lines = wrap(branch.label or branch.name, width - 6, 2)
        canvas.lines(x + width / 2, y, lines, "middle")
    if not branch.onward:
        canvas.text(
            x + width + 8, y - 7, "?" if branch.frequency is None else scientific(branch.frequency), font_weight=600
        )
        remark = "Folded" if branch.kind == "folded" else branch.severity or "No severity"
        canvas.text(x + width + 8, y + 8, wrap(remark, 84, 1)[0], fill=MUTED)
