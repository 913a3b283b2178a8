from django.db import models

from hazop_app.models.number_field import NumberField
from hazop_app.models.record import KeyedRecord
from risk_engine.numbers import RATE, RATIO


class Severity(KeyedRecord):
    EDITABLE = ("key", "name", "ratio", "position", "source")
    ROW_LOOKUP = "severity"
    SOURCED = "ratio"

    ratio = NumberField(allowed=RATIO)
    position = models.IntegerField(help_text="The worst class comes first.")

    class Meta(KeyedRecord.Meta):
        ordering = ["position", "id"]
        verbose_name_plural = "severities"


class LikelihoodClass(KeyedRecord):
    EDITABLE = ("key", "name", "lower_bound", "source")
    ROW_LOOKUP = "likelihood_class"
    SOURCED = "lower_bound"

    lower_bound = NumberField(allowed=RATE, help_text="Inclusive. The lowest class starts at 0.")

    class Meta(KeyedRecord.Meta):
        ordering = ["-lower_bound", "id"]
        verbose_name_plural = "likelihood classes"
