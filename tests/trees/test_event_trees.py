import pytest
from hypothesis import given, settings

from risk_engine import AnalysisError, Row, analyse, assess
from risk_engine.library import Library
from tests.engine.analyses import warned
from tests.figures import near
from tests.trees.random_trees import happens, states, trees

BARRIERS = {
    "B1": {"fails": {"from": "first"}, "on_success": "fine", "on_failure": "B2"},
    "B2": {"fails": {"from": "second"}, "on_success": "close", "on_failure": "crash"},
}
OUTCOMES = {"fine": {"severity": "none"}, "crash": {"severity": "catastrophic"}, "close": {"severity": "major"}}
TREE = {"method": "event_tree", "frequency": 2, "start": "B1", "barriers": BARRIERS, "outcomes": OUTCOMES}
LAYERS = {"method": "layers", "frequency": 2, "layers": {"B1": {"from": "first"}, "B2": {"from": "second"}}}


def powered(own, power=0.01):
    return {
        "method": "fault_tree",
        "top": "T",
        "gates": {"T": {"or": ["Power", own]}},
        "events": {"Power": power, own: 0.1},
    }


def solved(definition, second=None):
    return analyse({"first": powered("Radar"), "second": second or powered("Radio"), "it": definition})


@pytest.mark.parametrize("definition", [TREE, LAYERS], ids=["event tree", "layers"])
def test_a_shared_event_is_one_event_and_an_undeclared_one_draws_a_warning(definition):
    apart, joint = solved(definition)["it"], solved(definition | {"shared_events": ["Power"]})["it"]
    assert (apart.value, warned(apart, "both have Power")) == (near(2 * 0.109**2), True)
    assert (joint.value, joint.warnings) == (near(2 * (0.01 + 0.99 * 0.1**2)), [])
    with pytest.raises(AnalysisError, match="define it differently"):
        solved(definition | {"shared_events": ["Power"]}, powered("Radio", 0.02))
    with pytest.raises(AnalysisError, match="Powr"):
        solved(definition | {"shared_events": ["Powr"]})


@settings(max_examples=60)
@given(trees(), trees())
def test_joint_outcomes_agree_with_the_truth_table(first, second):
    events = second["events"] = first["events"] = second["events"] | first["events"]
    used = analyse({"1": first, "2": second})
    shared = sorted({item["event"] for result in used.values() for item in result.details["importance"]})
    outputs = analyse({"first": first, "second": second, "it": TREE | {"shared_events": shared}})["it"].outputs
    expected = dict.fromkeys(OUTCOMES, 0)
    for failed, chance in states(events):
        expected["fine" if not happens(first, failed) else "crash" if happens(second, failed) else "close"] += (
            2 * chance
        )
    assert {name: outputs[name] for name in OUTCOMES} == pytest.approx(expected, rel=1e-6, abs=1e-15)


def test_outcomes_sit_on_the_matrix_and_rows_link_to_them():
    results = solved(TREE | {"frequency": 1e-6})
    assert results["it"].outputs["risk"] == near(1e-6 * 0.109 * (0.109 + 0.891 * 3.6e-5))
    placed = [(item["outcome"], item["likelihood_class"]) for item in results["it"].details["outcomes"]]
    assert placed == [("crash", "extremely_remote"), ("close", "extremely_remote")]
    library = Library.of([], [], results)
    assert assess([Row(analysis="it.close", severity="major")], library)[0].risk == near(1e-6 * 0.109 * 0.891 * 3.6e-5)
    assert library.output("it.risk") is None


def test_an_outcome_with_no_severity_leaves_no_risk_index():
    result = solved(TREE | {"outcomes": OUTCOMES | {"crash": {}}})["it"]
    assert ("risk" in result.outputs, result.value, warned(result, "severity: crash")) == (
        False,
        near(2 * 0.109**2),
        True,
    )
