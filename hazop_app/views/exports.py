from dataclasses import fields

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hazop_app import tasks
from hazop_app.formats.study import Details
from hazop_app.models import Project, ReportAsset, Role
from hazop_app.reports.options import FORMATS, PAPERS, SECTIONS, Options
from hazop_app.services import file_jobs, projects, report_assets, revisions
from hazop_app.services.editing import editing
from hazop_app.views.access import in_project, in_project_posted_by, project_page
from hazop_app.views.forms import errors_on, form_for, own_changes, remember_shown


class ExportForm(forms.Form):
    format = forms.ChoiceField(choices=[(name, item.label) for name, item in FORMATS.items()])
    paper = forms.ChoiceField(choices=[(name, name.capitalize()) for name in PAPERS])
    sections = forms.MultipleChoiceField(choices=SECTIONS.items(), widget=forms.CheckboxSelectMultiple, required=False)
    # The worksheet sends the rows that it has on show, and the filters that chose them.
    rows = forms.RegexField(r"^([0-9]{1,15},)*[0-9]{1,15}$", required=False, widget=forms.HiddenInput)
    chosen_by = forms.CharField(max_length=300, required=False, widget=forms.HiddenInput)


@in_project_posted_by(Role.VIEWER)
def page(request: HttpRequest, project: Project) -> HttpResponse:
    number = request.GET.get("revision", "")
    revision = (
        get_object_or_404(revisions.listed(project), number=number[:9] if number.isdecimal() else 0) if number else None
    )
    initial = {
        "sections": list(SECTIONS),
        "rows": request.POST.get("rows", ""),
        "chosen_by": request.POST.get("chosen_by", ""),
    }
    form = ExportForm(request.POST if "format" in request.POST else None, initial=initial)
    if form.is_valid():
        chosen = form.cleaned_data
        follows_filter = chosen["rows"] and request.POST.get("which") != "all" and chosen["format"] != "archive"
        if chosen["sections"] or chosen["format"] not in ("pdf", "docx"):
            options = Options(format=chosen["format"], paper=chosen["paper"], sections=tuple(chosen["sections"]))
            row_ids = [int(text) for text in chosen["rows"].split(",")] if follows_filter else None
            job = file_jobs.start_export(request.user, project, options, row_ids, chosen["chosen_by"], revision)
            tasks.deliver(job.pk)
            return redirect("job", project.pk, job.pk)
        form.add_error("sections", "Choose at least one section.")
    context = {
        "form": form,
        "revision": revision,
        "row_count": request.POST.get("rows", "").count(",") + 1 if request.POST.get("rows") else None,
        "jobs": project.jobs.filter(user=request.user.pk, kind="export").defer("options")[:10],
        "has_logo": project.assets.filter(kind=ReportAsset.Kind.LOGO).exists(),
    }
    return project_page(request, project, "exports/page.html", "export", **context)


@in_project
def details(request: HttpRequest, project: Project) -> HttpResponse:
    """What the title page and the scope say, and the logo and font."""
    data = request.POST if request.method == "POST" else None
    form = form_for(
        Project,
        [field.name for field in fields(Details) if field.name != "guide_word_set"],
        data,
        request.FILES if data else None,
        initial=vars(project),
    )
    form.fields["name"].label, form.fields["description"].label = "Title", "Scope"
    form.fields["logo"] = forms.FileField(required=False, help_text="PNG or JPEG, up to 5 MB.")
    form.fields["font"] = forms.FileField(
        required=False, help_text="TTF, OTF or TTC. Needed only if a PDF says that it has no font for your text."
    )
    remember_shown(form)
    if form.is_valid():
        with errors_on(form):
            with editing(request.user, project) as edit:
                projects.update(edit, own_changes(form, projects.snapshot(edit.project)))
                for kind in ReportAsset.Kind.values:
                    if file := form.cleaned_data[kind]:
                        report_assets.put(edit, kind, file.name, file.read())
                    elif f"remove-{kind}" in request.POST:
                        report_assets.remove(edit, kind)
            messages.success(request, "The report's details have been saved.")
            return redirect("export", project.pk)
    assets = dict(project.assets.values_list("kind", "name"))
    return project_page(request, project, "exports/details.html", "export", form=form, assets=assets)


@in_project
def logo(request: HttpRequest, project: Project) -> HttpResponse:
    if not (content := report_assets.content_of(project, ReportAsset.Kind.LOGO)):
        raise Http404
    return HttpResponse(content, content_type="image/png")
