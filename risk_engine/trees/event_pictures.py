"""An event tree's paths, spelt out for a picture or a derivation."""

from collections.abc import Collection
from contextlib import suppress
from typing import TYPE_CHECKING

from risk_engine.analyses.charts import Branch, EventTreeChart
from risk_engine.result import AnalysisResult
from risk_engine.trees.limits import TooLargeError

if TYPE_CHECKING:
    from risk_engine.methods.event_tree import EventTree

Path = tuple[tuple[str, bool], ...]  # barriers, each with whether it fails
_MOST_ENDS, _MOST_OPENED, _DEEPEST = 32, 200, 60
_MOST_STEPS = 2000


def paths_to(tree: "EventTree", outcome: str, most: int) -> list[Path]:
    """None if there are too many to read."""
    found: list[Path] = []
    waiting: list[tuple[Path, str]] = [((), tree.start)]
    for path, name in waiting:
        found += [path] * (name == outcome)
        if len(found) > most or len(waiting) > _MOST_STEPS:
            return []
        waiting += _onward(tree, path, name) if name in tree.barriers else ()
    return found


def _onward(tree: "EventTree", path: Path, name: str) -> list[tuple[Path, str]]:
    barrier = tree.barriers[name]
    return [((*path, (name, False)), barrier.on_success), ((*path, (name, True)), barrier.on_failure)]


def event_tree_chart(
    tree: "EventTree", result: AnalysisResult | None, closed: Collection[str] = (), opened: Collection[str] = ()
) -> EventTreeChart:
    """Breadth first, while it fits."""
    places: list[tuple[Path, str]] = [((), tree.start)]
    forks: set[Path] = set()
    for path, name in places:
        fits = len(forks) + 1 < (_MOST_OPENED if name in opened else _MOST_ENDS) and len(path) < _DEEPEST
        if name in tree.barriers and name not in closed and fits:
            forks.add(path)
            places += _onward(tree, path, name)
    chances: dict[Path, float] = {}
    with suppress(TooLargeError):
        paths = [path for path, _ in places] if result and result.value is not None else []
        chances = dict(zip(paths, tree.path_probabilities(paths), strict=True)) if paths else {}
    severities = {item.key: item.name for item in tree._criteria.severities}
    branches: dict[Path, Branch] = {}
    for path, name in reversed(places):
        node, before = tree.barriers.get(name) or tree.outcomes[name], chances.get(path[:-1])
        severity = getattr(node, "severity", "")
        branches[path] = Branch(
            name=name,
            label=node.label,
            kind="outcome" if name in tree.outcomes else "barrier" if path in forks else "folded",
            chance=chances[path] / before if before else None,
            frequency=float(tree.frequency * chances[path]) if chances else None,
            severity=severities.get(severity, "No harm" if severity else ""),
            onward=tuple(branches[(*path, (name, fails))] for fails in (False, True) if path in forks),
        )
    return EventTreeChart(title="The event tree", first=branches[()])
