"""A project's actions, meetings, comments and acceptances as plain data, and taking them from an archive."""

import json
from dataclasses import asdict
from datetime import UTC
from typing import Any

from django.db.models import QuerySet

from hazop_app.formats.follow_up import AcceptanceEntry, ActionEntry, CommentEntry, FollowUp, MeetingEntry
from hazop_app.models import Acceptance, Action, Change, Comment, Deviation, Meeting, Mitigation, Project
from hazop_app.services import record_store, statements
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit
from hazop_app.services.frame_import import naming


def of_project(catalogue: Catalogue, refs: set[str]) -> FollowUp:
    """`refs` are those of the rows that are not deleted."""
    project = catalogue.project
    names = {key: item.name for key, item in catalogue.mitigations.items()}
    comments = project.comments.filter(deviation__deleted=False)
    acceptances = project.acceptances.filter(deviation__deleted=False).order_by("deviation__position")
    return FollowUp(
        actions=tuple(
            ActionEntry(
                **{name: getattr(action, name) for name in Action.EDITABLE if name not in ("refs", "mitigation")},
                refs=tuple(ref for ref in action.refs if ref in refs),
                mitigation=names.get(action.mitigation_id or 0, ""),
            )
            for action in catalogue.live(Action)
        ),
        meetings=tuple(MeetingEntry(**values) for values in Meeting.of(project).values(*Meeting.EDITABLE)),
        comments=tuple(
            CommentEntry(ref=ref, author=author, at=at, text=text, origin=origin)
            for ref, author, at, text, origin in comments.values_list(
                "deviation__ref", "author", "at", "text", "origin"
            )
        ),
        acceptances=tuple(
            AcceptanceEntry(ref=ref, accepted_by=by, at=at, reason=reason, numbers=json.loads(numbers), origin=origin)
            for ref, by, at, reason, numbers, origin in acceptances.values_list(
                "deviation__ref", "accepted_by", "at", "reason", "numbers", "origin"
            )
        ),
    )


def actions_of(user: Any) -> QuerySet[Action]:
    """Those that the user owns, in every project of theirs."""
    projects = Project.objects.restrict(user).values("pk")
    return Action.objects.filter(project__in=projects, deleted=False, owner__iexact=user.username)


def take(edit: Edit, follow_up: FollowUp) -> None:
    """After the archive's rows. Anyone can write an archive, so what it says in a person's name is marked."""
    known = {type(record): record for model in (Action, Meeting) for record in edit.catalogue.live(model)}
    for action in follow_up.actions * (Action not in known):
        links = {"refs": list(action.refs), "mitigation": edit.catalogue.named(Mitigation, action.mitigation)}
        with naming(f"the action “{action.name[:60]}”"):
            record_store.create(edit, Action, asdict(action) | links)
    for meeting in follow_up.meetings * (Meeting not in known):
        with naming(f"the meeting “{meeting.name[:60]}”"):
            record_store.create(edit, Meeting, asdict(meeting))
    ids = dict(Deviation.of(edit.project).values_list("ref", "id"))
    for model, kind, entries in (
        (Comment, statements.COMMENT, follow_up.comments),
        (Acceptance, statements.ACCEPTANCE, {item.ref: item for item in follow_up.acceptances}.values()),
    ):
        said_of = set(model.objects.filter(project=edit.project).values_list("deviation", flat=True))
        for entry in entries:
            if entry.ref in ids and ids[entry.ref] not in said_of:
                _take_statement(edit, model(project=edit.project, deviation_id=ids[entry.ref]), kind, asdict(entry))


def _take_statement(edit: Edit, statement: Comment | Acceptance, kind: str, values: dict[str, Any]) -> None:
    ref, at = values.pop("ref"), values.pop("at")
    values["origin"] = f"From an archive that {edit.user.username} imported"
    stored = values | {"at": at if at.tzinfo else at.replace(tzinfo=UTC)}
    if "numbers" in values:
        stored["numbers"] = json.dumps(values["numbers"])
    with naming(f"the {kind} of row {ref[:60]}"):
        record_store.assign(statement, tuple(stored), stored)
    statement.save()
    edit.log(kind, statement.deviation_id, ref, Change.Action.CREATE, {}, values)
