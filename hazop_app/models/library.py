from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from hazop_app.formats.cells import fold
from hazop_app.models.number_field import NumberField
from hazop_app.models.record import KeyedRecord, Record
from risk_engine.numbers import MULTIPLIER, PROBABILITY, RATE

_CHECKED_AGAINST = "What a built-in entry was checked against."


def _check_range(lower: object, upper: object) -> None:
    if isinstance(lower, float) and isinstance(upper, float) and lower > upper:
        raise ValidationError({"lower": "The lower end cannot be above the upper end."})


class Hep(KeyedRecord):
    EDITABLE = ("key", "name", "category", "value", "lower", "upper", "source", "checked_against")
    ROW_LOOKUP = "hep"
    SOURCED = "value"

    category = models.CharField(max_length=200, blank=True)
    value = NumberField(allowed=PROBABILITY, help_text="The nominal probability, from 0 to 1.")
    lower = NumberField("lower end", allowed=PROBABILITY, null=True, blank=True)
    upper = NumberField("upper end", allowed=PROBABILITY, null=True, blank=True)
    checked_against = models.CharField(max_length=200, blank=True, help_text=_CHECKED_AGAINST)

    class Meta(KeyedRecord.Meta):
        verbose_name = "HEP"
        ordering = ["id"]

    def clean(self) -> None:
        _check_range(self.lower, self.upper)


class Psf(KeyedRecord):
    EDITABLE = ("key", "name", "kind", "value", "lower", "upper", "source", "checked_against")
    ROW_LOOKUP = "psfs"
    SOURCED = "value"

    kind = models.CharField(
        max_length=20,
        choices=[("multiplier", "Multiplier"), ("probability", "Probability")],
        default="multiplier",
        help_text="A multiplier scales the HEP. A probability raises the row's probability to its value.",
    )
    value = NumberField(allowed=RATE)
    lower = NumberField("lower end", allowed=RATE, null=True, blank=True)
    upper = NumberField("upper end", allowed=RATE, null=True, blank=True)
    checked_against = models.CharField(max_length=200, blank=True, help_text=_CHECKED_AGAINST)

    class Meta(KeyedRecord.Meta):
        verbose_name = "PSF"
        ordering = ["id"]

    def clean(self) -> None:
        _check_range(self.lower, self.upper)
        if isinstance(self.value, float):
            try:
                (PROBABILITY if self.kind == "probability" else MULTIPLIER).check(self.value)
            except ValueError as error:
                raise ValidationError({"value": str(error)}) from None


class GuideWord(Record):
    """Offered while typing. A row holds the word as text, so it may use one that is not listed."""

    EDITABLE = ("name", "group", "meaning", "source", "checked_against")

    group = models.CharField("set", max_length=200, blank=True)
    meaning = models.TextField(blank=True, max_length=2000)
    source = models.TextField(blank=True, max_length=2000)
    checked_against = models.CharField(max_length=200, blank=True, help_text=_CHECKED_AGAINST)

    class Meta:
        ordering = ["id"]

    def row_filter(self) -> models.Q:
        return spelt_like(self.project.deviations.all(), self.name)


def spelt_like(rows: models.QuerySet[Any], guide_word: str) -> models.Q:
    """The filter for those of the rows that have the guide word, in any letter case and spacing."""
    used = rows.order_by().values_list("guide_word", flat=True).distinct()
    return models.Q(guide_word__in=[word for word in used if fold(word) == fold(guide_word)])
