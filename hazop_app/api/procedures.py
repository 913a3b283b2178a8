"""Pasted steps, flow charts, coverage and bow-ties."""

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api import schema
from hazop_app.api.base import AnyMediaType, InProject, Strict, checked
from hazop_app.api.pictures import PICTURE, picture
from hazop_app.models import Procedure
from hazop_app.safety_case.coverage import STATES, coverage
from hazop_app.services import pictures, procedures, studies


class StepListSerializer(Strict):
    text = serializers.CharField(max_length=500_000, help_text="A numbered list.")


class AddedStepsSerializer(schema.Shape):
    steps = serializers.ListField(child=serializers.IntegerField(), help_text="Their ids.")


class CoverageCellSerializer(schema.Shape):
    step, guide_word, rows = serializers.IntegerField(), serializers.CharField(), serializers.IntegerField()
    state, reason = serializers.ChoiceField(list(STATES)), serializers.CharField(allow_blank=True)


class CoverageSerializer(schema.Shape):
    guide_word_set = serializers.CharField(allow_blank=True)
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="By state.")
    cells = CoverageCellSerializer(many=True)


class ProcedureViews(InProject):
    pagination_class = None
    filter_backends = ()
    content_negotiation_class = AnyMediaType

    @extend_schema(request=StepListSerializer, responses={201: AddedStepsSerializer})
    def paste(self, request: Request, project_id: int, pk: int) -> Response:
        """Adds steps at the procedure's end."""
        text = checked(StepListSerializer, request)["text"]
        with self.editing() as edit:
            if (procedure := Procedure.of(self.project).filter(pk=pk).first()) is None:
                raise NotFound("There is no such procedure.")
            return Response({"steps": [step.pk for step in procedures.paste_steps(edit, procedure, text)]}, 201)

    @extend_schema(
        parameters=[OpenApiParameter("residual", bool, description="Colours by the levels after mitigation.")],
        responses=PICTURE,
    )
    def flow_chart(self, request: Request, project_id: int, pk: int) -> HttpResponse:
        """The flow chart, with each step coloured by its worst row."""
        drawing = pictures.flow_chart(self.catalogue, pk, is_after=request.query_params.get("residual") == "true")
        return picture(self.project, drawing, request.path)

    @extend_schema(responses=PICTURE)
    def bow_tie(self, request: Request, project_id: int, pk: int) -> HttpResponse:
        """Of the row, with those of its step that name the same deviation."""
        return picture(self.project, pictures.bow_tie(self.catalogue, pk), request.path)

    @extend_schema(responses=CoverageSerializer)
    def coverage(self, request: Request, project_id: int) -> Response:
        """Each step against each guide word of the project's `guide_word_set`."""
        found = coverage(studies.frame_of(self.catalogue), procedures.row_counts(self.catalogue))
        cells = [
            {
                "step": step,
                "guide_word": square.word.name,
                "state": square.state,
                "rows": square.rows,
                "reason": square.reason,
            }
            for step, line in zip(self.catalogue.step_labels, found.lines, strict=True)
            for square in line.squares
        ]
        return Response({"guide_word_set": found.word_set, "counts": found.counts, "cells": cells})
