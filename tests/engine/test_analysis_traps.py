"""Inputs that could give a plausible but wrong number."""

import pytest

from risk_engine import AnalysisError, Criteria, analyse, read_analyses
from risk_engine.analyses.contrast import contrast
from tests.engine.analyses import one, warned
from tests.figures import near

SCORED = {
    "method": "expert_psf",
    "factors": [{"name": "a", "score": 0}, {"name": "b", "score": 1}],
    "anchors": [{"score": 0, "probability": 1e-3}, {"score": 1, "probability": 1e-5}],
    "aircraft_pairs": 1,
}


def compared(first, second):
    return contrast(analyse({"first": first, "second": second}), ["first", "second"], Criteria())


def test_a_pattern_counts_in_any_case_and_lines_without_one_are_reported():
    result = one(**SCORED, observations="Pattern,a,b\nCircle,3,0\ncircle,0,1\n,0,5", pattern="Circle")
    assert result.outputs["score"] == 1 / 4 and warned(result, "no pattern are not counted: 1")


@pytest.mark.parametrize(
    "observations", ["a\tb\t\t\nx\t\t\t\nx\tx\t\t\nx", [{"a": 3, "b": None}, {"a": None, "b": 1}]], ids=["text", "list"]
)
def test_blank_cells_and_columns_of_observations_count_as_nothing(observations):
    assert one(**SCORED, observations=observations).outputs["score"] == 1 / 4


def test_a_column_that_is_blank_throughout_is_still_a_column():
    assert one(**SCORED, observations="a\tb\nx\t").outputs["score"] == 0


def test_an_expert_without_a_vote_is_reported():
    assert warned(one(**SCORED, observations="a,b\nx,x", experts=[{}]), "Expert 1 has no vote")


def test_a_line_extrapolated_above_1_is_reported():
    anchors = [{"score": 0.6, "probability": 0.5}, {"score": 0.7, "probability": 1e-3}]
    assert warned(one(**SCORED | {"anchors": anchors}, observations="a,b\nx,x"), "counts as 1")


@pytest.mark.parametrize(("logic", "is_warned"), [("series", True), ("parallel", False)])
def test_dependence_that_lowers_the_result_is_reported(logic, is_warned):
    result = one("therp", logic=logic, tasks=[{"hep": 0.001}, {"hep": 0.5, "dependence": "complete"}])
    assert (result.value, warned(result, "from 0.5 to 0")) == (near(0.001), is_warned)


def test_a_layer_cannot_be_named_like_a_link():
    with pytest.raises(AnalysisError, match="another name"):
        one("layers", frequency=1, layers={"from": 0.1})


def test_side_by_side_takes_no_code_from_one_table_into_another():
    heart = {"method": "heart", "task": "F", "conditions": [{"epc": 17, "proportion": 1}]}
    assert compared(heart, heart | {"table": "cara", "conditions": [{"epc": 2, "proportion": 1}]}).effects == []


def test_side_by_side_finds_a_difference_of_pattern():
    both = SCORED | {"observations": "Pattern,a,b\ncircle,1,0\neight,0,1"}
    (effect,) = compared(both | {"pattern": "circle"}, both | {"pattern": "eight"}).effects
    assert (effect.label, effect.taken, effect.factor) == ("Pattern", "eight", near(0.01))


def test_side_by_side_finds_the_largest_effect_at_the_end_of_a_long_table():
    first, second = (
        {"method": "therp", "tasks": [{"hep": p} for p in heps]} for heps in ([1e-6] * 70, [2e-6] * 69 + [0.1])
    )
    assert compared(first, second).effects[0].label == "Task 70: HEP"


def test_decimal_commas_in_a_list_are_not_read_as_twice_the_numbers():
    with pytest.raises(AnalysisError, match="Line 1: Write decimals with a point"):
        read_analyses("analyses: {a: {response_times: [1,25, 1,5, 2,1]}}")
    assert read_analyses('{"analyses":{"a":{"shared_with":[1,2,\n3]}}}')["a"] == {"shared_with": [1, 2, 3]}


def test_text_that_looks_like_a_number_keeps_its_digits():
    assert read_analyses("analyses: {a: {pattern: 09, note: 1.10}}")["a"] == {"pattern": "09", "note": "1.10"}


def test_invisible_spacing_is_named():
    with pytest.raises(AnalysisError, match="no-break spaces"):
        read_analyses("analyses:\n  a:\n    method:\xa0hcr\n    behaviour: rule")
