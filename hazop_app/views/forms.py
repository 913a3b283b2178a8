"""What the pages' forms share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from hazop_app.services.errors import ConflictError, InvalidError

AnyForm = TypeVar("AnyForm", bound=forms.BaseForm)


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def form_for(model: type[models.Model], names: Iterable[str], *args: Any, **options: Any) -> forms.Form:
    """A model's fields in a plain form, since saving is a service's job."""
    form = forms.Form(*args, **options)
    form.fields = dict(forms.fields_for_model(model, list(names)))
    for field in form.fields.values():
        if isinstance(field.widget, forms.Textarea):
            field.widget.attrs["rows"] = 3
        elif isinstance(field, forms.DateField):
            field.widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return form


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """A service's refusal becomes the form's error, and what was typed stays."""
    try:
        yield
    except InvalidError as error:
        for name, messages in error.errors.items():
            form.add_error(name if name in form.fields else None, messages)
    except ConflictError as error:
        form.add_error(None, str(error))


def with_password_rule(form: AnyForm) -> AnyForm:
    """In place of Django's long list of rules."""
    for name, field in form.fields.items():
        if name.endswith(("password1", "password2")):
            field.help_text = "At least 8 characters, and not a common password." * name.endswith("1")
    return form
