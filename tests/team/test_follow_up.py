import pytest

from tests.figures import near
from tests.office import pdf_pages


def test_an_action_is_closed_only_with_evidence(owner, project):
    path = f"actions/{owner.add('actions/', name='Brief the watch', due_date='2001-02-03')['id']}/"
    assert owner.get(path).json()["overdue"]
    assert list(owner.patch(path, {"status": "done"}).json()) == ["evidence"]
    assert not owner.patch(path, {"status": "done", "evidence": "Notice 12"}).json()["overdue"]


def test_an_action_points_only_at_its_own_projects_rows_and_mitigations(owner, project):
    foreign = owner.add("mitigations/", name="Alert")["id"]
    owner.add_row(ref="A")
    owner.start_project()
    for values in ({"mitigation": foreign}, {"refs": ["A"]}, {"due_date": "soon"}):
        assert list(owner.post("actions/", {"name": "Do"} | values).json()) == list(values)


def test_my_actions_are_those_of_all_my_projects_and_no_others(owner, member, outsider):
    owner.add("actions/", name="First", owner="member")
    owner.add("actions/", name="Not mine", owner="owner")
    outsider.start_project()
    outsider.add("actions/", name="Hidden", owner="member")
    member.start_project()
    member.add("actions/", name="Second", owner="Member")
    assert [item["name"] for item in member.listed("/api/v1/actions/")] == ["First", "Second"]
    assert [item.name for item in member.browser.get("/actions/").context["records"]] == ["First", "Second"]


def test_saving_a_form_keeps_what_another_changed_meanwhile(owner, project):
    owner.post("deviations/", [{"ref": "A, left"}, {"ref": "B"}])
    action = owner.add("actions/", name="Old", owner="Tower")["id"]
    shown = {"name": "Old", "owner": "Tower", "status": "open", "refs": ""}
    owner.patch(f"actions/{action}/", {"owner": "Approach"})
    typed = shown | {"name": "New", "refs": "B, A, left"}
    owner.submit(f"actions/{action}/", typed | {f"initial-{name}": text for name, text in shown.items()})
    saved = owner.get(f"actions/{action}/").json()
    assert (saved["name"], saved["owner"], saved["refs"]) == ("New", "Approach", ["B", "A, left"])


def test_the_register_says_how_much_each_mitigation_removes(owner, project):
    alert, check, rejected, _ = (
        owner.add("mitigations/", name=name, failure_probability=value, status=status)["id"]
        for name, value, status in [
            ("A", 0.1, "in_place"),
            ("B", 0.5, "agreed"),
            ("C", 0.2, "rejected"),
            ("D", 0.3, "agreed"),
        ]
    )
    owner.add_row(probability=1e-6, severity="catastrophic", mitigations=[alert, check, rejected])
    owner.add_row(probability=2e-6, severity="catastrophic", mitigations=[alert])
    owner.add_row(probability=4e-6, severity="catastrophic", mitigations=[alert], residual_risk=1e-9)
    owner.add_row(mitigations=[check])
    assert [(item["refs"], item["risk_removed"]) for item in owner.listed("mitigation-register/")] == [
        (["1", "2", "3"], near(1e-6 * 0.5 * 0.9 + 2e-6 * 0.9)),
        (["1", "4"], near(1e-6 * 0.1 * 0.5)),
        (["1"], 0),
        ([], None),
    ]


def test_a_comment_is_deleted_by_its_author_or_an_owner(owner, member, approver):
    row = owner.add_row()["id"]
    first, second = (member.add("comments/", deviation=row, text="<b>Why?</b>")["id"] for _ in range(2))
    assert (owner.rows()[0]["comment_count"], "&lt;b&gt;Why?" in owner.page(f"rows/{row}/panel/").text) == (2, True)
    tries = [(approver, first), (member, first), (owner, second)]
    assert [person.delete(f"comments/{comment}/").status_code for person, comment in tries] == [403, 204, 204]


@pytest.fixture
def accepted(owner, approver):
    alert = owner.add("mitigations/", name="Alert", failure_probability=0.1, status="in_place")["id"]
    row = owner.add_row(hep="omission", psfs=["high-stress"], severity="minor", mitigations=[alert])["id"]
    approver.add(f"deviations/{row}/acceptance/", reason="As low as practicable")
    return {"row": row, "alert": alert}


def test_an_acceptance_records_who_why_and_the_numbers(owner, accepted):
    given = owner.rows()[0]["acceptance"]
    assert (given["accepted_by"], given["reason"], given["out_of_date"]) == ("approver", "As low as practicable", False)
    assert given["numbers"]["residual_risk"] == near(0.002 / 1.001 * 1.1e-6 * 0.1)


@pytest.mark.parametrize(
    ("path", "values", "is_stale"),
    [
        ("deviations/{row}/", {"precondition_rate": 0.5}, True),
        ("deviations/{row}/", {"hep": None}, True),
        ("heps/omission/", {"value": 0.0010000001}, True),
        ("psfs/high-stress/", {"value": 3}, True),
        ("severities/minor/", {"ratio": 2e-6}, True),
        ("mitigations/{alert}/", {"failure_probability": 0.2}, True),
        ("mitigations/{alert}/", {"status": "proposed"}, True),
        ("", {"unacceptable_limit": 1e-9}, True),
        ("", {"exposure_unit": "approach"}, True),
        ("deviations/{row}/", {"cause": "Reworded", "precondition_rate": 1}, False),
        ("heps/best-team/", {"value": 0.5}, False),
    ],
)
def test_an_acceptance_is_out_of_date_when_its_numbers_change_by_any_route(owner, accepted, path, values, is_stale):
    assert owner.patch(path.format(**accepted), values).status_code == 200
    listed = [item["refs"] for item in owner.listed("review/") if item["check"] == "stale_acceptance"]
    assert (owner.rows()[0]["acceptance"]["out_of_date"], listed) == (is_stale, [["1"]] * is_stale)


def test_an_import_outdates_an_acceptance_and_the_report_says_so(owner, accepted):
    owner.upload("Ref,Severity\n1,Major\n")
    text = " ".join(pdf_pages(owner.export("pdf", sections=["acceptances"])))
    assert all(wanted in text for wanted in ["approver", "As low as practicable", "Risk 2.20e-9", "Out of date"])


def test_nobody_accepts_numbers_that_they_did_not_see_or_that_are_not_there(owner, accepted):
    path = f"deviations/{accepted['row']}/acceptance/"
    seen = owner.get(path).json()["seen"]
    owner.patch("heps/omission/", {"value": 0.5})
    assert owner.post(path, {"reason": "Fine", "seen": seen}).status_code == 409
    assert owner.post(f"deviations/{owner.add_row()['id']}/acceptance/", {"reason": "Fine"}).status_code == 409
    assert list(owner.post(path, {"reason": " "}).json()) == ["reason"]


def test_a_withdrawn_acceptance_stays_in_the_history(owner, accepted):
    owner.delete(f"deviations/{accepted['row']}/acceptance/")
    assert owner.rows()[0]["acceptance"] is None
    assert "As low as practicable" in owner.page("history/?ref=1").text


@pytest.fixture
def leaning(owner, approver):
    """An acceptance whose numbers no mitigation moves."""
    statuses = {"alert": "in_place", "drill": "agreed", "spare": "in_place"}
    ids = {name: owner.add("mitigations/", name=name, status=status)["id"] for name, status in statuses.items()}
    row = owner.add_row(probability=0.1, severity="minor", residual_risk=1e-9, mitigations=[ids["alert"], ids["drill"]])
    approver.add(f"deviations/{row['id']}/acceptance/", reason="With the alert")
    return ids | {"row": row["id"]}


def staleness(person):
    in_review = any(item["check"] == "stale_acceptance" for item in person.listed("review/"))
    return {person.rows()[0]["acceptance"]["out_of_date"], in_review}


@pytest.mark.parametrize(
    ("name", "values", "is_stale"),
    [
        ("alert", {"status": "rejected"}, True),
        ("alert", {"status": "proposed"}, True),
        ("drill", {"status": "rejected"}, True),
        ("drill", {"status": "in_place"}, False),
        ("alert", {"name": "Alarm"}, False),
    ],
)
def test_an_acceptance_rests_on_its_mitigations_in_an_archive_too(owner, leaning, name, values, is_stale):
    owner.patch(f"mitigations/{leaning[name]}/", values)
    assert staleness(owner) == {is_stale}
    archive = owner.export("archive")
    owner.start_project()
    owner.upload(archive)
    assert staleness(owner) == {is_stale}


def test_a_like_mitigation_does_not_stand_in_for_the_one_that_was_accepted(owner, leaning):
    owner.patch(f"deviations/{leaning['row']}/", {"mitigations": [leaning["spare"], leaning["drill"]]})
    assert staleness(owner) == {True}
