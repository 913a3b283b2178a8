from typing import Any

from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request


class Filters(DjangoFilterBackend):
    """Refuses a filter that it does not know: a misspelt one would give every row."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        filterset = self.get_filterset_class(view, queryset)
        known = sorted({"limit", "offset", *(filterset.base_filters if filterset else ())})
        if unknown := [name for name in request.query_params if name not in known]:
            raise ValidationError(
                {name: [f"There is no such filter. There are: {', '.join(known)}."] for name in unknown}
            )
        return super().filter_queryset(request, queryset, view)
