"""Who has a project's worksheet open, and on which row."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from hazop_app.models import Presence, Project
from hazop_app.models.transactions import unless_busy

_RENEWED_AFTER = timedelta(seconds=5)  # so that most polls only read
_SHOWN_FOR = timedelta(seconds=12)


def exchange(user: Any, project: Project, row: int | None) -> list[dict[str, Any]]:
    """Notes where the user is, and returns where the others are."""
    now, others = timezone.now(), []
    members = project.memberships.values_list("pk", "user__username", "presence__row", "presence__seen_at")
    for membership, username, on_row, seen_at in members:
        if username != user.username:
            others += [{"user": username, "row": on_row}] * bool(seen_at and now - seen_at < _SHOWN_FOR)
        elif seen_at is None or on_row != row or now - seen_at > _RENEWED_AFTER:
            with unless_busy():
                Presence(membership_id=membership, row=row, seen_at=now).save()
    return others
