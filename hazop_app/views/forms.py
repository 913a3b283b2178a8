"""What the pages' forms share."""

from collections.abc import Iterable, Iterator, Mapping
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


def remember_shown(form: forms.BaseForm) -> None:
    """Each field sends back what it first showed, for `own_changes`."""
    for field in form.fields.values():
        field.show_hidden_initial = not isinstance(field, forms.FileField)


def own_changes(form: forms.BaseForm, present: Mapping[str, Any]) -> dict[str, Any]:
    """The values that the user changed. `present` are the stored ones, read under the project's lock.

    Where someone else has changed the same field, it is refused once, and their value is shown beside the user's.
    """
    changes = {name: form.cleaned_data[name] for name in form.changed_data if form.fields[name].show_hidden_initial}
    data, errors = form.data.copy(), {}  # type: ignore[attr-defined]
    for name, value in changes.items():
        field, shown = form.fields[name], form[name].html_initial_name
        mine, theirs = (as_text(field.prepare_value(item)) for item in (value, present[name]))
        if theirs not in (mine, as_text(data.get(shown, theirs))):
            data[shown] = theirs
            errors[name] = [f"{changed_meanwhile(field, theirs)} Save again to replace that with yours."]
    if errors:
        form.data = data
        raise InvalidError(errors)
    return changes


def as_text(value: object) -> str:
    """An input's value, the same before and after a browser has had it."""
    return "" if value is None or value is False else str(value).replace("\r\n", "\n").strip()


def changed_meanwhile(field: forms.Field, text: str) -> str:
    labels = {str(value): label for value, label in getattr(field, "choices", ())}
    return f"Someone else has meanwhile {f'changed this to “{labels.get(text, text)}”' if text else 'cleared this'}."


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
