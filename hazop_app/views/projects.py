from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from hazop_app.models import Column, Project, Role
from hazop_app.services import copies, examples, projects, totals, undo
from hazop_app.services.editing import editing
from hazop_app.views.access import in_project, in_project_posted_by, project_page
from hazop_app.views.forms import errors_on, form_for, own_changes, posted, remember_shown


def listing(request: HttpRequest) -> HttpResponse:
    visible = Project.objects.restrict(request.user).order_by("-changed_at")
    deleted = Project.objects.restrict(request.user, deleted=True, role=Role.OWNER)
    context = {"projects": totals.of_projects(list(visible)), "deleted": deleted, "cases": examples.PAPERS_CASES}
    return render(request, "projects/list.html", context)


def new(request: HttpRequest) -> HttpResponse:
    form = form_for(Project, ["name", "description"], posted(request))
    form.fields["name"].widget.attrs["autofocus"] = True
    form.fields["library_from"] = forms.ModelChoiceField(
        Project.objects.restrict(request.user),
        required=False,
        label="Library and criteria",
        empty_label="Built in (Matsuoka and Amai 2019)",
        help_text="The project gets a copy of its own, so a change elsewhere never moves its results.",
    )
    if form.is_valid():
        with errors_on(form):
            source = form.cleaned_data.pop("library_from")
            return redirect("worksheet", projects.create(request.user, form.cleaned_data, library_from=source).pk)
    return render(request, "projects/new.html", {"form": form})


@require_POST
def example(request: HttpRequest) -> HttpResponse:
    if (name := request.POST.get("name", examples.MAIN)) not in (examples.MAIN, *examples.PAPERS_CASES):
        raise Http404
    return redirect("worksheet" if name == examples.MAIN else "analyses", examples.create(request.user, name).pk)


@in_project
def settings_page(request: HttpRequest, project: Project) -> HttpResponse:
    form = form_for(Project, ["name", "description"], posted(request), initial=projects.snapshot(project))
    remember_shown(form)
    if form.is_valid():
        with errors_on(form):
            with editing(request.user, project) as edit:
                projects.update(edit, own_changes(form, projects.snapshot(edit.project)))
            messages.success(request, "Saved.")
            return redirect("settings", project.pk)
    return project_page(request, project, "projects/settings.html", "settings", form=form, columns=Column.of(project))


@in_project_posted_by(Role.VIEWER)
def copy(request: HttpRequest, project: Project) -> HttpResponse:
    form = form_for(Project, ["name"], posted(request), initial={"name": f"Copy of {project.name}"[:200]})
    form.fields["with_members"] = forms.BooleanField(label="With its members, in the same roles", required=False)
    if form.is_valid():
        with errors_on(form):
            made = copies.copy(request.user, project, **form.cleaned_data)
            messages.success(request, f"This is the copy of “{project.name}”.")
            return redirect("worksheet", made.pk)
    return project_page(request, project, "projects/copy.html", "settings", form=form)


@require_POST
@in_project
def delete(request: HttpRequest, project: Project) -> HttpResponse:
    projects.set_deleted(request.user, project, True)
    messages.success(request, f"“{project.name}” has been deleted. You can restore it below.")
    return redirect("projects")


@require_POST
def restore(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_object_or_404(Project.objects.restrict(request.user, deleted=True), pk=project_id)
    projects.set_deleted(request.user, project, False)
    return redirect("worksheet", project.pk)


@require_POST
@in_project
def undo_batch(request: HttpRequest, project: Project, batch: UUID) -> HttpResponse:
    with editing(request.user, project) as edit:
        undo.undo(edit, batch)
    if edit.has_changes:
        messages.success(request, "It has been undone.")
    else:
        messages.error(request, "Nothing was undone: it is so already, is in use, or has been edited by someone else.")
    return redirect("worksheet", project.pk)
