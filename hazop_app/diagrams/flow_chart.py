"""A procedure as a flow chart, each step in the colour of its worst row."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hazop_app.diagrams.layout import Graph, draw_edge
from hazop_app.diagrams.svg import INK, LINE, WASH, Canvas, Drawing, width_of, wrap
from hazop_app.formats.colours import FILLS, LEVEL_COLOURS
from hazop_app.formats.study import ACTORS, StepEntry
from hazop_app.formats.wording import counted
from risk_engine import Level

_BOX, _DIAMOND = 300.0, 160.0  # of the text in one
_FARTHEST = 10  # steps; a longer way is drawn as a connector
_MOST_PASSING, _MOST_CONNECTORS = 3, 2  # at one step; more could not be followed, and take long to lay out
Way = tuple[str, int]  # its label, and the place that it leads to


class FlowStep(NamedTuple):
    number: str
    step: StepEntry
    levels: Sequence[Level | None]  # of its rows
    href: str = ""

    @property
    def worst(self) -> Level | None:
        return next((level for level in reversed(Level) if level in self.levels), None)

    @property
    def verdict(self) -> str:
        unassessed = self.levels.count(None)
        parts = [
            self.worst and self.worst.label,
            counted(len(self.levels), "row"),
            unassessed and f"{unassessed:,} unassessed",
        ]
        return ", ".join(str(part) for part in parts if part) if self.levels else "No rows"


def draw_flow_chart(title: str, steps: Sequence[FlowStep], shown: range | None = None) -> Drawing:
    """`shown` are the places of those that this picture has."""
    chart = _Chart(steps, shown or range(len(steps)))
    chart.graph.lay_out(between=34, below=22)
    canvas = Canvas(is_live=any(step.href for step in steps))
    for number, has_head in chart.heads.items():
        draw_edge(canvas, chart.graph.paths[number], INK * has_head)
    for (x, y), draw in zip(chart.graph.centres, chart.painters, strict=True):
        draw(canvas, x, y)
    return canvas.finish(title, *chart.graph.size)


class _Chart:
    def __init__(self, steps: Sequence[FlowStep], shown: range) -> None:
        self.steps, self.graph, self.heads = steps, Graph(), dict[int, bool]()  # of the edges that are drawn
        self.painters: list[Callable[[Canvas, float, float], None]] = []
        self._passing = Counter[int]()  # lines, by the place of the step that they pass
        start = self._pill(["Start"], "main") if not shown.start else None
        self.nodes = {place: self._step(steps[place]) for place in shown}
        if start is not None and self.nodes:
            self._edge(start, self.nodes[0], weight=50)
        sources: dict[int, list[str]] = {}
        for place, step in enumerate(steps):
            ways = self._ways(place)
            far = ways
            if place in shown:
                far = self._draw_ways(place, ways)
            for target in dict.fromkeys(target for _, target in far if target in shown):
                sources.setdefault(target, []).append(step.number)
        for target, numbers in sources.items():
            self._edge(self._pill(wrap(f"From {', '.join(numbers)}", 150, 4)), self.nodes[target])

    def _ways(self, place: int) -> list[Way]:
        end = len(self.steps)
        listed = [(way.label, end if way.to is None else way.to - 1) for way in self.steps[place].step.branches]
        return listed or [("", place + 1)]

    def _draw_ways(self, place: int, ways: list[Way]) -> list[Way]:
        """Gives those that end in a connector."""
        tail, joined, far = self.nodes[place], set[int](), []
        for label, target in ways:
            passed = (
                range(min(place, target), max(place, target) + 1) if target != place + 1 or target in joined else ()
            )
            is_near = target in self.nodes and abs(target - place) <= _FARTHEST
            if is_near and all(self._passing[item] < _MOST_PASSING for item in passed):
                self._passing.update(passed)
                joined.add(target)
                self._way(tail, label, self.nodes[target], target - place)
            else:
                far.append((label, target))
        if len(far) > _MOST_CONNECTORS:
            texts = [f"{wrap(label, 130, 1)[0]} → {self._name_of(target)}".strip() for label, target in far]
            self._edge(tail, self._pill(texts))
        else:
            for label, target in far:
                is_last = target == place + 1 and target not in self.nodes
                pill = self._pill([self._name_of(target)], "main" if is_last else "")
                self._way(tail, label, pill, 1 if is_last else 2)
        if place + 1 in self.nodes and place + 1 not in joined:
            self.graph.edge(tail, self.nodes[place + 1], style="invis")  # keeps the steps in their order
        return far

    def _name_of(self, target: int) -> str:
        if target == len(self.steps):
            return "End"
        return f"To {self.steps[target].number}" if 0 <= target < len(self.steps) else "A step that is gone"

    def _edge(self, tail: int, head: int, *, has_head: bool = True, is_back: bool = False, weight: int = 1) -> None:
        self.heads[self.graph.edge(tail, head, is_back=is_back, weight=weight)] = has_head

    def _way(self, tail: int, label: str, head: int, distance: int) -> None:
        weight, is_back = 50 if distance == 1 else 1, distance <= 0
        if label:
            lines = wrap(label, 110, 3)
            middle = self.graph.node(
                max(map(width_of, lines)) + 6, LINE * len(lines) + 2, group="main" * (distance == 1)
            )
            self.painters.append(lambda canvas, x, y: canvas.lines(x, y, lines, "middle", font_weight=600))
            self._edge(tail, middle, has_head=False, is_back=is_back, weight=weight)
            tail = middle
        self._edge(tail, head, is_back=is_back, weight=weight)

    def _pill(self, lines: list[str], group: str = "") -> int:
        width, height = max(map(width_of, lines)) + 26, LINE * len(lines) + 10

        def paint(canvas: Canvas, x: float, y: float) -> None:
            canvas.box(x - width / 2, y - height / 2, width, height, rx=12, fill=WASH)
            canvas.lines(x, y, lines, "middle")

        self.painters.append(paint)
        return self.graph.node(width, height, group=group)

    def _step(self, item: FlowStep) -> int:
        step, is_decision = item.step, len(item.step.branches) > 1
        room = _DIAMOND if is_decision else _BOX - 16
        lines = [(" · ".join(filter(None, [item.number, ACTORS.get(step.actor)])), {"font_size": 11})]
        lines += [(text, {"font_weight": 700}) for text in wrap(step.name, room - 10, 6)]
        lines += [(text, {"font_size": 11}) for text in wrap(step.intent, room + 20, 3) if text and not is_decision]
        lines += [(text, {"font_size": 11}) for text in wrap(item.verdict, room + 20, 2)]
        width, height = (_BOX + 20, 1.7 * LINE * len(lines) + 16) if is_decision else (_BOX, LINE * len(lines) + 12)
        fill = FILLS[LEVEL_COLOURS[item.worst]] if item.worst else "white"

        def paint(canvas: Canvas, x: float, y: float) -> None:
            with canvas.node(
                ". ".join(filter(None, [f"{item.number} {step.name}", step.intent, item.verdict])), item.href
            ):
                if is_decision:
                    corners = f"M{x - width / 2} {y}L{x} {y - height / 2}L{x + width / 2} {y}L{x} {y + height / 2}z"
                    canvas.shape("path", d=corners, fill=fill, stroke=INK)
                else:
                    canvas.box(x - width / 2, y - height / 2, width, height, fill=fill)
                for place, (text, look) in enumerate(lines):
                    canvas.text(x, y + LINE * (place - (len(lines) - 1) / 2), text, "middle", INK, **look)

        self.painters.append(paint)
        return self.graph.node(width, height, "diamond" if is_decision else "box", "main")
