from typing import Any

from django.http import HttpRequest, JsonResponse
from rest_framework.response import Response
from rest_framework.views import exception_handler

from hazop_app.services.errors import ConflictError, ForbiddenError, InvalidError, NotFoundError


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case InvalidError():
            return Response(error.errors, 400)
        case ForbiddenError():
            return Response({"detail": str(error)}, 403)
        case NotFoundError():
            return Response({"detail": str(error)}, 404)
        case ConflictError():
            return Response({"detail": str(error), "conflicts": error.conflicts}, 409)
    return exception_handler(error, context)


def no_such_route(request: HttpRequest) -> JsonResponse:
    hint = "" if request.path.endswith("/") else " Routes end with a slash."
    return JsonResponse({"detail": f"There is no such route.{hint}"}, status=404)
