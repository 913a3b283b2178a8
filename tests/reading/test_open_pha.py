import json

import pytest

from hazop_app.formats.reading.choices import Choices
from hazop_app.formats.reading.sheet import UnreadableError
from hazop_app.views.import_preview import preview_context
from tests.reading.helpers import cells, places, read


def study(deviation, **more):
    return json.dumps(
        {
            "Nodes": [
                {"ID": "empty", "Deviations": []},
                {"Node_Description": "Taxi", "Deviations": [{"Deviation": "Late", "Guide_Word": "null"} | deviation]},
            ],
            "Safeguards": [{"ID": "s", "Safeguard": "Stop bars; lit", "Pfd": "0.1"}],
            "Pha_Recommendations": [{"ID": "r", "Pha_Recommendation": "Add signs"}],
            "Risk_Criteria": {"Severities": [{"ID": "v", "RM_Description": "Very High"}], "Likelihoods": []},
        }
        | more
    )


def test_each_consequence_is_a_row_with_its_links_resolved():
    links = {
        "Safeguard_IDs": [{"ID": "s"}, {"ID": "empty"}],
        "Pha_Recommendation_IDs": [{"ID": "r"}],
        "Consequence_Severity_ID": "v",
        "Likelihood_ID": "gone",
    }
    reading = read(
        study(
            {
                "Causes": [
                    {
                        "Cause": "Busy",
                        "Consequences": [
                            {"Consequence": "Incursion"} | links,
                            {"Consequence": "Delay", "Likelihood_ID": None},
                        ],
                    },
                    {"Cause": "Fog"},
                ]
            }
        )
    )
    assert cells(reading, "deviation", "guide_word", "cause", "system_effect") == [
        ["Late", "", "Busy", "Incursion"],
        ["Late", "", "Busy", "Delay"],
        ["Late", "", "Fog", ""],
    ]
    first = reading.drafts.rows[0].cells
    assert (first["mitigations"], first["severity"]["text"]) == (["stop bars; lit", "add signs"], "Very High")
    assert "Pfd: 0.1" in first["extra.Safeguards: details"]
    assert "point at nothing" in reading.problems[0].message


def test_causes_may_stand_inside_consequences():
    content = study(
        {"Consequences": [{"Consequence": "Delay", "Causes": [{"Cause": "A"}, {"Cause": "B"}]}]},
        Settings={"Analysis_Mode": "ConsequenceCause"},
    )
    assert cells(read(content), "cause", "system_effect") == [["A", "Delay"], ["B", "Delay"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"Settings": {"Encrypt": true}, "Nodes": "x"}', "encrypted"),
        ('{"a": 1}', "neither"),
        ('{"Nodes": [', "damaged"),
    ],
)
def test_other_json_gets_a_plain_message(content, message):
    with pytest.raises(UnreadableError, match=message):
        read(content)


def test_a_class_is_not_matched_by_name_where_the_study_defines_it_otherwise():
    classes = [{"ID": name, "RM_Description": name, "Frequency": "1E-3"} for name in ("Remote", "Frequent")]
    content = study(
        {"Causes": [{"Likelihood_ID": item["ID"]} for item in classes]}, Risk_Criteria={"Likelihoods": classes}
    )
    reading = read(content)
    assert ([item.likelihood_class for item in reading.assessments], places(reading, "error")) == (
        [None, "frequent"],
        [(2, "G")],
    )
    assert cells(read(content, codes={"likelihood_class": {"Remote": "remote"}}), "likelihood_class")[0] == ["remote"]
    [_, scale] = preview_context(None, content.encode(), Choices())["scales"]
    assert [(item["code"], item["key"]) for item in scale["codes"]] == [("Frequent", "frequent"), ("Remote", None)]


def test_the_sections_that_are_left_out_are_named_with_their_text():
    reading = read(
        study({}, Overview={"Study_Name": "Tower", "Site": ""}, Team_Members=[{"ID": "t", "Name": "A. Chair"}])
    )
    assert [problem.message for problem in reading.problems[-2:]] == [
        "The study's overview section is not imported: Study Name: Tower",
        "The study's team members section is not imported: Name: A. Chair",
    ]
