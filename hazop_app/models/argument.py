import json

from django.db import models

from hazop_app.formats import argument
from hazop_app.models.record import Record


class Argument(Record):
    """In GSN. Its JSON is kept as text, since PostgreSQL's own JSON would reorder the nodes."""

    EDITABLE = ("name", "content")

    content = models.TextField(max_length=10_000_000)

    class Meta:
        ordering = ["id"]

    def read(self) -> argument.Argument:
        return argument.Argument.model_validate(json.loads(self.content) | {"name": self.name})


def content_of(given: argument.Argument) -> str:
    return json.dumps({name: value for name, value in given.plain().items() if name != "name"})
