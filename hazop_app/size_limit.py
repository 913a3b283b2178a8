from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from hazop_app.formats.reading.sheet import MOST_BYTES

_FORM_BYTES = 2**20  # beside the file
_MOST_DRAINED = 4 * MOST_BYTES


def refuse_large_requests(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Django would first write an upload of any size to disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if not length.isdecimal() or int(length) <= MOST_BYTES + _FORM_BYTES:
            return get_response(request)
        # Many clients cannot read an answer until they have sent everything.
        while int(length) <= _MOST_DRAINED and request.read(2**20):
            pass
        reason = f"The request is larger than {MOST_BYTES // 2**20} MB, which is the limit."
        if request.path.startswith("/api/"):
            return JsonResponse(
                {"file" if request.content_type == "multipart/form-data" else "detail": [reason]}, status=413
            )
        return render(request, "refused.html", {"reason": reason}, status=413)

    return middleware
