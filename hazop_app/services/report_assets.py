from hazop_app.formats.images import read_logo
from hazop_app.models import Change, Project, ReportAsset
from hazop_app.services.editing import Edit
from hazop_app.services.errors import InvalidError


def put(edit: Edit, kind: str, name: str, content: bytes) -> None:
    from hazop_app.reports.fonts import check_font  # late, since it loads typst

    try:
        if kind == ReportAsset.Kind.LOGO:
            content = read_logo(content)
        else:
            check_font(content)
    except ValueError as error:
        raise InvalidError.of(kind, str(error)) from None
    asset, is_new = edit.project.assets.update_or_create(kind=kind, defaults={"name": name, "content": content})
    edit.log(kind, asset.pk, name, Change.Action.CREATE if is_new else Change.Action.UPDATE, {}, {"name": name})


def remove(edit: Edit, kind: str) -> None:
    for asset in edit.project.assets.filter(kind=kind).defer("content"):
        edit.log(kind, asset.pk, asset.name, Change.Action.DELETE, {"name": asset.name}, {})
        asset.delete()


def content_of(project: Project, kind: str) -> bytes:
    return bytes(project.assets.filter(kind=kind).values_list("content", flat=True).first() or b"")
