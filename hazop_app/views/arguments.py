"""The list of a project's arguments, and the page on which one is edited. Each step there is saved at once."""

from itertools import count
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from hazop_app.diagrams.gsn import draw_argument
from hazop_app.formats import argument as gsn
from hazop_app.models import Argument, Project
from hazop_app.safety_case import editing as changes
from hazop_app.safety_case.evidence import Witness, cited
from hazop_app.safety_case.verdict import Verdict
from hazop_app.services import arguments, first_argument, history, records, studies
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import Edit, editing
from hazop_app.services.errors import ConflictError, InvalidError
from hazop_app.views.access import in_project, project_page
from hazop_app.views.argument_form import NodeForm, fingerprint

_CHANGES_SHOWN = 10


@in_project
def listing(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "POST":
        with editing(request.user, project) as edit:
            names = (f"Safety argument{f' {number}' * (number > 1)}" for number in count(1))
            name = next(name for name in names if not edit.catalogue.named(Argument, name))
            blank = {"name": name, "nodes": {"G1": {"text": "The operation is acceptably safe"}}}
            record = (
                first_argument.generate(edit, name) if "generate" in request.POST else arguments.save(edit, None, blank)
            )
        return redirect("argument", project.pk, record.pk)
    catalogue = Catalogue(project)
    witness = Witness(studies.study_of(project.pk)) if catalogue.live(Argument) else None
    listed = [
        (record, Verdict(arguments.by_name(catalogue, record.read()), witness))
        for record in catalogue.live(Argument)
        if witness
    ]
    return project_page(request, project, "arguments/list.html", "arguments", arguments=listed)


@in_project
def page(request: HttpRequest, project: Project, argument_id: int) -> HttpResponse:
    catalogue, record = Catalogue(project), get_object_or_404(Argument.of(project), pk=argument_id)
    argument, top = record.read(), request.GET.get("top", "")
    key = request.POST.get("node") or request.GET.get("node", "")
    key = key if key in argument.nodes or request.POST.get("node") else next(iter(argument.nodes), "")
    form = NodeForm(catalogue, key, argument.nodes[key], request.POST or None) if key in argument.nodes else None
    if request.method == "POST" and (form is None or form.is_valid()):
        try:
            with editing(request.user, project) as edit:
                chosen = _change(edit, request, record, key, form)
            if chosen is None:
                undo = reverse("undo", args=[project.pk, edit.batch])
                messages.success(request, f"“{record.name}” has been deleted.", extra_tags=undo)
                return redirect("arguments", project.pk)
            anchor = "#id_text" if request.POST.get("action", "").startswith("add") else ""
            return redirect(f"{request.path}?{urlencode({'node': chosen} | ({'top': top} if top else {}))}{anchor}")
        except (InvalidError, ConflictError, gsn.ArgumentError) as error:
            messages.error(request, str(error))
    verdict = Verdict(arguments.by_name(catalogue, argument), Witness(studies.study_of(project.pk)))
    top, logged = top * (top in argument.nodes), project.changes.filter(kind=record.log_name(), object_id=record.pk)
    context = {
        "record": record,
        "verdict": verdict,
        "top": top,
        "drawing": draw_argument(verdict, key, top),
        "history": history.in_words(catalogue, logged.select_related("user").order_by("-number")[:_CHANGES_SHOWN]),
    }
    return project_page(
        request,
        project,
        "arguments/page.html",
        "arguments",
        **context,
        **(_of_node(verdict, key, form) if form else {}),
    )


def _of_node(verdict: Verdict, key: str, form: NodeForm) -> dict[str, Any]:
    nodes = verdict.argument.nodes
    node = nodes[key]
    kinds = [*gsn.MAY_SUPPORT[node.kind], *gsn.ASIDES] if node.kind in gsn.MAY_SUPPORT else []
    links = [*node.supported_by, *node.in_context_of]
    return {
        "key": key,
        "node": node,
        "form": form,
        "seen": fingerprint(form.node),
        "status": verdict.statuses.get(key),
        "findings": verdict.findings.get(key, ()),
        "cited": node.evidence and cited(node.evidence),
        "kinds": kinds,
        "links": links,
        "existing": [
            (other, item) for other, item in nodes.items() if item.kind in kinds and other not in (key, *links)
        ],
    }


def _change(edit: Edit, request: HttpRequest, record: Argument, key: str, form: NodeForm | None) -> str | None:
    """Returns the node to show, or None if the argument is deleted."""
    record = records.current(edit, record)
    argument, (verb, _, target) = record.read(), request.POST.get("action", "").partition(" ")
    if verb == "delete":
        records.delete(edit, record)
        return None
    if key and key not in argument.nodes:
        raise ConflictError(f"Someone has removed or renamed {key}. You had typed: {request.POST.get('text', '')}")
    if form and (typed := form.typed(argument.nodes[key]))[1] is not None:
        argument, key = changes.replaced(argument, key, typed[0], typed[1]), typed[0]
    if verb == "add" and target in gsn.PREFIXES:
        argument, key = changes.added(argument, key or None, target)
    elif verb == "link" and key and (other := request.POST.get("existing", "")) in argument.nodes:
        argument = changes.linked(argument, key, other)
    elif verb == "unlink" and key:
        argument = changes.unlinked(argument, key, target)
    elif verb == "remove":
        parents = [other for other, node in argument.nodes.items() if key in (*node.supported_by, *node.in_context_of)]
        argument, key = changes.removed(argument, key), next(iter(parents), "")
    elif verb not in ("", "save", "select", "rename"):
        raise Http404
    is_renamed = verb == "rename" or request.POST.get("name") != request.POST.get("seen_name")
    name = request.POST.get("name", "") if is_renamed else record.name
    arguments.save(edit, record, argument.plain() | {"name": name})
    return target if verb == "select" else key
