import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.figures import near

ROW_2 = {"probability": 0.012, "psf_value": 2, "precondition_rate": 0.63, "severity": "minor", "severity_ratio": 7.2e-7}


def test_a_row_comes_back_with_its_assessment_and_derivation(owner, project):
    row = owner.add_row(deviation="Missed arrival", extra={"Owner": "Tower"}, **ROW_2)
    assert (row["ref"], row["version"], row["extra"]) == ("1", 1, {"Owner": "Tower"})
    assert row["assessment"]["risk"] == near(1.07573e-08, 5)
    assert owner.get(f"deviations/{row['id']}/").json() == row
    steps = owner.get(f"deviations/{row['id']}/derivation/").json()["steps"]
    assert next(step["result"] for step in steps if step["key"] == "risk") == "1.08e-8"


def test_a_row_can_be_sent_back_as_it_was_read(owner, project):
    row = owner.add_row(psfs=["high-stress"], **ROW_2)
    assert owner.patch(f"deviations/{row['id']}/", row).json() == row


@pytest.mark.parametrize(
    ("field", "json"),
    [
        *(
            ("probability", text)
            for text in ["NaN", "Infinity", "1e999", "1e-999", "-0.1", "1.01", '"nan"', "true", "[]", "1" + "0" * 400]
        ),
        ("precondition_rate", "-1"),
        ("psf_value", "0"),
        ("hep", '"no-such"'),
        ("psfs", '["high-stress", "no-such"]'),
        ("psfs", '["high-stress", "high-stress"]'),
        ("severity", "3"),
        ("step", str(10**30)),
        ("deviation", '"\\u0000"'),
        ("deviation", '"\\ud800"'),
        ("extra", '{"a": {}}'),
        ("probabilty", "0.1"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_value_gets_a_400_that_names_its_field(owner, project, field, json):
    answer = owner.post("deviations/", f'{{"{field}": {json}}}', content_type="application/json")
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert owner.rows() == []


def test_another_projects_records_are_refused(owner, project):
    procedure = owner.add("procedures/", name="ILS")["id"]
    step, mitigation = (
        owner.add("steps/", procedure=procedure, name="A")["id"],
        owner.add("mitigations/", name="M")["id"],
    )
    row, hep = owner.add_row(), owner.add("heps/", name="Local", value=0.1)["key"]
    owner.start_project()
    assert list(owner.post("deviations/", {"step": step, "mitigations": [mitigation], "hep": hep}).json()) == [
        "step",
        "mitigations",
        "hep",
    ]
    assert list(owner.post("steps/", {"procedure": procedure, "name": "B"}).json()) == ["procedure"]
    assert owner.patch(f"deviations/{row['id']}/", {"cause": "x"}).status_code == 404
    assert owner.post(f"deviations/{row['id']}/restore/").status_code == 404


def test_a_list_is_all_or_nothing(owner, project):
    answer = owner.post("deviations/", [{"extra": {"New": "x"}}, {"probability": 2}])
    assert answer.json() == {"1": {"probability": ["A probability cannot be above 1."]}}
    assert owner.rows() == owner.get("columns/").json()["results"] == []


def test_a_ref_is_never_used_again(owner, project):
    first = owner.add_row()
    owner.delete(f"deviations/{first['id']}/")
    assert owner.add_row()["ref"] == "2"
    assert "ref" in owner.post("deviations/", {"ref": "1"}).json()
    assert owner.post(f"deviations/{first['id']}/restore/").status_code == 200
    assert owner.refs() == ["1", "2"]


def test_a_stale_version_conflicts_only_on_a_field_that_changed(owner, member):
    url = f"deviations/{owner.add_row()['id']}/"
    member.patch(url, {"cause": "Theirs", "version": 1})
    assert owner.patch(url, {"deviation": "Mine", "version": 1}).status_code == 200
    refused = owner.patch(url, {"cause": "Mine", "version": 1})
    assert (refused.status_code, refused.json()["conflicts"][0]["value"]) == (409, "Theirs")
    assert owner.get(url).json()["cause"] == "Theirs"


@pytest.mark.parametrize(
    ("query", "refs"),
    [
        ("level=unacceptable", "B"),
        ("level=unassessed&level=unacceptable", "BC"),
        ("hep=omission", "A"),
        ("psf=high-stress", "A"),
        ("severity=catastrophic&likelihood_class=frequent", "B"),
        ("search=READBACK", "C"),
        ("min_risk=1e-7", "B"),
        ("ordering=-risk", "BAC"),
    ],
)
def test_rows_can_be_filtered(owner, project, query, refs):
    owner.add_row(ref="A", hep="omission", psfs=["high-stress"], severity="minor")
    owner.add_row(ref="B", probability=0.1, severity="catastrophic")
    owner.add_row(ref="C", cause="No readback")
    assert owner.refs(query) == list(refs)


@pytest.mark.parametrize("query", ["levl=acceptable", "level=red", "limit=-1", "step=1e40"])
def test_a_bad_filter_is_refused_by_name(owner, project, query):
    answer = owner.get(f"deviations/?{query}")
    assert (answer.status_code, list(answer.json())) == (400, [query.split("=")[0]])


def test_paging_gives_every_row_once(owner, project):
    owner.post("deviations/", [{}] * 5)
    refs, url = [], "deviations/?limit=2"
    while url:
        page = owner.get(url).json()
        refs, url = refs + [row["ref"] for row in page["results"]], page["next"]
    assert refs == list("12345")


def test_the_number_of_queries_does_not_grow_with_the_rows(owner):
    def queries(count):
        owner.start_project()
        procedure = owner.add("procedures/", name="P")["id"]
        steps = [owner.add("steps/", procedure=procedure, name=f"S{index}")["id"] for index in range(count // 10)]
        mitigation = owner.add("mitigations/", name="M")["id"]
        cells = {"hep": "omission", "psfs": ["high-stress"], "severity": "minor", "mitigations": [mitigation]}
        with CaptureQueriesContext(connection) as captured:
            row = owner.post("deviations/", [cells | {"step": step} for step in steps * 10]).json()[0]["id"]
            answers = [
                owner.patch(f"deviations/{row}/", {"precondition_rate": 0.5}),
                owner.patch("heps/omission/", {"value": 0.002}),
                *map(owner.get, ["deviations/", "summary/", "matrix/", "changes/", "steps/"]),
                *map(owner.page, ["", "overview/", "procedures/", "heps/", "mitigations/", f"rows/{row}/panel/"]),
            ]
        assert {answer.status_code for answer in answers} == {200}
        return len(captured)

    assert queries(100) == queries(400)


def test_both_databases_ignore_case_in_any_alphabet_and_take_wildcards_as_text(owner, project):
    word = owner.add("guide-words/", name="Zu spät")
    for guide_word, text in [("Zu spät", "Überflug"), ("ZU  SPÄT", "5% ÜBERFLUG"), ("zu-spät", "a_b"), ("Spät", "a.b")]:
        owner.add_row(guide_word=guide_word, deviation=text)
    assert [owner.refs(f"search={text}") for text in ("überflug", "%25", "a_b", "a.b")] == [
        ["1", "2"],
        ["2"],
        ["3"],
        ["4"],
    ]
    assert owner.refs("guide_word=zu spät") == ["1", "2", "3"]
    assert "3 rows" in owner.delete(f"guide-words/{word['id']}/").json()["detail"]
