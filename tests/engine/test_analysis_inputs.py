import pytest
from hypothesis import given
from hypothesis import strategies as st

from risk_engine import (
    AnalysisError,
    Criteria,
    Library,
    Row,
    SweepAxis,
    analyse,
    assess,
    builtin_library,
    explain,
    read_analyses,
    sweep,
)
from risk_engine.analyses.contrast import contrast
from risk_engine.analyses.evaluation import charts_of
from risk_engine.analyses.files import write_analyses
from risk_engine.analyses.shape import entries, with_value
from risk_engine.methods import METHODS
from tests.engine.analyses import definitions, one
from tests.figures import near

LATE = {"method": "hcr", "behaviour": "rule", "available_time": 21.6, "median_time": 3.5}  # 5.99364e-4


def task(hep):
    return {"method": "therp", "tasks": [{"hep": hep}]}


def errors(every):
    with pytest.raises(AnalysisError) as raised:
        analyse(every)
    return raised.value.errors


@pytest.mark.parametrize(
    ("definition", "path", "message"),
    [
        (LATE | {"stres": 0.2}, "stres", "Did you mean “stress”?"),
        (LATE | {"stress": "calm"}, "stress", "optimal, relaxed, fairly_nervous, urgent"),
        (LATE | {"available_time": -1}, "available_time", "from 0"),
        (LATE | {"available_time": "3 km"}, "available_time", "s, min"),
        (LATE | {"behaviour": "habit"}, "behaviour", "skill, rule, knowledge"),
        (LATE | {"response_times": [1, 2, 3, 4, 5]}, "", "Exactly one of"),
        (LATE | {"method": "hrc"}, "method", "hcr, cream"),
        (LATE | {"notes": {"stres": "Night"}}, "notes", "stres"),
        (task(1.5), "tasks.0.hep", "from 0 to 1"),
        (task(float("nan")), "tasks.0.hep", "from 0 to 1"),
        (task(True), "tasks.0.hep", "from 0 to 1"),
        (task("1e-400"), "tasks.0.hep", "least number"),
        (task({"form": "other"}), "tasks.0.hep", "from: NAME"),
        (task({"from": "nothing"}), "tasks.0.hep", "no analysis “nothing”"),
        (task({"distribution": "uniform", "lower": 0.1, "upper": 2}), "tasks.0.hep", "For upper"),
        ({"method": "therp", "tasks": []}, "tasks", "At least 1"),
        (
            {"method": "cream", "steps": [{"failure": "O1"}], "conditions": {"procedure": "x"}},
            "conditions.procedure",
            "procedures",
        ),
        ({"method": "layers", "frequency": 1, "layers": {"a": 2}}, "layers.a", "from 0 to 1"),
    ],
)
def test_a_bad_input_names_its_field_and_what_is_allowed(definition, path, message):
    assert message in errors({"it": definition})[path]


def test_links_are_followed_in_any_order_and_to_any_output():
    every = {
        "top": task({"from": "middle.sequence"}),
        "middle": task({"from": "late"}) | {"dependence": "high"},
        "late": LATE,
    }
    assert analyse(every)["top"].value == near(5.99364e-4, 5)


def test_a_cycle_is_refused_with_its_path():
    every = {"a": task({"from": "b"}), "b": task({"from": "c"}), "c": task({"from": "a"})}
    assert "a → b → c → a" in errors(every)["tasks.0.hep"] or "c → a → b" in errors(every)["tasks.0.hep"]
    assert "a → a" in errors({"a": task({"from": "a"})})["tasks.0.hep"]


def test_a_frequency_or_a_mere_number_is_no_probability():
    rate = {"method": "layers", "frequency": 0.1, "layers": {"one": 0.1}}
    assert "is a frequency" in errors({"rate": rate, "it": task({"from": "rate"})})["tasks.0.hep"]
    assert "It has: value" in errors({"late": LATE, "it": task({"from": "late.time_ratio"})})["tasks.0.hep"]


def test_a_distribution_stands_for_its_median_or_mean():
    listed = [
        ("lognormal", {"median": 0.01, "error_factor": 3}),
        ("beta", {"alpha": 1, "beta": 3}),
        ("uniform", {"lower": 0.1, "upper": 0.2}),
    ]
    assert [one(**task({"distribution": name, **given})).value for name, given in listed] == [
        near(0.01),
        near(0.25),
        near(0.15),
    ]


ANYTHING = st.sampled_from(
    [None, True, "", "x", -1, 0, 1e-300, 1e-100, 1e-6, 0.5, 1, 20, 1e9, 1e15, 1e300, 10**400, [], [1], {}, {"from": 1}]
)


@given(st.sampled_from(list(METHODS)), st.data())
def test_any_input_gives_a_sound_result_or_a_clear_error(key, data):
    start = {"method": key, **METHODS[key].START}
    definition, paths = start, [entry.path for entry in entries(METHODS[key], start)]
    for path in data.draw(st.lists(st.sampled_from(paths), min_size=1, max_size=2)):
        definition = with_value(definition, path, data.draw(ANYTHING))
    try:
        results = analyse({"it": definition})
    except AnalysisError as error:
        assert all(error.errors.values())
    else:
        assert 0 <= results["it"].value <= (1 if results["it"].kinds["value"] == "probability" else 1e100)
        assert all(chart.title for chart in charts_of("it", results, Criteria()))


def test_a_row_follows_an_analysis_and_its_derivation_leads_all_the_way_down():
    results = analyse({"late": LATE, "both": {"method": "layers", "frequency": 2, "layers": {"one": {"from": "late"}}}})
    library = Library(builtin_library().heps, builtin_library().psfs, results)
    row = Row(
        analysis="both", hep="omission", psfs=["time-pressure-5-min"], precondition_rate=0.5, severity="hazardous"
    )
    [result] = assess([row], library)
    assert (result.risk, result.overridden) == (near(5.99364e-7, 5), ["hep", "psfs"])
    steps = explain(row, library)
    assert list(dict.fromkeys(step.analysis for step in steps)) == ["late", "both", ""]
    assert any("Not checked against the original" in source for step in steps for source in step.sources)


def test_a_sweep_reaches_the_inputs_of_analyses_behind():
    every = {
        "a": task(0.1),
        "b": task(0.2),
        "both": {"method": "layers", "frequency": 1, "layers": {"x": {"from": "a"}, "y": {"from": "b"}}},
    }
    assert sweep(every, "both", [SweepAxis("a/tasks.0.psf", [1, 3]), SweepAxis("frequency", [10])]).results == [
        [near(0.2)],
        [near(0.6)],
    ]
    assert sweep(every, "both", [SweepAxis("*/tasks.0.psf", [2])]).results == [[near(0.08)]]
    with pytest.raises(AnalysisError, match=r"With 2: .*from 0 to 1"):
        sweep(every, "a", [SweepAxis("tasks.0.hep", [0.5, 2])])


def test_side_by_side_the_factor_that_makes_the_difference_comes_first():
    base = {"method": "cream", "steps": [{"failure": "O1"}]}
    other = base | {"conditions": {"time_of_day": "night_unadjusted", "mmi_support": "inappropriate"}}
    found = contrast(analyse({"day": base, "night": other}), ["day", "night"], Criteria())
    assert [(item.label, item.factor) for item in found.effects] == [
        ("Conditions: Interface and operational support", near(5)),
        ("Conditions: Time of day", near(1.2)),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("analyses:\n  a: {method: hcr}\n  a: {method: hcr}", "Line 3: This name is given twice"),
        ("analyses:\n  a: [1,\n", "not valid YAML"),
        ("analysis: {}", "needs a mapping"),
        ("analyses: &a {x: *a}", "levels deep"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(text, message):
    with pytest.raises(AnalysisError, match=message):
        read_analyses(text)


def test_what_is_written_reads_back():
    every = definitions("human-error") | {
        "007": task(1e-7) | {"description": "1e3", "notes": {"logic": "null\n管制 😀"}}
    }
    assert read_analyses(write_analyses(every)) == every
