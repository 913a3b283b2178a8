"""A fault tree with the symbols of IEC 61025. A gate's events are stacked, which keeps wide trees readable."""

from hazop_app.diagrams.svg import INK, LINE, MUTED, Canvas, Drawing, wrap
from risk_engine.analyses.charts import COLUMNS_ON_A_PAGE, STACKED, FaultNode, FaultTreeChart
from risk_engine.numbers import digits_apart, rounded
from risk_engine.trees.parts import GATES

_COLUMN, _BOX, _SYMBOL, _GAP = 146.0, 124.0, 30.0, 20.0
_AND, _OR = "M-13 26V13a13 13 0 0 1 26 0V26z", "M-13 26Q-13 8 0 0Q13 8 13 26Q0 18 -13 26z"
_CIRCLE, _TRIANGLE = "M0 0a10 10 0 1 0 .1 0z", "M0 0L12 20H-12z"
_SYMBOLS = {
    **dict.fromkeys(["and", "nand"], _AND),
    **dict.fromkeys(["or", "nor", "at_least"], _OR),
    **dict.fromkeys(["basic", "common_cause"], _CIRCLE),
    **dict.fromkeys(["folded", "repeated"], _TRIANGLE),
    "xor": _OR + "M-13 26L0 0L13 26",
    "not": "M0 4L12 26H-12z",
    "house": "M0 0L10 8V20H-10V8z",
    "linked": "M0 0L13 10L0 20L-13 10z",
    "more": "",
}
_WORDS = GATES | {
    "folded": "Folded",
    "repeated": "Repeated",
    "house": "House",
    "linked": "Linked",
    "common_cause": "Group",
}


def draw_fault_tree(chart: FaultTreeChart, selected: str | None = None) -> Drawing:
    """With something `selected`, its nodes can be chosen."""
    canvas = Canvas(is_live=selected is not None)
    widths: dict[int, int] = {}
    nodes = [chart.top]
    for node in nodes:
        nodes += node.inputs
    for node in reversed(nodes):
        widths[id(node)] = max(sum(widths[id(column[0])] for column in _columns(node)), 1)
    waiting, bottom = [(chart.top, 6.0, 6.0)], 0.0
    for node, left, y in waiting:
        middle = left + _COLUMN * widths[id(node)] / 2
        below = _draw_node(canvas, node, middle, y, selected) + _GAP
        bottom, ends = max(bottom, below), [middle]
        for column in _columns(node):
            centre, top = left + _COLUMN * widths[id(column[0])] / 2, below
            spine = centre - _BOX / 2 - 9 if len(column) > 1 else centre
            ends.append(spine)
            for item in column:
                waiting.append((item, left, top))
                joint = top + 11 if len(column) > 1 else top
                canvas.line([(spine, below - _GAP / 2), (spine, joint), (max(spine, centre - _BOX / 2), joint)], INK)
                top += _height(item) + _SYMBOL
            left += _COLUMN * widths[id(column[0])]
        if node.inputs:
            canvas.line(
                [(middle, below - _GAP - 7 * (_SYMBOLS[node.kind][:9] == _OR[:9]) - 1), (middle, below - _GAP / 2)], INK
            )
            canvas.line([(min(ends), below - _GAP / 2), (max(ends), below - _GAP / 2)], INK)
    return canvas.finish(chart.title, 12 + _COLUMN * widths[id(chart.top)], bottom - _GAP + 4)


def _columns(node: FaultNode) -> list[list[FaultNode]]:
    """Transfers are stacked too, where side by side they would be too wide for a page."""
    apart = (*GATES, "folded", "repeated")
    if sum(item.kind in apart for item in node.inputs) > COLUMNS_ON_A_PAGE:
        apart = tuple(GATES)
    gates = [item for item in node.inputs if item.kind in apart]
    events = [item for item in node.inputs if item.kind not in apart]
    stacks = min(-(-len(events) // STACKED), COLUMNS_ON_A_PAGE)
    return [[gate] for gate in gates] + [
        events[len(events) * n // stacks : len(events) * (n + 1) // stacks] for n in range(stacks)
    ]


def _texts(node: FaultNode) -> tuple[list[str], list[str]]:
    return wrap(node.name, _BOX - 14, 2) * bool(node.name), wrap(node.label, _BOX - 6, 4) * bool(node.label)


def _height(node: FaultNode) -> float:
    return 8 + LINE * sum(map(len, _texts(node)))


def _draw_node(canvas: Canvas, node: FaultNode, x: float, y: float, selected: str | None) -> float:
    """Returns where it ends."""
    (names, labels), foot = _texts(node), y + _height(node)
    value = (
        "" if node.kind == "more" else "?" if node.value is None else rounded(node.value, digits_apart(node.value, [1]))
    )
    word = _WORDS.get(node.kind, "")
    if node.kind == "at_least":
        is_cut = any(item.kind == "more" for item in node.inputs)
        word = f"≥ {node.least}" if is_cut else f"{node.least} of {len(node.inputs)}"
    data = {"node": node.name, "parent": node.parent} if node.name else {}
    with canvas.node(", ".join(filter(None, [node.name, node.label, word, value])), **data):
        canvas.shape("rect", x=x - _BOX / 2, y=foot, width=_BOX, height=26, fill="white")
        canvas.box(x - _BOX / 2, y, _BOX, foot - y, is_marked=node.name == selected)
        for place, line in enumerate(names + labels):
            canvas.text(x, y + 11 + LINE * place, line, "middle", font_weight=600 if place < len(names) else "")
        canvas.shape(
            "path",
            d=_SYMBOLS[node.kind],
            transform=f"translate({x} {foot})",
            fill="white",
            stroke=INK,
            stroke_width=1.4,
        )
        if node.kind in ("not", "nand", "nor"):
            canvas.shape("circle", cx=x, cy=foot + 3, r=3, fill="white", stroke=INK)
        canvas.text(x - 17, foot + 12, word, "end", MUTED, font_size=11)
        canvas.text(x + 17, foot + 12, value, font_weight=600)
    return foot + 27
