from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from hazop_app.formats.follow_up import ACTION_STATUSES, OPEN_STATUSES, is_overdue
from hazop_app.formats.wording import value_text
from hazop_app.models.mitigation import Mitigation
from hazop_app.models.record import Record

MOST_REFS = 1000
STATUS_CHOICES = [(status, value_text("status", status)) for status in ACTION_STATUSES]


class Action(Record):
    """Something that the study asks someone to do."""

    EDITABLE = ("name", "description", "owner", "due_date", "status", "evidence", "refs", "mitigation")
    HAS_UNIQUE_NAME = False

    description = models.TextField(blank=True, max_length=20_000)
    owner = models.CharField(
        max_length=150, blank=True, help_text="A member's username, or the name of anyone else or of a department."
    )
    due_date = models.DateField(null=True, blank=True)
    status = models.CharField(max_length=20, choices=STATUS_CHOICES, default="open")
    evidence = models.TextField(
        "closing evidence", blank=True, max_length=20_000, help_text="What shows that it is done, or why it is not."
    )
    refs = models.JSONField("rows", default=list, blank=True, help_text="The refs of the rows that it is about.")
    mitigation = models.ForeignKey(
        Mitigation, models.RESTRICT, null=True, blank=True, related_name="+", help_text="One that it puts in place."
    )

    class Meta:
        ordering = ["id"]

    def clean(self) -> None:
        if len(self.refs) > MOST_REFS:
            raise ValidationError({"refs": f"An action can name {MOST_REFS:,} rows."})
        if not self.is_open and not self.evidence:
            raise ValidationError({"evidence": "An action is closed with its evidence, or with the reason."})

    @property
    def is_open(self) -> bool:
        return self.status in OPEN_STATUSES

    @property
    def is_overdue(self) -> bool:
        return is_overdue(self.status, self.due_date, timezone.localdate())
