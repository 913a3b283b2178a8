from django.contrib.auth import views as auth
from django.urls import include, path

from hazop_app.views import (
    accounts,
    criteria,
    exports,
    health,
    imports,
    jobs,
    overview,
    procedures,
    projects,
    records,
    worksheet,
)

_in_project = [
    path("", worksheet.page, name="worksheet"),
    path("news/", worksheet.news),
    path("rows/<int:row_id>/panel/", worksheet.panel),
    path("overview/", overview.page, name="overview"),
    path("procedures/", procedures.page, name="procedures"),
    path("criteria/", criteria.page, name="criteria"),
    path("import/", imports.upload, name="import"),
    path("export/", exports.page, name="export"),
    path("export/details/", exports.details, name="report_details"),
    path("export/logo.png", exports.logo, name="logo"),
    path("jobs/<uuid:job_id>/", jobs.page, name="job"),
    path("undo/<uuid:batch>/", projects.undo_batch, name="undo"),
    path("settings/", projects.settings_page, name="settings"),
    path("delete/", projects.delete, name="delete_project"),
    path("causes/", records.causes, name="causes"),
    path("<slug:kind>/", records.listing, name="records"),
    path("<slug:kind>/new/", records.edit, name="new_record"),
    path("<slug:kind>/<int:record_id>/", records.edit, name="record"),
]

urlpatterns = [
    path("", projects.listing, name="projects"),
    path("healthz", health.healthz),
    path("healthz/", health.healthz),
    path("setup/<str:code>/", accounts.setup, name="setup"),
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("account/", accounts.account, name="account"),
    path("projects/new/", projects.new, name="new_project"),
    path("projects/example/", projects.example, name="example"),
    path("projects/from-file/", imports.into_new_project, name="project_from_file"),
    path("projects/<int:project_id>/restore/", projects.restore, name="restore_project"),
    path("projects/<int:project_id>/", include(_in_project)),
    path("import/<uuid:upload_id>/", imports.preview, name="import_preview"),
    path("api/v1/", include("hazop_app.api.urls")),
]
