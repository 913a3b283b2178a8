from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, re_path
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from hazop_app import models
from hazop_app.api import errors, follow_up, jobs, members, pictures, projects, records
from hazop_app.api.analyses import Analyses
from hazop_app.api.arguments import Arguments
from hazop_app.api.base import InProject
from hazop_app.api.changes import Changes
from hazop_app.api.deviations import Deviations
from hazop_app.api.procedures import ProcedureViews
from hazop_app.api.questions import Questions
from hazop_app.api.report_assets import ReportAssets
from hazop_app.api.revisions import Revisions

_RECORDS: dict[str, type[models.Record]] = {
    "procedures": models.Procedure,
    "steps": models.Step,
    "mitigations": models.Mitigation,
    "heps": models.Hep,
    "psfs": models.Psf,
    "severities": models.Severity,
    "likelihood-classes": models.LikelihoodClass,
    "guide-words": models.GuideWord,
    "columns": models.Column,
    "meetings": models.Meeting,
    "not-credible": models.NotCredible,
}
_PICTURES: list[tuple[str, type[InProject], str]] = [
    ("analyses/<str:name>/diagram", Analyses, "diagram"),
    ("arguments/<int:pk>/diagram", Arguments, "diagram"),
    ("procedures/<int:pk>/diagram", ProcedureViews, "flow_chart"),
    ("deviations/<int:pk>/bow-tie", ProcedureViews, "bow_tie"),
]

_top = SimpleRouter()
_top.register("projects", projects.Projects, "project")
_top.register("jobs", jobs.Jobs, "job")
_top.register("actions", follow_up.MyActions, "my-action")

_in_project = SimpleRouter()
_in_project.register("deviations", Deviations, "deviation")
_in_project.register("analyses", Analyses, "analysis")
_in_project.register("arguments", Arguments, "argument")
_in_project.register("changes", Changes, "change")
_in_project.register("imports", jobs.Imports, "import")
_in_project.register("exports", jobs.Exports, "export")
_in_project.register("causes", projects.Causes, "cause")
_in_project.register("copy", projects.Copies, "copy")
_in_project.register("members", members.Members, "member")
_in_project.register("invitations", members.Invitations, "invitation")
_in_project.register("actions", follow_up.Actions, "action")
_in_project.register("comments", follow_up.Comments, "comment")
_in_project.register("mitigation-register", follow_up.Register, "mitigation-register")
_in_project.register("review", follow_up.Review, "review")
_in_project.register("revisions", Revisions, "revision")
for _prefix, _model in _RECORDS.items():
    _in_project.register(_prefix, records.viewset_for(_model), _model.log_name())

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api.html"), name="docs"),
    *_top.urls,
    path("projects/<int:project_id>/summary/", projects.Results.as_view({"get": "summary"})),
    *(
        path(f"projects/<int:project_id>/{stem}.{kind}", view.as_view({"get": name}, filter_backends=()))
        for stem, view, name in _PICTURES
        for kind in pictures.KINDS
    ),
    path(
        "projects/<int:project_id>/arguments/<int:pk>/gsn.yaml",
        Arguments.as_view({"get": "as_file"}, filter_backends=()),
        name="gsn",
    ),
    path("projects/<int:project_id>/procedures/<int:pk>/paste/", ProcedureViews.as_view({"post": "paste"})),
    path("projects/<int:project_id>/coverage/", ProcedureViews.as_view({"get": "coverage"})),
    path("projects/<int:project_id>/uncertainty/", Questions.as_view({"get": "uncertainty"})),
    path("projects/<int:project_id>/analyses/<str:name>/cut-sets/", Questions.as_view({"get": "cut_sets"})),
    path(
        "projects/<int:project_id>/analyses/<str:name>/open-psa.xml",
        Questions.as_view({"get": "open_psa"}),
        name="open-psa",
    ),
    path("projects/<int:project_id>/matrix/", projects.Results.as_view({"get": "matrix"})),
    path(
        "projects/<int:project_id>/deviations/<int:pk>/acceptance/",
        follow_up.RowAcceptance.as_view({"get": "retrieve", "post": "create", "delete": "destroy"}),
    ),
    *(
        path(
            f"projects/<int:project_id>/{kind}/",
            ReportAssets.as_view({"put": "update", "delete": "destroy"}, kind=kind),
        )
        for kind in models.ReportAsset.Kind.values
    ),
    path("projects/<int:project_id>/", include(_in_project.urls)),
    re_path("", csrf_exempt(login_not_required(errors.no_such_route))),
]
