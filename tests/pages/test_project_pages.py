import pytest

from hazop_app.models import Hep, Project
from tests.figures import expected, near, results

PAGES = [
    "",
    "overview/",
    "procedures/",
    "criteria/",
    "settings/",
    "heps/",
    "psfs/",
    "guide-words/",
    "causes/",
    "mitigations/",
    "export/",
    "export/details/",
]
MARKUP = "<img src=x onerror=alert(1)></script>"


@pytest.mark.parametrize("path", [*PAGES, "import/", "heps/new/", "news/?since=0"])
def test_only_members_see_a_page(client, project, viewer, outsider, path):
    url = f"/projects/{project.pk}/{path}"
    assert [browser.get(url).status_code for browser in (viewer.browser, outsider.browser, client)] == [200, 404, 302]


def test_a_viewer_cannot_change_anything(viewer, project):
    hep = Hep.of(project).get(key="omission")
    forms = {
        f"heps/{hep.pk}/": {"name": "x", "value": "1"},
        "procedures/": {"action": "add-procedure", "name": "x"},
        "settings/": {"name": "x"},
        "delete/": {},
    }
    assert {viewer.submit(path, data).status_code for path, data in forms.items()} == {403}


def test_users_text_stays_text(owner, project):
    owner.patch("", {"name": MARKUP, "description": MARKUP, "exposure_unit": MARKUP})
    owner.patch("severities/minor/", {"name": MARKUP})
    step = owner.add("steps/", name=MARKUP, procedure=owner.add("procedures/", name=MARKUP)["id"])["id"]
    mitigation, hep = (
        owner.add("mitigations/", name=MARKUP)["id"],
        owner.add("heps/", name=MARKUP, value=0.1, source=MARKUP)["key"],
    )
    row = owner.add_row(
        ref=MARKUP,
        deviation=MARKUP,
        step=step,
        hep=hep,
        severity="minor",
        mitigations=[mitigation],
        extra={MARKUP: MARKUP},
    )
    for path in [*PAGES, f"rows/{row['id']}/panel/", f"mitigations/{mitigation}/"]:
        assert "<img src=x" not in owner.page(path).text


def test_the_example_has_the_published_rows_and_covers_every_level(owner):
    owner.submit("/projects/example/", {})
    owner.project = Project.objects.get()
    rows = owner.rows()
    published = [row for row in rows if not row["comments"].startswith("Illustrative")]
    assert results(published) == expected("published-rows.csv")
    assert len(rows) == 33 and all(row["step"] for row in rows)
    assert {row["assessment"]["level"] for row in rows} == {
        "acceptable",
        "acceptable_with_mitigation",
        "unacceptable",
        None,
    }


def test_the_library_is_searched_added_to_and_shows_the_rows_that_use_an_entry(owner, project):
    assert "cannot be above 1" in owner.submit("heps/new/", {"name": "Late handoff", "value": "120%"}).text
    owner.submit("heps/new/", {"name": "Late handoff", "value": "1/200", "source": "Unit survey"})
    found = owner.page("heps/?search=survey").context["records"]
    assert [(hep.key, hep.value) for hep, _ in found] == [("late-handoff", 0.005)]
    owner.add_row(hep="late-handoff", deviation="Handed off late")
    path = f"heps/{found[0][0].pk}/"
    assert "Handed off late" in owner.page(path).text
    assert "cannot be deleted" in owner.submit(path, {"delete": ""}).text


def test_steps_are_added_and_reordered(owner, project):
    owner.submit("procedures/", {"action": "add-procedure", "name": "ILS"})
    procedure = owner.get("procedures/").json()["results"][0]["id"]
    for name in "AB":
        owner.submit("procedures/", {"action": f"add-steps procedure-{procedure}", "steps": name})
    owner.submit("procedures/", {"action": f"up step-{owner.get('steps/').json()['results'][1]['id']}"})
    assert [step["label"] for step in owner.get("summary/").json()["procedures"][0]["steps"]] == ["1.1 B", "1.2 A"]


def test_a_deleted_project_can_be_restored(owner, project):
    owner.add_row(probability=0.5, severity="catastrophic")
    owner.submit("delete/", {})
    assert owner.page("").status_code == 404
    owner.submit("restore/", {})
    assert owner.get("summary/").json()["total_risk"] == near(0.5)
