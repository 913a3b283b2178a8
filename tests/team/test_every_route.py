"""Every route and method that the URL configuration has, with every role, an outsider and nobody."""

import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.urls.resolvers import RoutePattern
from rest_framework.test import APIClient

from hazop_app.models import Analysis, Change, Project, Upload
from hazop_app.services import accounts
from tests.clients import Person
from tests.office import picture

ROLES = ["viewer", "editor", "approver", "owner"]
# In a project, a viewer reads and an editor writes, but for these.
LEAST_ROLE = {
    "viewer": "POST export/, POST exports/, POST copy/, POST jobs/{job_id}/, POST analyses/new/, "
    "POST analyses/{analysis_id}/, POST analyses/{name}/sweep/",
    "approver": "POST revisions/{number}/, POST revisions/{pk}/sign/, POST deviations/{pk}/acceptance/, "
    "DELETE deviations/{pk}/acceptance/",
    "owner": "DELETE , POST delete/, POST restore/, POST members/, PATCH members/{username}/, "
    "DELETE members/{username}/, GET invitations/, POST invitations/, DELETE invitations/{pk}/",
}
ROLE_OF = {route: role for role, routes in LEAST_ROLE.items() for route in routes.split(", ")}
OPEN = {"healthz", "healthz/", "login/", "api/v1/", "setup/{code}/", "invitation/{code}/", "password/{uidb64}/{token}/"}
OPEN |= {"sso/{provider_id}/", "sso/{provider_id}/callback/"}
QUERIES = {"news/": "?since=0", "/row/": "?ref=R", "analyses/new/": "?method=hcr", "analyses/named/": "?name=One"}
# Somebody's own job or upload, which no other member may see either.
PERSONAL = re.compile(r"jobs/{|{upload_id}")


def routes(patterns=None, prefix=""):
    for item in patterns or get_resolver().url_patterns:
        names = r"<(?:\w+:)?(\w+)>" if isinstance(item.pattern, RoutePattern) else r"\(\?P<(\w+)>[^)]*\)"
        path = prefix + re.sub(names, r"{\1}", str(item.pattern)).strip("^$")
        if isinstance(item, URLResolver):
            yield from routes(item.url_patterns, path)
        else:
            known = getattr(item.callback, "actions", ["get"] if path.startswith("api/") else ["get", "post"])
            yield from ((method.upper(), path) for method in list(known) if method != "head")


def things_of(person):
    """Each person makes a job, an upload and a change of their own while they still may."""
    project = person.project
    row = person.add_row(probability=0.1, severity="minor")
    return {
        "job": person.post("exports/", {"format": "csv"}).json()["id"],
        "upload": Upload.objects.create(project=project, user=person.user, name="a.csv", content=b"Deviation\nA").pk,
        "batch": Change.objects.filter(project=project).last().batch,
        "comments": person.add("comments/", deviation=row["id"], text="Why?")["id"],
    }


@pytest.fixture
def world(owner, project):
    people = {role: Person(f"the-{role}").join(project, "editor") for role in [*ROLES, "outsider"]}
    own = {role: things_of(person) for role, person in people.items()}
    owner.delete("members/the-outsider/")
    for role in ROLES:
        owner.patch(f"members/the-{role}/", {"role": role})
    row = owner.add_row(ref="R", probability=0.1, severity="minor")["id"]
    owner.post(f"deviations/{row}/acceptance/", {"reason": "Low"})
    owner.api.put(owner.url("logo/"), {"file": picture()}, format="multipart")
    procedure = owner.add("procedures/", name="ILS")["id"]
    ids = {
        kind: owner.add(f"{kind}/", name="One")["id"] for kind in ("mitigations", "guide-words", "columns", "actions")
    }
    ids |= {
        "deviations": row,
        "procedures": procedure,
        "steps": owner.add("steps/", name="A", procedure=procedure)["id"],
    }
    ids |= {"meetings": owner.add("meetings/", name="First", date="2026-01-05")["id"]}
    ids |= {
        "revisions": owner.add("revisions/", name="A")["id"],
        "invitations": owner.add("invitations/", role="viewer")["id"],
    }
    owner.add("analyses/", name="One", method="fault_tree", top="T", gates={"T": {"or": ["A"]}}, events={"A": 0.1})
    ids |= {"arguments": owner.add("arguments/generate/", name="One")["id"]}
    ids |= {"not-credible": owner.add("not-credible/", step=ids["steps"], guide_word="More", reason="No")["id"]}
    keys = {"heps": "omission", "psfs": "high-stress", "severities": "major", "likelihood-classes": "remote"}

    def address(path, role):
        mine = own[role]
        kind = path.rpartition("/{pk}" if "{pk}" in path else "/{key}")[0].rpartition("/")[2]
        values = {"project_id": project.pk, "row_id": row, "number": 1, "username": "owner", "key": keys.get(kind)}
        values |= {
            "kind": "meetings",
            "record_id": ids["meetings"],
            "pk": (ids | mine | {"jobs": mine["job"]}).get(kind),
        }
        values |= {"argument_id": ids["arguments"], "name": "One", "analysis_id": Analysis.objects.get().pk}
        values |= {"job_id": mine["job"], "upload_id": mine["upload"], "batch": mine["batch"]}
        return (
            "/"
            + path.format(**values).replace("\\", "")
            + next((query for end, query in QUERIES.items() if path.endswith(end)), "")
        )

    return people, address


def status(client, method, url):
    """Nothing that it does stays."""
    with transaction.atomic():
        if url.endswith("/restore/") and url.startswith("/projects/"):
            Project.objects.update(deleted=True)
        answer = client.generic(method, url, "{}", "application/json")
        transaction.set_rollback(True)
    is_login = answer.status_code == 302 and answer["Location"].startswith("/login/")
    return 401 if is_login else answer.status_code


def test_every_route_with_every_role_and_an_outsider(world):
    people, address = world
    wrong, walked = [], set()

    def expect(who, client, method, url, allowed):
        if (found := status(client, method, url)) not in allowed:
            wrong.append(f"{who}: {method} {url} gave {found}")

    for method, path in routes():
        if path in OPEN:
            continue
        is_api, inner = path.startswith("api/"), path.partition("{project_id}/")
        expect("nobody", APIClient() if is_api else Client(), method, address(path, "owner"), {401})
        least = ROLE_OF.get(f"{method} {inner[2]}", "viewer" if method == "GET" or not inner[1] else "editor")
        walked.add(f"{method} {inner[2]}")
        for role, person in people.items():
            client, url = person.api if is_api else person.browser, address(path, role)
            passes = {200, 201, 202, 204, 302, 400, 409, 415}
            if method == "GET" and re.search(r"(logout|example|from-file|restore|delete|undo/.*)/$", path):
                allowed = {405}
            elif path == "accounts/":
                allowed = {403}
            elif role == "outsider":
                allowed = {404} if inner[1] or PERSONAL.search(path) else passes
            elif ROLES.index(role) < ROLES.index(least):
                allowed = {403}
            else:
                needs_a_form = path.endswith(("}/procedures/", "workshop/")) and method == "POST" and not is_api
                allowed = passes | ({404} if needs_a_form else set())
            if path == "logout/" and method == "POST":
                continue
            expect(role, client, method, url, {200} if method == "GET" and is_api and allowed == passes else allowed)
            if PERSONAL.search(path) and role != "editor":
                expect(f"{role}, with another's", client, method, address(path, "editor"), {404})
    assert wrong == []
    assert set(ROLE_OF) <= walked and len(walked) > 120


def test_a_read_only_token_reads_and_exports_but_changes_nothing(world):
    people, address = world
    secret = accounts.create_token(people["owner"].user, "Dashboard", read_only=True)
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    found = {
        (method, path): status(client, method, address(path, "owner"))
        for method, path in routes()
        if path.startswith("api/") and path not in OPEN
    }
    expected = {
        key: 200 if key[0] == "GET" else 400 if key[1].endswith(("exports/", "sweep/")) else 403 for key in found
    }
    assert found == expected
