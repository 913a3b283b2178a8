from django.db import models

from hazop_app.models.record import Record


class Meeting(Record):
    EDITABLE = ("name", "date", "attendance", "notes")
    HAS_UNIQUE_NAME = False

    date = models.DateField()
    attendance = models.TextField(blank=True, max_length=20_000, help_text="One person to a line, with their role.")
    notes = models.TextField(blank=True, max_length=20_000, help_text="What was covered and decided.")

    class Meta:
        ordering = ["date", "id"]
