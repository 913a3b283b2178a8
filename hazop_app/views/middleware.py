import secrets
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from hazop_app.services.errors import ConflictError, ForbiddenError, InvalidError, NotFoundError, RefusedError
from risk_engine.trees import limits

_STATUS = {InvalidError: 400, ForbiddenError: 403, NotFoundError: 404, ConflictError: 409}
_POLICY = (
    "default-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "frame-ancestors 'none'"
)


class PageMiddleware:
    """Gives every page a content security policy and a limit on trees, and a refused change a page that says why."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        nonce = request.META["style_nonce"] = secrets.token_urlsafe(12)  # the grid writes its own style sheets
        with limits.within(limits.quick()):
            response = self.get_response(request)
        # A login by single sign-on is a form that leads to the provider, and on to wherever that sends it.
        forms = "" if settings.OIDC else "; form-action 'self'"
        response.setdefault("Content-Security-Policy", _POLICY.format(nonce=nonce) + forms)
        response.setdefault("Cache-Control", "no-store")  # the back button must not show old numbers
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, RefusedError):
            return None
        return render(request, "refused.html", {"reason": error}, status=_STATUS[type(error)])
