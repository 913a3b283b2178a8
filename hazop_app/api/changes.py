from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api import schema
from hazop_app.api.base import InProject, Strict, checked
from hazop_app.models import Change
from hazop_app.services import batches, history, undo


class ChangeSerializer(serializers.ModelSerializer[Change]):
    user = serializers.CharField(source="user.username")

    class Meta:
        model = Change
        fields = ["number", "batch", "user", "at", "kind", "object_id", "label", "action", "before", "after"]


class UndoSerializer(Strict):
    undo = serializers.UUIDField(help_text="The batch to take back.")
    batch = serializers.UUIDField(default=None, help_text="That of the undoing itself. Undo it to redo.")


class RestoreSerializer(Strict):
    only = serializers.ListField(child=serializers.CharField(), default=list, help_text="Fields; by default, all.")


class ChangeFilters(django_filters.FilterSet):
    since = django_filters.NumberFilter("number", "gt", max_value=2**53, help_text="Only changes after this number.")
    user = django_filters.CharFilter("user__username")
    object_id = django_filters.NumberFilter(max_value=2**53)

    class Meta:
        model = Change
        fields = ["kind", "batch", "action"]


class Changes(mixins.ListModelMixin, InProject):
    """The project's log, oldest first."""

    serializer_class = ChangeSerializer
    filterset_class = ChangeFilters
    lookup_field = "number"

    def get_queryset(self) -> Any:
        return Change.objects.none() if self.is_for_schema else self.project.changes.select_related("user")

    @extend_schema(request=UndoSerializer, responses=schema.BatchResultSerializer)
    @action(detail=False, methods=["post"])
    def undo(self, request: Request, project_id: int) -> Response:
        """Take back a batch of your own. 409 if a value that it set has changed since."""
        sent = checked(UndoSerializer, request)
        with self.editing(sent["batch"]) as edit:
            if not batches.is_done(edit):
                undo.undo(edit, sent["undo"])
        return Response(batches.result(edit))

    @extend_schema(request=RestoreSerializer, responses=schema.BatchResultSerializer)
    @action(detail=True, methods=["post"], filter_backends=())
    def restore(self, request: Request, project_id: int, number: str) -> Response:
        """Bring back what this change deleted, or the values that it replaced, whoever made it."""
        with self.editing() as edit:
            history.restore(edit, self.get_object(), checked(RestoreSerializer, request)["only"])
        return Response(batches.result(edit))
