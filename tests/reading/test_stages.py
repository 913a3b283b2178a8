import pytest

from tests.figures import near
from tests.office import workbook_of
from tests.reading.helpers import cells, places, read

RISK = near(0.01 * 3.6e-5)  # of a major effect


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Initial severity,Initial probability,Mitigation,Severity,Probability", "Major,0.01,M,Minor,1e-6"),
        ("Severity,Probability,Unmitigated severity,Unmitigated probability", "Minor,1e-6,Major,0.01"),
        ("Severity,Probability (with controls),Probability (without controls)", "Major,1e-6,0.01"),
        ("Severity,Post-mitigation probability,Pre-mitigation probability", "Major,1e-6,0.01"),
        ("Severity,確率（対策後）,確率（対策前）", "Major,1e-6,0.01"),
        ("Sev,Prob,Safeguards,Severity,Probability", "Major,0.01,M,Minor,1e-6"),
    ],
)
def test_the_rating_before_mitigation_wins(header, row):
    reading = read(f"Deviation,{header}\nLate,{row}\n")
    assert reading.assessments[0].risk == RISK
    assert "1e-6" in reading.drafts.rows[0].cells.values()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Probability (with existing controls)", "1e-6"),
        ("Initial probability,Probability", ",1e-6"),
        ("Initial likelihood,Mitigation,Probability", "Frequent,M,1e-6"),
    ],
)
def test_a_rating_after_mitigation_is_no_input_even_where_it_has_no_rival(header, row):
    reading = read(f"Deviation,Severity,{header}\nLate,Major,{row}\n")
    assert (reading.assessments[0].risk, len(places(reading, "warning"))) == (None, 1)


def test_the_user_may_still_map_it():
    reading = read("Deviation,Severity,Probability (with controls)\nLate,Major,0.01\n", columns={"C": "probability"})
    assert (reading.assessments[0].risk, reading.problems) == (RISK, [])


def test_a_safeguards_probability_is_not_the_causes():
    rows = [
        ["Deviation", "Severity", "Safeguard", None, "Cause"],
        [None, None, "Description", "Probability", "Description", "Probability"],
        ["Late", "Major", "Alert", 0.1, "Busy", 0.01],
    ]
    assert read(workbook_of(*rows, merges=["A1:A2", "B1:B2", "C1:D1", "E1:F1"])).assessments[0].risk == RISK


def test_a_stage_may_stand_under_its_rating_or_alone_over_it():
    assert read("Deviation,Severity,Probability,\n,,After,Before\nLate,Major,1e-6,0.01\n").assessments[0].risk == RISK
    assert read(",,After mitigation\nDeviation,Severity,Probability\nLate,Major,1e-6\n").assessments[0].risk is None


@pytest.mark.parametrize("merges", [["A2:A4", "B2:E2", "B3:C3", "D3:E3", "F2:F4"], []])
def test_a_header_may_have_three_rows(merges):
    rows = [
        ["Title"],
        ["Deviation", "Risk assessment", None, None, None, "Cause"],
        [None, "Residual", None, "Initial"],
        [None, "Severity", "Probability", "Severity", "Probability"],
        ["Late", "Minor", 1e-6, "Major", 0.01, "Busy"],
    ]
    reading = read(workbook_of(*rows, merges=merges))
    assert (reading.layout.top, reading.layout.height, reading.assessments[0].risk) == (1, 3, RISK)
    assert cells(reading, "cause", "extra.Risk assessment: Residual: Severity") == [["Busy", "Minor"]]
