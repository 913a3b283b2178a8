import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

_AWAY = "The database cannot be reached just now. Try again in a moment: the service resumes by itself."
_FAILED = "Something went wrong. The server's log says what."


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls it while it handles the exception. It must not use the database, even to name the user."""
    is_away = isinstance(sys.exception(), OperationalError | InterfaceError)
    reason, status, headers = (_AWAY, 503, {"Retry-After": "5"}) if is_away else (_FAILED, 500, {})
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": reason}, status=status, headers=headers)
    return HttpResponse(render_to_string("500.html", {"reason": reason}), status=status, headers=headers)
