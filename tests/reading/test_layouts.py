import pytest

from tests.figures import near
from tests.office import workbook_of
from tests.reading.helpers import cells, places, read


def steps(reading):
    return [str(row.cells.get("step")) for row in reading.drafts.rows]


def test_the_usual_headings_are_known_and_others_kept():
    reading = read(
        "Node,Hazard,Possible Causes,CONSEQUENCES,Existing safeguards,Recommendations,Owner,Owner\n"
        "Taxi,A,B,C,Stop bars,Add lights,D,E\n"
    )
    assert cells(reading, "deviation", "cause", "system_effect", "extra.Owner", "extra.Owner (2)") == [list("ABCDE")]
    assert [(item.name, item.status) for item in reading.frame.mitigations.values()] == [
        ("Stop bars", "in_place"),
        ("Add lights", "proposed"),
    ]
    assert steps(reading) == ["Taxi"]


def test_a_misspelt_heading_is_matched_and_said_to_be():
    reading = read("Devation,Probabilty,Sevrity\nA,0.1,Minor\n")
    assert reading.assessments[0].risk == near(1.1e-7)
    assert places(reading, "warning") == [(None, letter) for letter in "ABC"]


def test_a_rating_after_mitigation_is_not_taken_for_the_rows_own():
    header = [
        ["Hazard", "Residual risk", None, "Initial risk"],
        [None, "Severity", "Likelihood", "Severity", "Likelihood"],
    ]
    reading = read(
        workbook_of(
            ["Title"], *header, ["A", "Minor", "Remote", "Major", "Frequent"], merges=["A2:A3", "B2:C2", "D2:E2"]
        )
    )
    assert cells(reading, "deviation", "severity", "likelihood_class", "extra.Residual risk: Severity") == [
        ["A", "major", "frequent", "Minor"]
    ]


@pytest.mark.parametrize("values", [("1", "3"), ("P1", "P3")])
def test_ratings_under_probability_are_not_probabilities(values):
    reading = read("Deviation,Probability,Severity\n" + "".join(f"A,{value},Minor\n" for value in values))
    assert [item.level for item in reading.assessments] == [None, None]
    assert list(reading.drafts.codes["likelihood_class"]) == list(values)


def test_a_scale_in_a_heading_is_applied_only_where_it_is_certain():
    assert cells(read("Deviation,Probability (%)\nA,1.2\n"), "probability") == [[0.012]]
    assert places(read("Deviation,Probability (x10^-3)\nA,0.5\n"), "error") == [(2, "B")]


def test_merged_cells_and_dittos_repeat_what_is_above():
    rows = [
        ["Deviation", "Cause", "Severity"],
        ["Late", "A", "Minor"],
        [None, "B", "ditto"],
        ["〃", "C", '"'],
        ["Early", "D", None],
    ]
    assert cells(read(workbook_of(*rows, merges=["A2:A3"])), "deviation", "severity") == [
        *[["Late", "minor"]] * 3,
        ["Early", None],
    ]


def test_a_nested_row_takes_the_text_above_but_never_a_class():
    reading = read("Node,Deviation,Cause,Severity\nTaxi,Late,A,Minor\n,,B,\n,Early,C,\n")
    assert cells(reading, "deviation", "cause", "severity") == [
        ["Late", "A", "minor"],
        ["Late", "B", None],
        ["Early", "C", None],
    ]
    assert steps(reading) == ["Taxi"] * 3


def test_banner_continuation_repeated_header_and_total_rows():
    header = "Ref,Deviation,Cause,Risk,Comments\n"
    reading = read(
        f"{header}Line up,,,,\n1,Late,Busy,,\n,,and tired,,See log\n\n"
        f"{header}Node 2: Take-off,,,,\n2,Early,,,\nTotal,,,1e-9,\n"
    )
    assert cells(reading, "cause", "comments") == [["Busy\nand tired", "See log"], ["", ""]]
    assert steps(reading) == ["Line up", "Node 2: Take-off"]
    assert places(reading, "note") == [(4, ""), (9, "")]


def test_repeated_refs_are_made_distinct():
    assert [row.ref for row in read("Ref,Deviation\n1,A\n1,B\n1 (2),C\n1,D\n").drafts.rows] == [
        "1",
        "1 (3)",
        "1 (2)",
        "1 (4)",
    ]


def test_the_worksheet_is_found_on_a_later_sheet_unless_another_is_chosen():
    content = workbook_of(["Ref", "Deviation", "Cause"], [1, "A", "B"], before=[("Cover", [["Title"], ["Notes", "x"]])])
    assert (read(content).sheet.name, read(content, sheet="cover").sheet.name) == ("Study", "Cover")


def test_the_users_choices_override_what_was_found():
    content = "What,Why,Cause,S\nA,B,C,S1\n"
    reading = read(content, header_row=1, columns={"A": "deviation", "B": "cause"}, codes={"severity": {"s1": "minor"}})
    assert cells(reading, "deviation", "cause", "extra.Cause", "severity") == [["A", "B", "C", "minor"]]


def test_codes_are_adopted_as_the_scale_only_with_their_numbers():
    content = "Deviation,Probability,Severity\nA,0.01,S1\nB,0.01,S2\n"
    assert "needs its ratio" in read(content, scales={"severity": {"S1": "", "S2": 1}}).refusal
    reading = read(content, scales={"severity": {"S1": "1e-6", "S2": 1}})
    assert [item.name for item in reading.frame.criteria.severities] == ["S2", "S1"]
    assert [item.risk for item in reading.assessments] == [near(1e-8), near(0.01)]


def test_lines_under_one_merged_probability_are_one_row():
    rows = [
        ["Deviation", "Cause", "Severity", "Probability", "Safeguards", "Risk"],
        ["Late", "Busy", "Catastrophic", 0.002, "Alert", 0.002],
        [None, "Tired", "Catastrophic", None, "Readback", 0.002],
        [None, None, None, None, "Lights", 0.002],
    ]
    reading = read(workbook_of(*rows, merges=["A2:A4", "D2:D4"]))
    assert cells(reading, "cause", "mitigations") == [["Busy\nTired", ["alert", "readback", "lights"]]]
    assert ([item.risk for item in reading.assessments], places(reading, "warning")) == ([0.002], [(3, "D")])


def test_a_merged_probability_over_rows_that_differ_counts_for_each_with_a_warning():
    rows = [["Deviation", "Severity", "Probability"], ["Late", "Catastrophic", 0.002], [None, "Hazardous"]]
    reading = read(workbook_of(*rows, merges=["A2:A3", "C2:C3"]))
    assert ([item.risk for item in reading.assessments], places(reading, "warning")) == (
        [0.002, near(2e-6)],
        [(3, "C")],
    )


@pytest.mark.parametrize(
    ("header", "introduction", "step"),
    [
        ("Ref,Deviation,Cause", "Node: {}\nDesign intent: Keep apart", "Node: {} / Design intent: Keep apart"),
        ("Cause,Deviation,Ref", "Node:,{}\n\nDesign intent:,Keep apart", "Node: {} / Design intent: Keep apart"),
        ("Ref,Deviation,Cause", "{}", "{}"),
    ],
)
def test_each_node_keeps_what_stands_over_its_own_header(header, introduction, step):
    nodes = ["Approach", "Landing"]
    blocks = [f"{introduction.format(node)}\n{header}\n{number},Late,{number}\n" for number, node in enumerate(nodes)]
    reading = read("Tower study\n" + "\n".join(blocks))
    assert (steps(reading), reading.problems) == ([step.format(node) for node in nodes], [])


def test_rows_over_a_repeated_header_stay_rows():
    header = "Node,Deviation,Cause\n"
    reading = read(f"{header}Node 1,Late,Busy\n{header}Node 2,,\n,Early,\n{header}Node 3,Slow,Wet\n")
    assert [row for row in cells(reading, "deviation") if row != [""]] == [["Late"], ["Early"], ["Slow"]]
