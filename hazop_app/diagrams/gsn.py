"""An argument in the shapes of the GSN Community Standard, with each claim's status in a word and a colour."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from hazop_app.diagrams.layout import Graph, draw_edge
from hazop_app.diagrams.svg import ACCENT, INK, LINE, MUTED, WASH, Canvas, Drawing, width_of, wrap
from hazop_app.formats.argument import ASIDES, Node
from hazop_app.formats.colours import FILLS
from hazop_app.safety_case.evidence import Status
from hazop_app.safety_case.verdict import Verdict

_FILLS = {
    Status.SUPPORTED: FILLS["light_green"],
    Status.INCOMPLETE: WASH,
    Status.UNSUPPORTED: FILLS["pink"],
    None: "white",
}
_ALERT = "#A3231B"
_OUTLINES = {"solution": "circle", "assumption": "ellipse", "justification": "ellipse"}
_FARTHEST, _COLUMNS_ON_A_PAGE, _LEVELS_ON_A_PAGE = 3, 4, 5
Links = dict[str, list[str]]  # the nodes that are drawn, each with those of its links that are


class _Shape(NamedTuple):
    lines: list[tuple[str, int]]
    width: float
    height: float


def _links(verdict: Verdict, key: str) -> list[str]:
    nodes = verdict.argument.nodes
    return [item for item in dict.fromkeys([*nodes[key].in_context_of, *nodes[key].supported_by]) if item in nodes]


def draw_argument(verdict: Verdict, selected: str | None = None, top: str = "") -> Drawing:
    """With a `top`, only what is under it."""
    keys = [top] if top else list(verdict.argument.nodes)
    for key in keys if top else ():
        keys += [item for item in _links(verdict, key) if item not in keys]
    return _drawn(verdict, {key: _links(verdict, key) for key in keys}, verdict.argument.name, selected)


def argument_pages(verdict: Verdict) -> Iterator[Drawing]:
    """For print: what does not fit goes on in a later picture."""
    nodes, done = verdict.argument.nodes, set[str]()
    waiting = [(key, _links(verdict, key)) for key in verdict.structure.tops]
    while waiting := waiting or [(key, _links(verdict, key)) for key in nodes if key not in done][:1]:
        top, inputs = waiting.pop(0)
        links: Links = {top: inputs[: _COLUMNS_ON_A_PAGE - any(nodes[item].kind in ASIDES for item in inputs)]}
        later = [(top, inputs[len(links[top]) :])] * (len(inputs) > len(links[top]))
        width, levels = len(links[top]), [(item, 2) for item in links[top]]
        for key, level in levels:
            below = [] if key in done or key in links else _links(verdict, key)
            more = max(len(below) - any(nodes[item].kind not in ASIDES for item in below), 0)
            fits = width + more <= _COLUMNS_ON_A_PAGE and level < _LEVELS_ON_A_PAGE
            links.setdefault(key, below if fits else [])
            width, levels[len(levels) :] = width + more * fits, [(item, level + 1) for item in below if fits]
            later += [(key, below)] * bool(below and not fits)
            done.add(key)
        done.add(top)
        waiting = later + waiting
        yield _drawn(verdict, links, f"{verdict.argument.name}, from {top}", None)


def _drawn(verdict: Verdict, links: Links, title: str, selected: str | None) -> Drawing:
    nodes, graph, canvas = verdict.argument.nodes, Graph(), Canvas(is_live=selected is not None)
    shapes = [
        (key, _shape(key, nodes[key], verdict, is_cut=len(links[key]) < len(_links(verdict, key)))) for key in links
    ]
    numbers = {
        key: graph.node(shape.width, shape.height, _OUTLINES.get(nodes[key].kind, "box")) for key, shape in shapes
    }
    depths, placed, looks = dict.fromkeys(links, 0), set[str](), list[tuple[str, str, float]]()
    for key in reversed(verdict.structure.order):
        depths |= {
            item: max(depths[item], depths[key] + 1)
            for item in links.get(key, ())
            if item in verdict.structure.support[key]
        }
    for key, item in [(parent, child) for parent in links for child in links[parent]]:
        is_aside, head = item in nodes[key].in_context_of, numbers[item]
        # A line across many levels could not be followed, and takes long to lay out.
        if (item in placed and is_aside) or (not is_aside and not 0 < depths[item] - depths[key] <= _FARTHEST):
            shapes.append((item, _Shape([(f"See {wrap(item, 110, 1)[0]}", 400)], min(width_of(item), 110) + 44, 24)))
            head = graph.node(*shapes[-1][1][1:])
        placed.add(item)
        is_beside = is_aside and (head != numbers[item] or nodes[item].kind in ASIDES) and not links[item]
        goes_left = is_beside and nodes[key].in_context_of.index(item) == 1
        graph.edge(
            numbers[key], head, is_beside=is_beside and nodes[key].in_context_of.index(item) < 2, is_back=goes_left
        )
        is_cause = not is_aside and verdict.statuses.get(item) == Status.UNSUPPORTED
        looks.append(("white", INK, 1.2) if is_aside else (_ALERT, _ALERT, 2.6) if is_cause else (INK, INK, 1.2))
    graph.lay_out(between=24, below=34)
    for path, look in zip(graph.paths, looks, strict=True):
        draw_edge(canvas, path, *look)
    for place, ((key, shape), (x, y)) in enumerate(zip(shapes, graph.centres, strict=True)):
        status, is_own = verdict.statuses.get(key), place < len(links)
        with canvas.node(
            ". ".join(
                filter(None, [f"{nodes[key].kind.capitalize()} {key}", nodes[key].text, status and status.label])
            ),
            node=key,
        ):
            if key == selected and is_own:
                halo = x - shape.width / 2 - 5, y - shape.height / 2 - 5, shape.width + 10, shape.height + 10
                canvas.box(*halo, fill="none", stroke=ACCENT, stroke_width=3, rx=6, data_marked="only")
            _draw_outline(canvas, nodes[key] if is_own else None, shape, x, y, _FILLS[status])
            for line, (text, weight) in enumerate(shape.lines):
                canvas.text(x, y + LINE * (line - (len(shape.lines) - 1) / 2), text, "middle", font_weight=weight)
    return canvas.finish(title, graph.size[0] + 6, graph.size[1] + 12)


def _shape(key: str, node: Node, verdict: Verdict, *, is_cut: bool) -> _Shape:
    status, is_round = verdict.statuses.get(key), node.kind in _OUTLINES
    room = min(max(math.sqrt(width_of(node.text) * LINE * 1.5), 90), 170) if is_round else 150
    lines = [(text, 700) for text in wrap(key, room - 10, 2)]
    lines += [(text, 400) for part in node.text.splitlines() for text in wrap(part, room, 16) if text][:16]
    lines += [(" · ".join(filter(None, [status and status.label, "continued" * is_cut])), 700)] * bool(status or is_cut)
    height = LINE * len(lines)
    corner = max(
        math.hypot(width_of(text) / 2, abs(LINE * (place - (len(lines) - 1) / 2)) + 6)
        for place, (text, _) in enumerate(lines)
    )
    if node.kind == "solution":
        return _Shape(lines, 2 * corner + 6, 2 * corner + 6)
    if is_round:
        return _Shape(lines, room * 1.35 + 6, height * 1.35 + 10)
    return _Shape(lines, room + (12 if node.kind == "goal" else 32), height + 12)


def _draw_outline(canvas: Canvas, node: Node | None, shape: _Shape, x: float, y: float, fill: str) -> None:
    (across, down), look = (shape.width / 2, shape.height / 2), dict[str, Any](fill=fill, stroke=INK)
    if node is None:
        canvas.box(x - across, y - down, shape.width, shape.height, fill=fill, stroke=MUTED, stroke_dasharray="3 2")
    elif node.kind in _OUTLINES:
        canvas.shape("ellipse", cx=x, cy=y, rx=across, ry=down, **look)
        canvas.text(x + across - 6, y + down - 4, node.kind[0].upper() * (node.kind != "solution"), font_weight=700)
    elif node.kind == "strategy":
        canvas.shape(
            "path", d=f"M{x - across + 14} {y - down}H{x + across}L{x + across - 14} {y + down}H{x - across}z", **look
        )
    else:
        canvas.box(x - across, y - down, shape.width, shape.height, rx=min(down, 20) * (node.kind == "context"), **look)
    if node and node.kind in ("goal", "strategy") and (node.undeveloped or not node.supported_by):
        canvas.shape("path", d=f"M{x} {y + down}l9 8l-9 8l-9-8z", fill="white", stroke=INK)
