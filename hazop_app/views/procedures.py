from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from hazop_app.models import Procedure, Project, Step
from hazop_app.services import records, totals
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit, editing
from hazop_app.services.errors import InvalidError
from hazop_app.views.access import in_project, project_page


@in_project
def page(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "POST":
        try:
            with editing(request.user, project) as edit:
                anchor = _change(edit, request)
            return redirect(f"{request.path}#{anchor}")
        except InvalidError as error:
            messages.error(request, str(error))
    catalogue = Catalogue(project)
    context = {"summary": totals.summary(catalogue), "criteria": catalogue.criteria, "typed": request.POST}
    return project_page(request, project, "projects/procedures.html", "procedures", **context)


def _change(edit: Edit, request: HttpRequest) -> str:
    """Returns the id of the element to come back to."""
    action, _, target = request.POST.get("action", "").partition(" ")
    if action == "add-procedure":
        return f"add-step-{records.create(edit, Procedure, {'name': request.POST.get('name', '')}).pk}"
    known: list[Procedure | Step] = [*edit.catalogue.live(Procedure), *edit.catalogue.live(Step)]
    record = next((item for item in known if f"{item.log_name()}-{item.pk}" == target), None)
    if record is None or action not in ("add-step", "up", "down"):
        raise Http404
    if action == "add-step":
        records.create(edit, Step, {"procedure": record, "name": request.POST.get("step", "")})
        return f"add-step-{record.pk}"
    records.move(edit, record, -1 if action == "up" else 1)
    return f"{action}-{target}"
