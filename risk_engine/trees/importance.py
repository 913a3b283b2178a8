"""What each event means for the root of a diagram that has one."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from risk_engine.trees.diagram import Diagram


class Influence(NamedTuple):
    without: float  # the root's probability if the event never happens
    given: float  # and if it is certain
    birnbaum: float  # their difference, which subtracting them could lose


def influences(diagram: Diagram, events: Mapping[int, float]) -> dict[int, Influence]:
    """Of the events that matter. Both probabilities are sums of positive terms, so that a ratio of 1e20 is right."""
    values, levels = diagram.both_ways(events), diagram.levels
    level_of = np.zeros(diagram.size, dtype=np.int32)  # from 1; 0 for the terminals
    for place, level in enumerate(levels, 1):
        level_of[level.start : level.end] = place
    reach = np.zeros(diagram.size)
    found: dict[int, Influence] = {}
    parts = [(diagram.roots[0], Influence(0, 1, 1))]  # the whole, and then each module with what it means
    while parts:
        root, outer = parts.pop()
        reach[root], place = 1, int(level_of[root])
        arriving, is_reached = np.zeros(place + 1), np.zeros(place + 1, dtype=np.bool_)  # by level
        is_reached[0] = True
        while place:
            event, start, end = levels[place - 1]
            here, sides = reach[start:end], (diagram.low[start:end], diagram.high[start:end])
            flows = [here * (outer.without * values[0, side] + outer.given * values[1, side]) for side in sides]
            passing_by = arriving[:place].sum()
            slope = outer.birnbaum * (here * (values[1, sides[1]] - values[1, sides[0]])).sum()
            influence = Influence(*map(float, (passing_by + flows[0].sum(), passing_by + flows[1].sum(), slope)))
            for side, chance, flow in zip(sides, diagram.chances(event, events, values), flows, strict=True):
                np.add.at(reach, side, chance * here)
                np.add.at(arriving, level_of[side], chance * flow)
                is_reached[level_of[side]] = True
            if event in diagram.modules:
                parts.append((diagram.modules[event], influence))
            else:
                found[event] = influence
            place = int(np.flatnonzero(is_reached[:place])[-1])
    return found


def single_points(diagram: Diagram) -> list[int] | None:
    """The events that bring about the root on their own. None if it needs no event at all."""
    asked = {level.start: level.event for level in diagram.levels}
    starts = np.array(list(asked))

    def with_nothing_failed(node: int) -> list[int]:
        path = [node]
        while path[-1] > 1:
            path.append(int(diagram.low[path[-1]]))
        return path

    if with_nothing_failed(diagram.roots[0])[-1]:
        return None
    ends = np.arange(diagram.size)
    for _, start, end in diagram.levels:
        ends[start:end] = ends[diagram.low[start:end]]
    found, roots = [], [diagram.roots[0]]
    while roots:
        for node in with_nothing_failed(roots.pop())[:-1]:
            event = asked[starts[starts.searchsorted(node, "right") - 1]]
            if ends[diagram.high[node]] and event in diagram.modules:
                roots.append(diagram.modules[event])
            elif ends[diagram.high[node]]:
                found.append(event)
    return found
