from django.db import models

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
    EDITABLE = ("procedure", "name", "description", "position")
    ROW_LOOKUP = "step"
    HAS_UNIQUE_NAME = False

    procedure = models.ForeignKey(Procedure, models.RESTRICT, related_name="steps")
    description = models.TextField(blank=True, max_length=20_000)
    position = models.IntegerField()

    class Meta:
        ordering = ["procedure__position", "procedure_id", "position", "id"]
