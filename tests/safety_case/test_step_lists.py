import pytest

from hazop_app.formats.step_lists import read_steps
from hazop_app.models import Step
from hazop_app.services.catalogue import Catalogue
from hazop_app.views.record_fields import BranchesField


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff1. Call in\n2. Taxi",
        "Step 1 - Call in\nStep 2 Taxi",
        "1 – Call in\n2 – Taxi",
        "① Call in\n② Taxi",
        "1 Call\nin\n2 Taxi",
        "• Call\n  in\n• Taxi",
        "1. **Call in**\n  1.1 Taxi",
    ],
)
def test_ways_of_numbering(text):
    assert [step.name for step in read_steps(text)] == ["Call in", "Taxi"]


@pytest.mark.parametrize(
    ("text", "name", "ways"),
    [
        ("If the gap is short, go to 1", "If the gap is short", [("Yes", 1), ("No", 3)]),
        ("Clear? If not, return to step １.", "Clear?", [("No", 1), ("Yes", 3)]),
        ("Clear? (Yes: 3 / No: 1)", "Clear?", [("Yes", 3), ("No", 1)]),
        ("Clear?\n a) Yes: continue\n b) No: repeat step 1", "Clear?", [("Yes", 3), ("No", 1)]),
        ("Clear? No: wait and go to 1", "Clear?", [("No, wait", 1), ("Otherwise", 3)]),
        ("Wait and go back to step 1", "Wait", [("", 1)]),
        ("Set up\n  Runway: 3", "Set up Runway: 3", []),
        ("Unless it is clear, go to 1", "Unless it is clear, go to 1", []),
    ],
)
def test_ways_of_branching(text, name, ways):
    step = read_steps(f"1. Look\n2. {text}\n3. Cross")[1]
    assert (step.name, [(way.label, way.to) for way in step.branches]) == (name, ways)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pilot - line up", ("pilot", "Line up", "")),
        ("Line up (crew)", ("pilot", "Line up", "")),
        ("1\tATC\tGive a heading\tKeep them apart", ("controller", "Give a heading", "Keep them apart")),
        ("Tower frequency is set", ("", "Tower frequency is set", "")),
    ],
)
def test_ways_of_naming_the_actor(text, expected):
    assert [(step.actor, step.name, step.intent) for step in read_steps(text)] == [expected]


def test_a_branch_may_name_an_earlier_step_as_the_page_numbers_it():
    assert read_steps("Clear? No: go to 2.3", first=5, procedure=2)[0].branches[0].to == 3


def test_steps_typed_one_by_one_and_branches_typed_as_the_page_numbers_them(owner, project):
    procedure = owner.add("procedures/", name="Crossing")["id"]
    for text in ("Look", "Clear? No: go to 1", "Cross"):
        owner.add(f"procedures/{procedure}/paste/", text=text)
    look, decide, cross = owner.listed("steps/")
    expected = [{"label": "No", "to": look["id"]}, {"label": "Yes", "to": cross["id"]}]
    assert decide["branches"] == expected
    project.refresh_from_db()
    assert BranchesField(Catalogue(project), Step.objects.get(pk=decide["id"])).clean("no: go to 1.1") == expected
