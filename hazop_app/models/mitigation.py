from django.db import models

from hazop_app.formats.wording import value_text
from hazop_app.models.number_field import NumberField
from hazop_app.models.record import Record
from risk_engine.numbers import PROBABILITY
from risk_engine.row import STATUSES

STATUS_CHOICES = [(status, value_text("status", status)) for status in STATUSES]


class Mitigation(Record):
    EDITABLE = ("name", "description", "failure_probability", "source", "scope", "status")
    ROW_LOOKUP = "mitigations"
    AFFECTS_RISK = True
    SOURCED = "failure_probability"

    description = models.TextField(blank=True, max_length=32_767)
    failure_probability = NumberField(
        allowed=PROBABILITY,
        null=True,
        blank=True,
        help_text="The risk of its rows is multiplied by this. Left blank, it earns no credit.",
    )
    source = models.TextField(blank=True, max_length=2000, help_text="Where the failure probability comes from.")
    scope = models.CharField(
        max_length=20, choices=[("general", "General"), ("specific", "Specific to this operation")], default="specific"
    )
    status = models.CharField(
        max_length=20,
        choices=STATUS_CHOICES,
        default="proposed",
        help_text="A residual that leans on one not yet in place is marked. A rejected one earns nothing.",
    )

    class Meta:
        ordering = ["id"]
