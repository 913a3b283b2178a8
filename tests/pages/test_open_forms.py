"""Forms that stay open while someone else saves."""

import html
import re

import pytest


def inputs(page, **typed):
    """As a browser would send them."""
    values = {field.name: field.value() or "" for field in page.context["form"]}
    hidden = re.findall(r'name="(initial-\w+)"(?: value="([^"]*)")?', page.text)
    values |= {name: html.unescape(text) for name, text in hidden}
    return {name: str(value).replace("\n", "\r\n") for name, value in (values | typed).items()}


@pytest.fixture(params=["settings/", "export/details/", "mitigations/"])
def paths(request, owner, project):
    """Of a form, and of its subject in the API."""
    page, api = request.param, ""
    if page == "mitigations/":
        page = api = f"{page}{owner.add(page, name='Alert')['id']}/"
    owner.patch(api, {"description": "Two\nlines"})
    return page, api


def test_a_field_that_was_left_alone_keeps_anothers_edit(owner, member, paths):
    path, api = paths
    page = owner.page(path)
    member.patch(api, {"description": "Theirs"})
    owner.submit(path, inputs(page, name="Mine"))
    assert [owner.get(api).json()[name] for name in ("name", "description")] == ["Mine", "Theirs"]


def test_two_edits_of_one_field_are_both_shown_before_one_replaces_the_other(owner, member, paths):
    path, api = paths
    page = owner.page(path)
    for text in ("Theirs", "Newer"):
        member.patch(api, {"description": text})
        page = owner.submit(path, inputs(page, description="Mine"))
        assert f"“{text}”" in page.text and "Mine</textarea>" in page.text
        assert owner.get(api).json()["description"] == text
    owner.submit(path, inputs(page))
    assert owner.get(api).json()["description"] == "Mine"


def test_numbers_dates_choices_and_lists_that_nobody_else_changed_are_no_clash(owner, project):
    owner.post("deviations/", [{}, {}])
    alert = owner.add("mitigations/", name="Alert", failure_probability=1 / 3)["id"]
    action = owner.add("actions/", name="Do", due_date="2001-02-03", refs=["1", "2"], mitigation=alert)["id"]
    for path, typed, saved in [
        (f"mitigations/{alert}/", {"failure_probability": "1/2", "status": "agreed"}, [0.5, "agreed"]),
        (f"actions/{action}/", {"due_date": "2002-03-04", "refs": "2", "mitigation": ""}, ["2002-03-04", ["2"], None]),
    ]:
        owner.submit(path, inputs(owner.page(path), **typed))
        assert [owner.get(path).json()[name] for name in typed] == saved
