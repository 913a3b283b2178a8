"""The stored sums of each step's assessments. They make an edit's cost independent of the number of rows."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import risk_engine.totals
from hazop_app.models import Project, Subtotal, bulk
from risk_engine import Criteria, Total
from risk_engine.totals import SUMMAND, ByLevel, added, combine

COLUMNS = ("step", *SUMMAND)  # of a stored assessment


def by_step(project: Project) -> dict[int | None, str]:
    return dict(bulk.select(Subtotal, ["step", "sums"], "project_id", [project.pk]))


def by_project(projects: Sequence[Project]) -> dict[int, list[str]]:
    groups = defaultdict(list)
    for pk, sums in bulk.select(Subtotal, ["project_id", "sums"], "project_id", [item.pk for item in projects]):
        groups[pk].append(sums)
    return groups


def total(project: Project, *sums: str) -> Total:
    """Of some steps' sums. It is shared, and must not be changed."""
    judge = _total if len(sums) > 1 else _step_total
    return judge(project.acceptable_limit, project.unacceptable_limit, *sums)


def row_count(project: Project) -> int:
    return total(project, *by_step(project).values()).rows


def exchange(project: Project, old: Iterable[Sequence[Any]], new: Iterable[Sequence[Any]]) -> None:
    """Takes assessments out and puts others in. Each is given as its `COLUMNS`."""
    leaving, coming = _grouped(old), _grouped(new)
    steps = {f"{project.pk}/{step}": step for step in leaving | coming if leaving.get(step) != coming.get(step)}
    stored = {key: _read(sums) for key, sums in bulk.select(Subtotal, ["key", "sums"], "key", steps)}
    rows = [
        [key, project.pk, step, json.dumps(added(added(stored.get(key, {}), leaving[step], -1), coming[step]))]
        for key, step in steps.items()
    ]
    bulk.insert(Subtotal, ["key", "project_id", "step", "sums"], rows, replace=True)


def _grouped(assessments: Iterable[Sequence[Any]]) -> dict[int | None, list[Sequence[Any]]]:
    groups = defaultdict(list)
    for values in assessments:
        groups[values[0]].append(values[1:])
    return groups


def _combined(acceptable_limit: float, unacceptable_limit: float, *sums: str) -> Total:
    limits = Criteria(acceptable_limit=acceptable_limit, unacceptable_limit=unacceptable_limit)
    return combine(list(map(_read, sums)), limits)


# An edit changes one step. A total of many keeps all their texts alive, so fewer of those are remembered.
_step_total, _total = lru_cache(maxsize=4096)(_combined), lru_cache(maxsize=64)(_combined)


@lru_cache(maxsize=4096)
def _read(sums: str) -> ByLevel:
    return {level: risk_engine.totals.Subtotal(*values) for level, values in json.loads(sums).items()}
