"""Comments, acceptances, the register of mitigations, the review, and one's own actions."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api import records, schema
from hazop_app.api.base import Id, InProject, ModelInput, Strict, checked
from hazop_app.models import Action, Comment, Deviation, Mitigation, Role
from hazop_app.reports.register import register
from hazop_app.reports.review import review
from hazop_app.services import assessments, follow_up, statements, studies
from hazop_app.services.catalogue import Catalogue
from hazop_app.services.errors import InvalidError, NotFoundError

Actions = records.viewset_for(Action)


class MyActions(mixins.ListModelMixin, viewsets.GenericViewSet[Action]):
    """The actions that you own, in all your projects."""

    serializer_class = Actions.serializer_class
    filterset_fields = ["status"]
    queryset = Action.objects.none()

    def get_queryset(self) -> Any:
        return follow_up.actions_of(self.request.user)

    @extend_schema(operation_id="my_actions_list")
    def list(self, request: Request) -> Response:
        return super().list(request)


class CommentSerializer(ModelInput):
    deviation = Id(source="deviation_id")

    class Meta:
        model = Comment
        fields = ["id", "deviation", "text", "author", "at", "origin"]
        read_only_fields = ["author", "at", "origin"]


class CommentFilters(django_filters.FilterSet):
    deviation = django_filters.NumberFilter(min_value=0, max_value=2**53, decimal_places=0)


class Comments(mixins.ListModelMixin, InProject):
    """The discussion of the rows. A comment's author, or an owner, can delete it."""

    serializer_class = CommentSerializer
    filterset_class = CommentFilters

    def get_queryset(self) -> Any:
        return Comment.objects.filter(project=None if self.is_for_schema else self.project, deviation__deleted=False)

    def create(self, request: Request, project_id: int) -> Response:
        sent = checked(CommentSerializer, request)
        try:
            with self.editing() as edit:
                comment = statements.add_comment(edit, sent["deviation_id"], sent["text"])
        except NotFoundError as error:
            raise InvalidError.of("deviation", str(error)) from None
        return Response(CommentSerializer(comment).data, 201)

    def destroy(self, request: Request, project_id: int, pk: str) -> Response:
        with self.editing() as edit:
            statements.delete_comment(edit, int(pk))
        return Response(status=204)


class AcceptSerializer(Strict):
    reason = serializers.CharField()
    seen = serializers.CharField(default="", help_text="From a GET. With it, 409 if the numbers have changed since.")


class AcceptanceStateSerializer(schema.Shape):
    numbers = serializers.DictField(help_text="The row's present ones.")
    seen = serializers.CharField(help_text="Their fingerprint.")
    acceptance = schema.AcceptanceSerializer(allow_null=True)


class RowAcceptance(InProject):
    """An approver's acceptance of a row's risk. A new one replaces the old, which stays in the log."""

    serializer_class = AcceptanceStateSerializer
    roles = {"create": Role.APPROVER, "destroy": Role.APPROVER}

    def retrieve(self, request: Request, project_id: int, pk: str) -> Response:
        self.project.refresh_from_db()
        catalogue = Catalogue(self.project)
        found = assessments.assessed_rows(catalogue, Deviation.of(self.project).filter(pk=pk))
        if not found:
            raise NotFound("There is no such row.")
        numbers = assessments.present_numbers(catalogue, found[0])
        return Response(
            {"numbers": numbers, "seen": statements.fingerprint(numbers), "acceptance": found[0]["acceptance"]}
        )

    @extend_schema(request=AcceptSerializer)
    def create(self, request: Request, project_id: int, pk: str) -> Response:
        statements.accept(request.user, self.project, int(pk), **checked(AcceptSerializer, request))
        return Response(self.retrieve(request, project_id, pk).data, 201)

    def destroy(self, request: Request, project_id: int, pk: str) -> Response:
        statements.withdraw(request.user, self.project, int(pk))
        return Response(status=204)


class RegisterEntrySerializer(schema.Shape):
    id, name = serializers.IntegerField(allow_null=True), serializers.CharField()
    refs = serializers.ListField(child=serializers.CharField(), help_text="Of the rows that it protects.")
    risk_removed = serializers.FloatField(
        allow_null=True, help_text="How much higher the total after mitigation would be without it."
    )


class Register(InProject):
    """Each mitigation with its rows and its effect."""

    serializer_class = RegisterEntrySerializer
    filter_backends = ()

    def list(self, request: Request, project_id: int) -> Response:
        entries = [
            {
                "id": getattr(self.catalogue.named(Mitigation, entry.key), "pk", None),
                "name": entry.mitigation.name,
                "refs": entry.refs,
                "risk_removed": entry.risk_removed,
            }
            for entry in register(studies.study_of(self.project.pk))
        ]
        return self.get_paginated_response(self.paginate_queryset(entries))  # type: ignore[arg-type]


class FindingSerializer(schema.Shape):
    check = serializers.CharField(help_text="Such as `unassessed` or `overdue_action`.")
    title, detail = serializers.CharField(), serializers.CharField()
    subject = serializers.CharField(allow_blank=True)
    refs = serializers.ListField(child=serializers.CharField())


class Review(InProject):
    """What a careful reviewer would ask."""

    serializer_class = FindingSerializer
    filter_backends = ()

    def list(self, request: Request, project_id: int) -> Response:
        findings = [
            {"check": check.key, "title": check.title, **finding._asdict()}
            for check in review(studies.study_of(self.project.pk))
            for finding in check.findings
        ]
        return self.get_paginated_response(self.paginate_queryset(findings))  # type: ignore[arg-type]
