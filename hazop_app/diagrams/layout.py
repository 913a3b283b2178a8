"""Laying out a graph from the top down, by Graphviz's dot. It is given sizes, and never a user's text."""

import math
import threading
from dataclasses import dataclass, field
from typing import Any

from hazop_app.diagrams.svg import INK, Canvas

Point = tuple[float, float]
_MARGIN = 10
_lock = threading.Lock()  # Graphviz keeps its state in globals


@dataclass
class Graph:
    centres: list[Point] = field(default_factory=list)
    paths: list[list[Point]] = field(default_factory=list)  # of each edge, as cubic Bézier curves from its tail
    size: Point = (0, 0)
    _nodes: list[dict[str, Any]] = field(default_factory=list)
    _edges: list[tuple[int, int, dict[str, Any]]] = field(default_factory=list)

    def node(self, width: float, height: float, shape: str = "box", group: str = "") -> int:
        """Nodes of one group are kept in line."""
        self._nodes.append({"width": width / 72, "height": height / 72, "shape": shape, "group": group})
        return len(self._nodes) - 1

    def edge(self, tail: int, head: int, *, is_back: bool = False, **options: Any) -> int:
        self._edges.append((tail, head, options | {"is_back": is_back}))
        return len(self._edges) - 1

    def lay_out(self, between: float, below: float) -> None:
        import pygraphviz  # late, since few pages need it

        effort = {"nslimit": 5, "mclimit": 0.5, "splines": "line" if len(self._edges) > 400 else "spline"}
        with _lock:
            graph = pygraphviz.AGraph(directed=True, strict=False, nodesep=between / 72, ranksep=below / 72, **effort)
            for number, node in enumerate(self._nodes):
                graph.add_node(number, label="", fixedsize=True, **node)
            for number, (tail, head, options) in enumerate(self._edges):
                given = {name: value for name, value in options.items() if name != "is_back"}
                graph.add_edge(
                    *((head, tail) if options["is_back"] else (tail, head)), key=str(number), dir="none", **given
                )
            graph.layout("dot")
            left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))

            def point(text: str) -> Point:
                x, y = map(float, text.split(","))
                return x - left + _MARGIN, top - y + _MARGIN

            self.size = right - left + 2 * _MARGIN, top - bottom + 2 * _MARGIN
            self.centres = [point(graph.get_node(number).attr["pos"]) for number in range(len(self._nodes))]
            drawn = {int(edge.name): edge.attr["pos"] for edge in graph.edges()}
            graph.close()
        for number, (tail, head, _) in enumerate(self._edges):
            start, end = self.centres[tail], self.centres[head]
            path = [point(text) for text in (drawn.get(number) or "").split()] or [start, start, end, end]
            is_reversed = math.dist(path[0], start) + math.dist(path[-1], end) > math.dist(path[-1], start) + math.dist(
                path[0], end
            )
            self.paths.append(path[::-1] if is_reversed else path)


def draw_edge(canvas: Canvas, path: list[Point], head: str = INK, colour: str = INK, width: float = 1.2) -> None:
    """`head` fills the arrowhead; blank, there is none."""
    curves = " ".join(f"{x:.1f},{y:.1f}" for x, y in path[1:])
    canvas.shape(
        "path", d=f"M{path[0][0]:.1f},{path[0][1]:.1f}C{curves}", fill="none", stroke=colour, stroke_width=width
    )
    if head:
        (x, y), before = path[-1], next((point for point in reversed(path) if math.dist(point, path[-1]) > 3), path[0])
        angle = math.degrees(math.atan2(y - before[1], x - before[0]))
        canvas.shape(
            "path",
            d="M0 0L-9 4V-4z",
            transform=f"translate({x:.1f} {y:.1f}) rotate({angle:.0f})",
            fill=head,
            stroke=colour,
        )
