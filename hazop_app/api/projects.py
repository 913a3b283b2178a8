from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api import schema
from hazop_app.api.base import Id, InProject, ModelInput, Strict, checked
from hazop_app.models import Project, Role
from hazop_app.services import copies, projects, totals
from hazop_app.services.editing import editing
from risk_engine import tables


class ProjectSerializer(ModelInput):
    library_from = Id(
        required=False, write_only=True, help_text="A project whose library and criteria a new one copies."
    )

    class Meta:
        model = Project
        fields = ["id", *Project.EDITABLE, "library_from", "last_change", "created_at", "changed_at"]
        read_only_fields = ["last_change"]
        extra_kwargs = {name: {"required": False} for name in Project.CRITERIA}


class Projects(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Project]):
    """The projects of which you are a member."""

    serializer_class = ProjectSerializer
    lookup_url_kwarg = "project_id"
    lookup_value_regex = "[0-9]{1,15}"
    filterset_fields = ["name"]

    def get_queryset(self) -> Any:
        return Project.objects.restrict(self.request.user)

    def create(self, request: Request) -> Response:
        values = checked(ProjectSerializer, request)
        source = None
        if "library_from" in values:
            source = self.get_queryset().filter(pk=values.pop("library_from")).first()
            if source is None:
                raise ValidationError({"library_from": ["There is no such project."]})
        return Response(ProjectSerializer(projects.create(request.user, values, library_from=source)).data, 201)

    def partial_update(self, request: Request, project_id: str) -> Response:
        with editing(request.user, self.get_object()) as edit:
            projects.update(edit, checked(ProjectSerializer, request))
        return Response(ProjectSerializer(edit.project).data)

    def destroy(self, request: Request, project_id: str) -> Response:
        """For owners. The project can be restored on the projects page."""
        projects.set_deleted(request.user, self.get_object(), True)
        return Response(status=204)


class CopySerializer(Strict):
    name = serializers.CharField(max_length=200)
    with_members = serializers.BooleanField(default=False)


class Copies(InProject):
    roles = {"create": Role.VIEWER}

    @extend_schema(request=CopySerializer, responses={201: ProjectSerializer})
    def create(self, request: Request, project_id: int) -> Response:
        """A new project of yours, with all that this one has, its history and revisions too."""
        return Response(
            ProjectSerializer(copies.copy(request.user, self.project, **checked(CopySerializer, request))).data, 201
        )


class Results(InProject):
    pagination_class = None
    filter_backends = ()

    @extend_schema(responses=schema.SummarySerializer)
    def summary(self, request: Request, project_id: int) -> Response:
        """The total risk of the project, of each procedure and of each step."""
        return Response(totals.summary(self.catalogue))

    @extend_schema(responses=schema.MatrixSerializer)
    def matrix(self, request: Request, project_id: int) -> Response:
        """The cells of the risk matrix, with the number of rows in each."""
        return Response(totals.matrix(self.catalogue))


class Causes(InProject):
    """The causes that are offered while typing."""

    serializer_class = schema.CauseSerializer
    filter_backends = ()

    def list(self, request: Request, project_id: int) -> Response:
        causes = [
            {"name": name, "group": group["name"], "source": group["source"]}
            for group in tables.read_yaml("causes")
            for name in group["causes"]
        ]
        return self.get_paginated_response(self.paginate_queryset(causes))  # type: ignore[arg-type]
