"""The procedures with their steps and flow charts, and a deviation's bow-tie."""

from typing import Any

from django.contrib import messages
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from hazop_app.formats.cells import fold
from hazop_app.formats.wording import counted
from hazop_app.models import Deviation, Procedure, Project, Step
from hazop_app.services import pictures, procedures, records, totals
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit, editing
from hazop_app.services.errors import InvalidError
from hazop_app.views.access import in_project, project_page

_MOST_OFFERED = 500


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "POST":
        try:
            with editing(request.user, project) as edit:
                return redirect(request.path + _change(edit, request))
        except InvalidError as error:
            messages.error(request, str(error))
    catalogue, is_after = Catalogue(project), "after" in request.GET
    summary = totals.summary(catalogue)
    by_id = {str(item["id"]): item for item in summary["procedures"]}
    chosen = by_id.get(request.GET.get("procedure", "")) or next(iter(by_id.values()), None)
    context: dict[str, Any] = {
        "summary": summary,
        "criteria": catalogue.criteria,
        "typed": request.POST,
        "chosen": chosen,
        "most_steps": pictures.MOST_STEPS,
    }
    if chosen and chosen["steps"]:
        context["drawing"] = pictures.flow_chart(catalogue, chosen["id"], is_after=is_after, has_links=True)
    return project_page(request, project, "projects/procedures.html", "procedures", is_after=is_after, **context)


def _change(edit: Edit, request: HttpRequest) -> str:
    """Returns the query and the element to come back to."""
    action, _, target = request.POST.get("action", "").partition(" ")
    if action == "add-procedure":
        return f"?procedure={records.create(edit, Procedure, {'name': request.POST.get('name', '')}).pk}#steps"
    known: list[Procedure | Step] = [*edit.catalogue.live(Procedure), *edit.catalogue.live(Step)]
    record = next((item for item in known if f"{item.log_name()}-{item.pk}" == target), None)
    if action == "add-steps" and isinstance(record, Procedure):
        added = procedures.paste_steps(edit, record, request.POST.get("steps", ""))
        undo = reverse("undo", args=[edit.project.pk, edit.batch])
        messages.success(request, f"Added {counted(len(added), 'step')}.", extra_tags=undo)
        return f"?procedure={record.pk}#steps"
    if record is None or action not in ("up", "down"):
        raise Http404
    records.move(edit, record, -1 if action == "up" else 1)
    return f"?procedure={getattr(record, 'procedure_id', record.pk)}#{action}-{target}"


@in_project
def bow_tie(request: HttpRequest, project: Project) -> HttpResponse:
    catalogue, asked = Catalogue(project), request.GET.get("row", "")
    rows = Deviation.of(project).values_list("id", "ref", "step", "deviation")
    first = next((row for row in rows if str(row[0]) == asked), None)
    offered: dict[object, tuple[int, str]] = {}
    for pk, ref, step, text in [
        *([first] if first else []),
        *rows.order_by(F("assessment__risk").desc(nulls_last=True))[:_MOST_OFFERED],
    ]:
        offered.setdefault((step, fold(text) or ref), (pk, f"{ref}: {text[:110]}"))
    chosen = next(iter(offered.values()), (0, ""))[0]
    context = {"offered": offered.values(), "chosen": chosen, "drawing": chosen and pictures.bow_tie(catalogue, chosen)}
    return project_page(request, project, "projects/bow_tie.html", "bow-tie", **context)
