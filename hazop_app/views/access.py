from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from hazop_app.models import Project, Role


def in_project(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Gives the view the project in its path. To an outsider, the project does not exist."""

    @wraps(view)
    def with_project(request: HttpRequest, project_id: int, **path: Any) -> HttpResponseBase:
        return view(request, get_object_or_404(Project.objects.restrict(request.user), pk=project_id), **path)

    return with_project


def project_page(request: HttpRequest, project: Project, template: str, tab: str, **context: Any) -> HttpResponse:
    role = project.role_of(request.user) or Role.VIEWER
    shared = {"project": project, "tab": tab, "can_edit": role.includes(Role.EDITOR), "is_owner": role == Role.OWNER}
    return render(request, template, shared | context)
