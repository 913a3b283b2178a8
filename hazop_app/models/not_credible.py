from django.db import models

from hazop_app.models.procedure import Step
from hazop_app.models.record import Record


class NotCredible(Record):
    """A guide word, its `name`, that the team considered at a step and found to give no credible deviation."""

    EDITABLE = ("step", "name", "reason")
    HAS_UNIQUE_NAME = False

    step = models.ForeignKey(Step, models.RESTRICT, related_name="+")
    reason = models.TextField(max_length=2000)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "guide words that are not credible at a step"
