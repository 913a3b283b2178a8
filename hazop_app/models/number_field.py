from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from risk_engine.numbers import RATE, Range, exact
from risk_engine.spelling import read_number

if TYPE_CHECKING:
    _FloatField = models.FloatField[Any, Any]
else:
    _FloatField = models.FloatField


def _read(value: object, allowed: Range) -> float | None:
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    try:
        return read_number(value, allowed)
    except ValueError as error:
        raise ValidationError(str(error)) from None


class NumberFormField(forms.Field):
    """Takes every spelling of a number that the worksheet takes."""

    widget = forms.TextInput(attrs={"class": "number", "autocomplete": "off"})

    def __init__(self, *, allowed: Range, **options: Any) -> None:
        super().__init__(**options)
        self.allowed = allowed

    def to_python(self, value: object) -> float | None:
        return _read(value, self.allowed)

    def prepare_value(self, value: Any) -> Any:
        return exact(value) if isinstance(value, float | int) else value


class NumberField(_FloatField):
    """A float within a range. Migrations see a plain FloatField."""

    def __init__(self, *args: Any, allowed: Range = RATE, **options: Any) -> None:
        super().__init__(*args, **options)
        self.allowed = allowed

    def to_python(self, value: object) -> float | None:
        return _read(value, self.allowed)

    def formfield(self, *args: Any, **options: Any) -> Any:
        options.update(form_class=NumberFormField, allowed=self.allowed)
        return super().formfield(**options)

    def deconstruct(self) -> Any:
        name, _, args, options = super().deconstruct()
        return name, "django.db.models.FloatField", args, options

    def clone(self) -> "NumberField":
        _, _, args, options = self.deconstruct()
        return NumberField(*args, allowed=self.allowed, **options)
