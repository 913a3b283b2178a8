import math

import pytest
from hypothesis import given

from risk_engine import AnalysisError, analyse, cut_sets
from risk_engine.trees import limits, solver
from tests.engine.analyses import one, warned
from tests.figures import near
from tests.trees.random_trees import happens, probability, states, trees


@given(trees() | trees(("and", "or", "at_least")))
def test_everything_agrees_with_the_truth_table(tree):
    results = analyse({"it": tree})
    top, details = probability(tree), results["it"].details
    assert results["it"].value == near(top)

    failing = [failed for failed, _ in states(tree["events"]) if happens(tree, failed)]
    minimal = [sorted(failed) for failed in failing if not any(other < failed for other in failing)]
    found = cut_sets(results, "it", limit=200)
    assert (found["count"], sorted(item["events"] for item in found["top"])) == (len(minimal), sorted(minimal))
    chances = sorted((math.prod(tree["events"][name] for name in failed) for failed in minimal), reverse=True)
    assert [item["probability"] for item in found["top"]] == [near(chance) for chance in chances]
    assert details["single_points"] == sorted(failed[0] for failed in minimal if len(failed) == 1)

    measures = {item["event"]: item for item in details["importance"]}
    for name in (name for name, value in tree["events"].items() if not isinstance(value, bool)):
        without, certain = probability(tree, **{name: 0.0}), probability(tree, **{name: 1.0})
        assert measures.get(name, {"birnbaum": 0})["birnbaum"] == pytest.approx(certain - without, abs=1e-12)
        if name in measures and top:
            assert measures[name]["fussell_vesely"] == pytest.approx((top - without) / top, abs=1e-6, rel=1e-9)
            assert measures[name]["risk_achievement"] == near(certain / top)
            assert measures[name]["risk_reduction"] == (near(top / without) if without else None)


def tree(gates, **events):
    return {"method": "fault_tree", "top": next(iter(gates)), "gates": gates, "events": events}


def test_far_tails_keep_their_digits():
    result = one(**tree({"T": {"or": ["A", "G"]}, "G": {"and": ["B", "C"]}}, A=0.1, B=1e-15, C=1e-15))
    assert result.details["importance"][0]["risk_reduction"] == near(1e29)
    nearly = {f"E{number}": 0.999 for number in range(10)}
    assert one(**tree({"T": {"not": ["G"]}, "G": {"or": list(nearly)}}, **nearly)).value == near(1e-30)
    assert one(**tree({"T": {"or": ["A"]}}, A={"rate": 1e-20, "time": 2})).value == near(2e-20)


def test_a_chain_of_thousands_of_gates_is_solved():
    gates = {f"G{n}": {("or", "and")[n % 2]: [f"E{n}", f"G{n + 1}" if n < 2999 else "E0"]} for n in range(3000)}
    # E0 or (E1 and (E2 or …)) at one half each tends to two thirds.
    assert one(**tree(gates, **{f"E{n}": 0.5 for n in range(3000)})).value == near(2 / 3)


@pytest.mark.parametrize(
    ("model", "factors", "alone", "both"),
    [("beta_factor", [0.2], 0.08, 0.02), ("mgl", [0.2], 0.08, 0.02), ("alpha_factor", [0.75, 0.25], 0.06, 0.04)],
)
def test_common_cause_groups(model, factors, alone, both):
    group = {"Pumps": {"model": model, "members": ["A", "B"], "factors": factors}}
    result = one(**tree({"T": {"and": ["A", "B"]}}, A=0.1, B=0.1), common_cause=group)
    assert (result.value, result.details["single_points"]) == (near(both + (1 - both) * alone**2), ["[A, B]"])


@pytest.mark.parametrize(
    ("change", "path", "message"),
    [
        ({"gates": {"T": {"or": ["A", "X"]}}}, "gates.T", "no gate or event “X”"),
        ({"gates": {"T": {"or": ["A", "G"]}, "G": {"and": ["B", "T"]}}}, "gates.T", "T → G → T"),
        ({"gates": {"T": {"ore": ["A"]}}}, "gates.T", "one of and, or"),
        ({"gates": {"T": {"xor": ["A"]}}}, "gates.T", "exactly two"),
        ({"gates": {"T": {"at_least": 3, "of": ["A", "B"]}}}, "gates.T", "from 1 to 2"),
        ({"gates": {"T": {"and": ["A", "A"]}}}, "gates.T", "listed twice"),
        ({"events": {"A": 2, "B": 0.1}}, "events.A", "from 0 to 1"),
        ({"events": {"A": {"rate": 1, "tme": 2}, "B": 0.1}}, "events.A", "nothing else"),
        ({"top": "A"}, "top", "no gate"),
        ({"common_cause": {"C": {"members": ["A", "B"], "factors": [0.1]}}}, "events.B", "same probability"),
    ],
)
def test_a_bad_tree_names_the_place(change, path, message):
    with pytest.raises(AnalysisError) as refusal:
        one(**tree({"T": {"or": ["A", "B"]}}, A=0.1, B=0.2) | change)
    assert message in refusal.value.errors[path]


def test_what_is_not_under_the_top_and_a_twin_in_a_linked_tree_draw_warnings():
    inner = tree({"T": {"or": ["Power"]}}, Power=0.1)
    outer = analyse(
        {"inner": inner, "outer": tree({"T": {"and": ["A", "Power"]}}, A={"from": "inner"}, Power=0.1, Spare=0.5)}
    )["outer"]
    assert warned(outer, "count for nothing: Spare") and warned(outer, "Power: in both")


@pytest.mark.parametrize(
    ("limit", "message"), [(limits.Limits(100, 60), "100 diagram nodes"), (limits.Limits(10**6, 0), "0 s")]
)
def test_a_tree_past_a_limit_is_refused(limit, message):
    events = {f"E{n}": 0.1 for n in range(60)}
    solver.forget()
    with limits.within(limit), pytest.raises(AnalysisError, match=message):
        one(**tree({"T": {"at_least": 30, "of": list(events)}}, **events))
