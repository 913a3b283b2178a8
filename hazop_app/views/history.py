from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from hazop_app.models import Change, Deviation, Project, Record, User
from hazop_app.services import history, members, projects, revisions, rows, statements
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing
from hazop_app.services.errors import ConflictError, InvalidError
from hazop_app.views.access import in_project, project_page

_PAGE = 50
_DELETED_ROWS = "deleted"


class Filters(forms.Form):
    kind = forms.ChoiceField(label="What", required=False)
    user = forms.ChoiceField(label="Who", required=False)
    ref = forms.CharField(label="Row", required=False, widget=forms.TextInput({"size": 8}))
    row = forms.IntegerField(required=False, min_value=1, max_value=2**53, widget=forms.HiddenInput)


def _filters(request: HttpRequest, project: Project) -> Filters:
    form = Filters(request.GET)
    records = {kind: str(model._meta.verbose_name_plural) for kind, model in Record.kinds().items()}
    others = (statements.COMMENT, statements.ACCEPTANCE, members.KIND, revisions.KIND, revisions.SIGNATURE)
    kinds = records | {kind: f"{kind}s" for kind in others} | {projects.KIND: "project and limits"}
    named = sorted((label[0].upper() + label[1:], kind) for kind, label in kinds.items())
    first = [("", "Everything"), (rows.KIND, "Rows"), (_DELETED_ROWS, "Rows that are deleted")]
    form.fields["kind"].choices = first + [(kind, label) for label, kind in named]  # type: ignore[attr-defined]
    authors = User.objects.filter(pk__in=project.changes.values("user")).order_by("username")
    form.fields["user"].choices = [("", "Anyone"), *authors.values_list("username", "username")]  # type: ignore[attr-defined]
    return form


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "POST":
        return _restore(request, project)
    form = _filters(request, project)
    form.is_valid()
    chosen, changes = form.cleaned_data, project.changes.all()
    every_row = Deviation.objects.filter(project=project)
    row = every_row.filter(**({"ref": chosen["ref"]} if chosen.get("ref") else {"pk": chosen.get("row")})).first()
    if row or chosen.get("ref"):
        changes = history.of_row(project, row.pk if row else 0)
    if chosen.get("kind") == _DELETED_ROWS:
        deleted = every_row.filter(deleted=True).values("pk")
        changes = changes.filter(kind=rows.KIND, action=Change.Action.DELETE, object_id__in=deleted)
    elif chosen.get("kind"):
        changes = changes.filter(kind=chosen["kind"])
    if chosen.get("user"):
        changes = changes.filter(user__username=chosen["user"])
    shown = Paginator(changes.select_related("user").order_by("-number"), _PAGE).get_page(request.GET.get("page"))
    context = {"form": form, "row": row, "page": shown, "entries": history.in_words(Catalogue(project), shown)}
    return project_page(request, project, "history/changes.html", "history", **context)


def _restore(request: HttpRequest, project: Project) -> HttpResponse:
    number, _, field = request.POST.get("restore", "").partition(" ")
    if not number.isdecimal():
        raise InvalidError.of("restore", "A change's number is needed.")
    try:
        with editing(request.user, project) as edit:
            history.restore(edit, get_object_or_404(project.changes, number=number[:18]), [field] * bool(field))
    except (ConflictError, InvalidError) as error:
        messages.error(request, f"It cannot be restored. {error}")
    else:
        undo = reverse("undo", args=[project.pk, edit.batch]) * edit.has_changes
        messages.success(request, "It has been restored." if undo else "It is so already.", extra_tags=undo)
    return redirect(request.get_full_path())
