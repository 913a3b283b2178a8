from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.request import Request


class Paging(LimitOffsetPagination):
    default_limit = 500
    max_limit = 10_000

    def page_of(self, queryset: Any, request: Request) -> Any:
        """The page as a queryset that has not been run."""
        for name in ("limit", "offset"):
            text = request.query_params.get(name, "1")
            if not (text.isascii() and text.isdigit() and len(text) < 10):
                raise ValidationError({name: ["A whole number from 0 to 999,999,999 is needed."]})
        self.request, self.count = request, self.get_count(queryset)
        self.limit, self.offset = self.get_limit(request) or self.default_limit, self.get_offset(request)
        return queryset[self.offset : self.offset + self.limit]

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        return list(self.page_of(queryset, request))
