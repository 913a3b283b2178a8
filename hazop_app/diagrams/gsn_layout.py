"""Placing an argument as a tree, whose lines cannot cross. A node's contexts stand in a column on its right."""

from dataclasses import dataclass, field

_BETWEEN, _BESIDE, _STACKED, _MARGIN = 18, 34, 10, 10
BELOW = 40


@dataclass
class Place:
    key: str
    width: float
    height: float
    is_reference: bool = False  # to a node that is drawn elsewhere
    asides: list["Place"] = field(default_factory=list)
    supports: list["Place"] = field(default_factory=list)
    level: int = 0
    x: float = 0  # of its centre
    y: float = 0
    floor: float = 0  # the bottom of its level

    @property
    def reach(self) -> float:
        """From its centre to the right."""
        return self.width / 2 + max((_BESIDE + aside.width for aside in self.asides), default=0)

    @property
    def column_height(self) -> float:
        return sum(aside.height + _STACKED for aside in self.asides) - _STACKED


Outline = list[tuple[float, float]]  # a subtree's left and right edge on each level


def lay_out(roots: list[Place]) -> tuple[list[Place], float, float]:
    """Gives every place, each before what is under it, and the picture's width and height."""
    places = list(roots)
    for place in places:
        for support in place.supports:
            support.level = place.level + 1
        places += place.supports
    width, height = _set_across(roots, places), _set_down(places)
    for place in places:
        top = place.y - place.column_height / 2
        for aside in place.asides:
            aside.x, aside.y = place.x + place.width / 2 + _BESIDE + aside.width / 2, top + aside.height / 2
            top += aside.height + _STACKED
    return [item for place in places for item in (place, *place.asides)], width, height


def _set_across(roots: list[Place], places: list[Place]) -> float:
    """From the bottom up, `x` is counted from the parent. From the top down, it becomes absolute."""
    outlines: dict[int, Outline] = {}
    for place in reversed(places):
        outlines[id(place)] = [(-place.width / 2, place.reach), *_side_by_side(place.supports, outlines)]
    whole = _side_by_side(roots, outlines) or [(0, 0)]
    left, right = min(edges[0] for edges in whole), max(edges[1] for edges in whole)
    for root in roots:
        root.x += _MARGIN - left
    for place in places:
        for support in place.supports:
            support.x += place.x
    return right - left + 2 * _MARGIN


def _side_by_side(siblings: list[Place], outlines: dict[int, Outline]) -> Outline:
    """Puts them as close as their outlines allow, around 0."""
    joined: Outline = []
    for place in siblings:
        own = outlines.pop(id(place))
        place.x = max((taken[1] + _BETWEEN - edges[0] for taken, edges in zip(joined, own, strict=False)), default=0)
        moved = [
            (joined[level][0] if level < len(joined) else left + place.x, right + place.x)
            for level, (left, right) in enumerate(own)
        ]
        joined = moved + joined[len(moved) :]
    middle = siblings[-1].x / 2 if siblings else 0
    for place in siblings:
        place.x -= middle
    return [(left - middle, right - middle) for left, right in joined]


def _set_down(places: list[Place]) -> float:
    levels: dict[int, list[Place]] = {}
    for place in places:
        levels.setdefault(place.level, []).append(place)
    top: float = _MARGIN
    for level in levels.values():
        heights = [max(place.height, place.column_height) for place in level]
        floor = top + max(heights)
        for place, height in zip(level, heights, strict=True):
            place.y, place.floor = top + height / 2, floor
        top = floor + BELOW
    return top - BELOW / 2 + _MARGIN
