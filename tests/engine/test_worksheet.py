from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from risk_engine import Criteria, Level, Mitigation, Row, adjust, assess, builtin_library, explain, total
from tests.figures import near

SEVERITIES = [severity.key for severity in Criteria().severities]
probabilities = st.floats(1e-12, 1) | st.just(0.0)
multipliers = st.floats(1e-6, 1e9)
rows = st.builds(
    Row,
    probability=probabilities,
    psfs=st.lists(st.sampled_from(sorted(builtin_library().psfs)), unique=True),
    psf_value=st.none() | multipliers,
    precondition_rate=st.floats(1e-9, 1e3),
    severity=st.sampled_from(SEVERITIES),
)


def one(criteria=None, **inputs):
    return assess([Row(**inputs)], criteria=criteria)[0]


def test_the_adjustment_gives_the_papers_example():
    assert adjust(0.01, 10 * 2 * 2) == near(0.4 / 1.39)


@given(rows)
def test_a_probability_stays_within_0_and_1(row):
    assert 0 <= assess([row])[0].probability <= 1


@given(rows, st.floats(1, 1e3), st.sampled_from(["probability", "psf_value", "precondition_rate", "severity", "psfs"]))
def test_a_worse_input_never_lowers_the_risk_or_the_level(row, factor, name):
    if name == "psf_value":
        row = replace(row, psf_value=row.psf_value or 1)
    worse = {
        "probability": min(1, row.probability * factor),
        "psf_value": (row.psf_value or 1) * factor,
        "precondition_rate": row.precondition_rate * factor,
        "severity": SEVERITIES[max(0, SEVERITIES.index(row.severity) - 1)],
        "psfs": list(dict.fromkeys([*row.psfs, "high-stress", "time-pressure-30-min"])),
    }
    before, after = assess([row, replace(row, **{name: worse[name]})])
    assert after.risk >= before.risk * (1 - 1e-14)
    assert list(Level).index(after.level) >= list(Level).index(before.level)


@given(rows)
def test_a_derivation_shows_the_numbers_that_were_used(row):
    result, steps = assess([row])[0], {step.key: step for step in explain(row)}
    assert [steps[name].value for name in ("probability", "likelihood", "risk")] == [
        result.probability,
        result.likelihood,
        result.risk,
    ]
    left, right = map(float, steps["risk"].working.split(" × "))
    assert left * right == near(result.risk, 4)


def test_the_residuals_credit_the_general_mitigations_and_all_of_them():
    mitigations = [
        Mitigation(name="Alert", failure_probability=0.1, scope="general", status="in_place"),
        Mitigation(name="Tool", failure_probability=0.05, status="proposed"),
        Mitigation(name="Cap", failure_probability=0.001, status="rejected"),
        Mitigation(name="Training", status="in_place"),
    ]
    result = one(probability=1e-3, severity="hazardous", mitigations=mitigations)
    assert (result.risk, result.residual_risk_general, result.residual_risk) == (near(1e-6), near(1e-7), near(5e-9))
    assert (result.residual_pending, result.residual_general_pending) == (True, False)
    assert (result.residual_likelihood_class, result.residual_level) == ("remote", Level.WITH_MITIGATION)


def test_typed_numbers_override_and_say_so():
    result = one(
        hep="omission",
        probability=0.5,
        psfs=["no-alarms"],
        psf_value=1,
        severity="minor",
        severity_ratio=0.1,
        residual_risk=1e-13,
    )
    assert (result.risk, result.residual_risk) == (near(0.05), 1e-13)
    assert result.overridden == ["hep", "psfs", "severity"]


@pytest.mark.parametrize("name", ["psfs", "psf_value", "precondition_rate", "severity_ratio", "probability"])
def test_an_input_that_could_not_be_read_is_not_taken_for_a_blank(name):
    result = one(hep="omission", severity="minor", likelihood_class="remote", invalid=[name])
    assert (result.risk, result.level) == (None, None)


def test_a_blank_precondition_is_said_to_count_as_1():
    steps = {step.key: step for step in explain(Row(hep="omission", severity="minor"))}
    assert "counts as 1" in steps["likelihood"].warnings[0]
    assert "Swain and Guttmann 1983" in steps["nominal"].sources[0]


def test_a_risk_just_under_a_limit_is_not_shown_on_it():
    steps = {step.key: step for step in explain(Row(probability=1.0896e-7, severity="catastrophic"))}
    assert steps["level"].working == "1.5e-12 < 1.0896e-7 < 1.09e-7"


def test_a_total_counts_what_it_leaves_out():
    scored = Row(probability=6e-8, severity="catastrophic")
    result = total(assess([scored, scored, Row(severity="minor", likelihood_class="remote"), Row()]))
    assert (result.total_risk, result.level) == (near(1.2e-7), Level.UNACCEPTABLE)
    assert (result.rows, result.left_out, result.unassessed, result.class_only) == (4, 2, 1, 1)


def test_a_total_of_unassessed_rows_is_neither_zero_nor_acceptable():
    result = total(assess([Row()]))
    assert (result.total_risk, result.level) == (None, None)


@pytest.mark.parametrize(
    "inputs", [{"probability": 1.1}, {"psf_value": 0}, {"precondition_rate": float("nan")}, {"hep": "x"}]
)
def test_a_bad_input_is_refused_by_name(inputs):
    with pytest.raises(ValueError, match=next(iter(inputs))):
        one(**inputs)
