import pytest

from tests.figures import near


@pytest.mark.parametrize(
    ("route", "change", "risk"),
    [
        ("heps/omission/", {"value": 0.01}, 0.02 / 1.01 * 1.1e-6),
        ("psfs/high-stress/", {"value": 1}, 1e-3 * 1.1e-6),
        ("severities/minor/", {"ratio": 1e-5}, 0.002 / 1.001 * 1e-5),
    ],
)
def test_a_library_change_reaches_rows_and_total_at_once(owner, project, route, change, risk):
    owner.add_row(hep="omission", psfs=["high-stress"], severity="minor")
    assert owner.patch(route, change).json()["source"].startswith("Changed in this project from")
    assert owner.rows()[0]["assessment"]["risk"] == owner.get("summary/").json()["total_risk"] == near(risk)


def test_rejecting_a_mitigation_takes_its_credit_away(owner, project):
    mitigation = owner.add("mitigations/", name="Alert", failure_probability=0.1)["id"]
    assert owner.add_row(probability=0.5, severity="catastrophic", mitigations=[mitigation])["assessment"][
        "residual_risk"
    ] == near(0.05)
    owner.patch(f"mitigations/{mitigation}/", {"status": "rejected"})
    assert owner.rows()[0]["assessment"]["residual_risk"] == 0.5


def test_an_entry_in_use_cannot_vanish(owner, project):
    procedure = owner.add("procedures/", name="ILS")["id"]
    step = owner.add("steps/", procedure=procedure, name="A")["id"]
    word = owner.get("guide-words/?name=No action").json()["results"][0]["id"]
    owner.add_row(ref="R7", hep="omission", psfs=["high-stress"], severity="minor", step=step, guide_word="no action")
    for route in [
        "heps/omission",
        "psfs/high-stress",
        "severities/minor",
        f"steps/{step}",
        f"procedures/{procedure}",
        f"guide-words/{word}",
    ]:
        answer = owner.delete(f"{route}/")
        assert answer.status_code == 409 and "R7" in answer.json()["detail"]


def test_a_restored_row_brings_back_the_entry_that_it_uses(owner, project):
    row = owner.add_row(hep="omission", severity="catastrophic")["id"]
    owner.delete(f"deviations/{row}/")
    assert owner.delete("heps/omission/").status_code == 204
    assert owner.post(f"deviations/{row}/restore/").json()["assessment"]["risk"] == near(1e-3)
    assert owner.get("heps/omission/").status_code == 200


@pytest.mark.parametrize(
    ("route", "field", "json"),
    [
        ("heps/omission/", "value", "1.5"),
        ("heps/omission/", "value", "NaN"),
        ("heps/omission/", "value", "null"),
        ("heps/omission/", "key", '"other"'),
        ("heps/omission/", "name", '"forgetting"'),
        ("heps/omission/", "valeu", "0.1"),
        ("psfs/high-stress/", "value", "0"),
        ("psfs/time-pressure-5-min/", "value", "2"),
        ("severities/minor/", "ratio", "-Infinity"),
        ("likelihood-classes/remote/", "lower_bound", "1e-5"),
    ],
)
def test_a_bad_value_names_its_field_and_changes_nothing(owner, project, route, field, json):
    before = owner.get(route).json()
    answer = owner.api.patch(owner.url(route), f'{{"{field}": {json}}}', content_type="application/json")
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert owner.get(route).json() == before


def test_renaming_an_own_column_keeps_its_text(owner, project):
    owner.add_row(extra={"Owner": "Tower"})
    [column] = owner.get("columns/").json()["results"]
    owner.patch(f"columns/{column['id']}/", {"name": "Unit"})
    assert owner.rows()[0]["extra"] == {"Unit": "Tower"}


def test_a_step_can_move_to_another_procedure(owner, project):
    first, second = (owner.add("procedures/", name=name)["id"] for name in "AB")
    step = owner.add("steps/", procedure=first, name="Step")["id"]
    owner.patch(f"steps/{step}/", {"procedure": second})
    assert [item["id"] for item in owner.get(f"steps/?procedure={second}").json()["results"]] == [step]
