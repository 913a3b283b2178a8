from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from hazop_app.models import Project, Role
from hazop_app.services.editing import check_role
from hazop_app.views.navigation import project_tabs

View = Callable[..., HttpResponseBase]


def in_project_posted_by(role: Role) -> Callable[[View], View]:
    """Gives the view the project in its path. To an outsider, the project does not exist."""

    def decorate(view: View) -> View:
        @wraps(view)
        def with_project(request: HttpRequest, project_id: int, **path: Any) -> HttpResponseBase:
            project = get_object_or_404(Project.objects.restrict(request.user), pk=project_id)
            if request.method == "POST":
                check_role(project.held_role, role)
            return view(request, project, **path)

        return with_project

    return decorate


in_project = in_project_posted_by(Role.EDITOR)


def rights(project: Project) -> dict[str, Any]:
    role = Role(project.held_role)
    can = {"can_edit": Role.EDITOR, "can_approve": Role.APPROVER, "is_owner": Role.OWNER}
    return {"project": project} | {name: role.includes(needed) for name, needed in can.items()}


def project_page(request: HttpRequest, project: Project, template: str, tab: str, **context: Any) -> HttpResponse:
    """`tab` names a page in `navigation`."""
    shared = rights(project)
    return render(request, template, shared | project_tabs(project, tab, can_edit=shared["can_edit"]) | context)
