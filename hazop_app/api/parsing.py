import json
import math
import re
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser


class JsonParser(JSONParser):
    """Lets NaN and Infinity through, so that the field that holds one can be named when it is refused."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise ParseError(f"The request is larger than {limit // 2**20} MB, which is the limit.")
        try:
            return json.loads(body, parse_float=_float, object_pairs_hook=_object)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None


def _float(text: str) -> float:
    """A number too small for a float must be refused as too small, not taken for 0."""
    number = float(text)
    return math.ulp(0) if number == 0 and re.match(r"[^eE]*[1-9]", text) else number


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    "".join(result).encode()  # a name with half a surrogate pair could not be quoted in an error
    if len(result) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise ValueError(f"“{name}” is given twice.")
            seen.add(name)
    return result
