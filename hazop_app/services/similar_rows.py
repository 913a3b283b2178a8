"""Rows that a workshop may want to copy, from every project that its user may see."""

from typing import Any

from hazop_app.formats.cells import fold
from hazop_app.formats.fields import FIELDS
from hazop_app.models import Deviation, Project, Step
from hazop_app.models.library import spelt_like
from hazop_app.reports.duplicates import trigrams
from hazop_app.services import rows
from hazop_app.services.editing import Edit
from hazop_app.services.errors import NotFoundError
from hazop_app.services.row_input import RowInput

_MOST_CANDIDATES = 2000
_LEAST_OVERLAP = 0.12
# Scores and their reasons belong to the other project's library and operation.
_COPIED = [
    name
    for name, field in FIELDS.items()
    if field.kind == "text" and name != "comments" and not name.endswith("_description")
]


def _visible(user: Any) -> Any:
    return Deviation.objects.filter(project__in=Project.objects.restrict(user).values("pk"), deleted=False)


def similar(user: Any, step: Step, guide_word: str, most: int = 5) -> list[dict[str, Any]]:
    """With that guide word, by how much of the step's wording they and their own steps share."""
    fields = ("id", "ref", "step", "step__name", "project__name", "deviation", "cause", "system_effect")
    visible = _visible(user)
    candidates = visible.filter(spelt_like(visible, guide_word)).exclude(deviation="").order_by("-id").values(*fields)
    own = Deviation.of(step.project).filter(step=step).values_list("deviation", "cause")
    seen, wanted = (
        {(fold(deviation), fold(cause)) for deviation, cause in own},
        trigrams(fold(f"{step.name} {step.intent}"[:1000])),
    )
    scored = []
    for row in candidates[:_MOST_CANDIDATES]:
        offered = trigrams(fold(f"{row['step__name'] or ''} {row['deviation']}"[:500]))
        scored.append((len(wanted & offered) / (len(wanted) * len(offered)) ** 0.5 if wanted and offered else 0, row))
    found: list[dict[str, Any]] = []
    for overlap, row in sorted(scored, key=lambda item: -item[0]):
        if (
            overlap >= _LEAST_OVERLAP
            and len(found) < most
            and (text := (fold(row["deviation"]), fold(row["cause"]))) not in seen
        ):
            seen.add(text)
            found.append(row)
    return found


def copy_in(edit: Edit, row_id: int, step: Step) -> None:
    """Its text only."""
    if (cells := _visible(edit.user).filter(pk=row_id).values(*_COPIED).first()) is None:
        raise NotFoundError("That row is no longer there.")
    add_to_step(edit, step, cells)


def add_to_step(edit: Edit, step: Step, cells: dict[str, Any]) -> None:
    """After the step's other rows."""
    live = Deviation.of(edit.project)
    last = live.filter(step=step).last()
    following = live.filter(position__gt=last.position).values_list("id", flat=True).first() if last else None
    rows.create(edit, RowInput(edit).read_all([cells | {"step": step.pk}]), before=following)
