"""The tabs of a project and of the site. A tab with several pages shows them in a second line."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from hazop_app.models import Project


class Link(NamedTuple):
    label: str
    url: str
    is_current: bool


# Each page goes by the last part of its address.
_TABS = {
    "Worksheet": {"": "Worksheet"},
    "Overview": {"overview": "Results", "uncertainty": "Uncertainty"},
    "Procedures": {"procedures": "Steps", "coverage": "Coverage", "workshop": "Workshop", "bow-tie": "Bow-tie"},
    "Analyses": {"analyses": "Analyses"},
    "Follow-up": {"mitigations": "Mitigations", "actions": "Actions", "meetings": "Meetings"},
    "Argument": {"arguments": "Argument"},
    "Review": {"review": "Review"},
    "History": {"history": "Changes", "revisions": "Revisions"},
    "Library": {
        "heps": "HEPs",
        "psfs": "PSFs",
        "guide-words": "Guide words",
        "causes": "Causes",
        "criteria": "Criteria",
    },
    "Import": {"import": "Import"},
    "Export": {"export": "Export"},
    "Settings": {"settings": "Project", "members": "Members"},
}


def project_tabs(project: Project, page: str, *, can_edit: bool) -> dict[str, list[Link]]:
    def url(name: str) -> str:
        return reverse("worksheet", args=[project.pk]) + (name and f"{name}/")

    shown = {label: pages for label, pages in _TABS.items() if can_edit or label != "Import"}
    siblings = next(pages for pages in _TABS.values() if page in pages)
    return {
        "tabs": [Link(label, url(next(iter(pages))), page in pages) for label, pages in shown.items()],
        "subtabs": [Link(label, url(name), name == page) for name, label in siblings.items() if len(siblings) > 1],
    }


def site_tabs(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    names = {"projects": "Projects", "my_actions": "My actions"} | ({"users": "Accounts"} if user.is_superuser else {})
    return {"tabs": [Link(label, reverse(name), reverse(name) == request.path) for name, label in names.items()]}
