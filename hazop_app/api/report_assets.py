from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api.base import InProject, Strict, checked
from hazop_app.services import report_assets


class AssetSerializer(Strict):
    file = serializers.FileField()


class ReportAssets(InProject):
    """The reports' logo (PNG or JPEG), or a font (TTF, OTF or TTC) for text that the server has none for."""

    parser_classes = [MultiPartParser]
    kind = ""

    @extend_schema(request=AssetSerializer, responses={204: None})
    def update(self, request: Request, project_id: int) -> Response:
        file = checked(AssetSerializer, request)["file"]
        with self.editing() as edit:
            report_assets.put(edit, self.kind, file.name, file.read())
        return Response(status=204)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, project_id: int) -> Response:
        with self.editing() as edit:
            report_assets.remove(edit, self.kind)
        return Response(status=204)
