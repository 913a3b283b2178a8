"""Upload a file, see and correct how it is read, then import it."""

from datetime import timedelta
from pathlib import PurePath
from typing import Any, cast
from uuid import UUID

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from hazop_app.formats.reading.files import check_size
from hazop_app.formats.reading.sheet import UnreadableError
from hazop_app.models import Project, Role, Upload, User
from hazop_app.services import imports, projects
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.editing import editing, require_role
from hazop_app.views.access import in_project, project_page
from hazop_app.views.import_preview import choices_from, preview_context


@in_project
def upload(request: HttpRequest, project: Project) -> HttpResponse:
    if request.method == "POST" and (file := _sent_file(request)):
        return _keep(request, project, file)
    return project_page(request, project, "imports/upload.html", "import")


@require_POST
def into_new_project(request: HttpRequest) -> HttpResponse:
    if not (file := _sent_file(request)):
        return redirect("projects")
    return _keep(request, projects.create(request.user, {"name": PurePath(file.name or "Worksheet").stem[:200]}), file)


@in_project
def preview(request: HttpRequest, project: Project, upload_id: UUID) -> HttpResponse:
    kept = get_object_or_404(project.uploads, pk=upload_id, user=request.user)
    choices, content = choices_from(request.POST), bytes(kept.content)
    try:
        if request.POST.get("action") == "import":
            with editing(request.user, project) as edit:
                done = imports.apply(edit, imports.read(edit.catalogue, content, choices), choices).counts
                kept.delete()
            undo = reverse("undo", args=[project.pk, edit.batch])
            messages.success(
                request, f"Imported: {done['created']:,} new, {done['updated']:,} updated.", extra_tags=undo
            )
            return redirect("worksheet", project.pk)
        context: dict[str, Any] = preview_context(Catalogue(project), content, choices)
    except UnreadableError as error:
        messages.error(request, f"{kept.name}: {error}")
        return redirect(request.path) if request.POST else redirect("import", project.pk)
    return project_page(request, project, "imports/preview.html", "import", upload=kept, **context)


def _sent_file(request: HttpRequest) -> UploadedFile | None:
    file = request.FILES.get("file")
    try:
        if file is None:
            raise UnreadableError("Choose a file first.")
        check_size(file.size or 0)
    except UnreadableError as error:
        messages.error(request, str(error))
        return None
    return file


def _keep(request: HttpRequest, project: Project, file: UploadedFile) -> HttpResponse:
    require_role(request.user, project, Role.EDITOR)
    Upload.objects.filter(created_at__lt=timezone.now() - timedelta(days=1)).delete()
    kept = project.uploads.create(user=cast(User, request.user), name=file.name or "", content=file.read())
    return redirect("import_preview", project.pk, kept.pk)
