from django.db import models

from hazop_app.formats.study import ACTORS
from hazop_app.models.record import Record


class Procedure(Record):
    """An ATC procedure under study."""

    EDITABLE = ("name", "description", "position")
    ROW_LOOKUP = "step__procedure"
    HAS_UNIQUE_NAME = False

    description = models.TextField(blank=True, max_length=20_000)
    position = models.IntegerField()

    class Meta:
        ordering = ["position", "id"]


class Step(Record):
    EDITABLE = ("procedure", "name", "actor", "intent", "description", "branches", "position")
    ROW_LOOKUP = "step"
    HAS_UNIQUE_NAME = False

    procedure = models.ForeignKey(Procedure, models.RESTRICT, related_name="steps")
    actor = models.CharField(max_length=20, choices=ACTORS, blank=True)
    intent = models.TextField(
        blank=True, max_length=2000, help_text="What the step is for. A deviation departs from it."
    )
    branches = models.JSONField(default=list, blank=True)  # each a `label`, and `to`: a step's id, or null for the end
    description = models.TextField(blank=True, max_length=20_000)
    position = models.IntegerField()

    class Meta:
        ordering = ["procedure__position", "procedure_id", "position", "id"]
