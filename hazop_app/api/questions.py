"""What is calculated when it is asked for. If that takes long, the answer is 202: ask again."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

import risk_engine
from hazop_app.api import schema
from hazop_app.api.base import AnyMediaType, InProject, Strict
from hazop_app.services import questions
from hazop_app.services.errors import ConflictError
from risk_engine.uncertainty.draws import USUAL_SAMPLES


class TrialsSerializer(Strict):
    samples = serializers.IntegerField(min_value=100, max_value=questions.MOST_SAMPLES, default=USUAL_SAMPLES)
    seed = serializers.IntegerField(min_value=0, max_value=2**53, default=1)


class LimitSerializer(Strict):
    limit = serializers.IntegerField(min_value=0, max_value=questions.MOST_CUT_SETS, default=20)


class RiskSpreadSerializer(schema.Shape):
    mean, p05, p50, p95 = (serializers.FloatField() for _ in range(4))
    above_acceptable = serializers.FloatField(help_text="The chance of being above the acceptable limit.")
    unacceptable = serializers.FloatField(help_text="The chance of reaching the unacceptable limit.")
    levels = serializers.ListField(child=serializers.CharField(), help_text="From the 5th percentile to the 95th.")
    in_doubt = serializers.BooleanField()


class RowSpreadSerializer(RiskSpreadSerializer):
    ref, deviation = serializers.CharField(), serializers.CharField(allow_blank=True)


class LeverSerializer(schema.Shape):
    kind, key, name = (serializers.CharField() for _ in range(3))
    rows, saving = serializers.IntegerField(), serializers.FloatField()
    share_of_variance = serializers.FloatField(allow_null=True)


class UncertaintySerializer(schema.Shape):
    samples, seed, left_out = (serializers.IntegerField() for _ in range(3))
    total, residual = RiskSpreadSerializer(allow_null=True), RiskSpreadSerializer(allow_null=True)
    curves = serializers.DictField(help_text="Of `total` and `residual`, the percentiles from 1 to 99.")
    rows, levers = RowSpreadSerializer(many=True), LeverSerializer(many=True)


class CutSetSerializer(schema.Shape):
    events, probability = serializers.ListField(child=serializers.CharField()), serializers.FloatField()


class CutSetsSerializer(schema.Shape):
    count, top = serializers.IntegerField(), CutSetSerializer(many=True)


def _asked(serializer: type[Strict], request: Request) -> dict[str, Any]:
    instance = serializer(data=request.query_params.dict())
    instance.is_valid(raise_exception=True)
    return dict(instance.validated_data)


def _answered(answer: questions.Answer) -> Response:
    return Response(status=202, headers={"Retry-After": "1"}) if answer is None else Response(answer)


class Questions(InProject):
    pagination_class = None
    filter_backends = ()
    content_negotiation_class = AnyMediaType

    def _known(self, name: str) -> str:
        if name not in self.catalogue.library.analyses:
            raise NotFound("There is no such analysis.")
        return name

    @extend_schema(parameters=[TrialsSerializer], responses={200: UncertaintySerializer, 202: None})
    def uncertainty(self, request: Request, project_id: int) -> Response:
        """The Monte Carlo of the whole study. 202 while a job runs it: ask again."""
        return _answered(questions.of_uncertainty(request.user, self.project, **_asked(TrialsSerializer, request)))

    @extend_schema(parameters=[LimitSerializer], responses={200: CutSetsSerializer, 202: None})
    def cut_sets(self, request: Request, project_id: int, name: str) -> Response:
        """A fault tree's minimal cut sets. 202 while a job finds them: ask again."""
        limit = _asked(LimitSerializer, request)["limit"]
        return _answered(questions.of_cut_sets(request.user, self.project, self._known(name), limit))

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.STR})
    def open_psa(self, request: Request, project_id: int, name: str) -> HttpResponse:
        """A fault tree, or an event tree with the fault trees of its barriers."""
        try:
            content = risk_engine.write_open_psa(
                self.catalogue.library.analyses, self._known(name), self.catalogue.criteria
            )
        except risk_engine.AnalysisError as error:
            raise ConflictError(str(error)) from None
        return HttpResponse(content, content_type="application/xml", headers={"Content-Disposition": "attachment"})
