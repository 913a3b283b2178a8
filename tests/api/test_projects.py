import os

import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from tests.figures import near


def test_a_name_is_enough_to_start_a_project(owner, project):
    assert owner.get(f"/api/v1/projects/{project.pk}/").json()["unacceptable_limit"] == 1.09e-7
    assert owner.get("heps/omission/").json()["value"] == 1e-3


def test_an_outsider_sees_no_project_and_cannot_copy_its_library(project, outsider):
    assert outsider.get("/api/v1/projects/").json()["results"] == []
    assert "library_from" in outsider.post("/api/v1/projects/", {"name": "Copy", "library_from": project.pk}).json()


def test_a_project_owns_its_numbers(owner, project):
    owner.patch("heps/omission/", {"value": 0.002})
    owner.start_project(library_from=project.pk)
    owner.patch(f"/api/v1/projects/{project.pk}/heps/omission/", {"value": 0.5})
    assert owner.get("heps/omission/").json()["value"] == 0.002


def test_only_an_owner_deletes_a_project(owner, member):
    assert [person.delete("").status_code for person in (member, owner, owner)] == [403, 204, 404]


def test_a_change_of_the_limits_reaches_the_rows(owner, project):
    owner.add_row(probability=1e-8, severity="catastrophic")
    assert owner.patch("", {"unacceptable_limit": "1×10^-8"}).status_code == 200
    assert owner.rows()[0]["assessment"]["level"] == "unacceptable"


@pytest.mark.parametrize(
    "values", [{"acceptable_limit": 1}, {"acceptable_limit": -1}, {"matrix": "x"}, {"nmae": "x"}, {"name": ""}]
)
def test_a_bad_setting_names_its_field(owner, project, values):
    answer = owner.patch("", values)
    assert (answer.status_code, list(answer.json())) == (400, list(values))


def test_the_summary_adds_up_by_step_and_procedure(owner, project):
    procedure = owner.add("procedures/", name="ILS")["id"]
    first, second = (owner.add("steps/", procedure=procedure, name=name)["id"] for name in "AB")
    for step, probability in [(first, 1e-9), (first, 2e-9), (second, 4e-9), (None, 8e-9), (second, None)]:
        owner.add_row(step=step, probability=probability, severity="catastrophic")
    summary = owner.get("summary/").json()
    assert (summary["total_risk"], summary["rows"], summary["unassessed"]) == (near(15e-9), 5, 1)
    assert summary["procedures"][0]["total_risk"] == near(7e-9)
    assert [(step["total_risk"], step["left_out"]) for step in summary["procedures"][0]["steps"]] == [
        (near(3e-9), 0),
        (near(4e-9), 1),
    ]


def test_the_matrix_counts_rows_before_and_after_mitigation(owner, project):
    mitigation = owner.add("mitigations/", name="Alert", failure_probability=0.01)["id"]
    owner.add_row(probability=0.01, severity="minor", mitigations=[mitigation])
    owner.add_row()
    matrix = owner.get("matrix/").json()
    filled = {
        cell["likelihood_class"]: (cell["rows"], cell["residual_rows"])
        for cell in matrix["cells"]
        if cell["severity"] == "minor"
    }
    assert (filled["frequent"], filled["probable"], matrix["unplaced"], len(matrix["cells"])) == ((1, 0), (0, 1), 1, 25)


def test_the_22_error_producing_conditions_are_offered(owner, project):
    assert sum(cause["group"] == "Error-producing conditions" for cause in owner.get("causes/").json()["results"]) == 22


def test_the_schema_is_valid_and_needs_a_login(owner):
    call_command("spectacular", "--validate", "--fail-on-warn", file=os.devnull)
    assert [client.get("/api/v1/schema/").status_code for client in (owner, APIClient())] == [200, 401]
