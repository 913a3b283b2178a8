import pytest

SOUND = {"probability": 1e-6, "precondition_rate": 1, "severity": "minimal"}  # 3.5e-14


def findings(person):
    return [(item["check"], *item["refs"]) for item in person.listed("review/")]


@pytest.mark.parametrize(
    ("cells", "checks"),
    [
        ({}, []),
        ({"severity": None}, ["unassessed"]),
        ({"precondition_rate": None}, ["blank_precondition"]),
        ({"probability": 0.1}, ["unmitigated", "not_accepted"]),
        ({"severity": "catastrophic"}, ["unacceptable", "unmitigated"]),
        ({"hep": "omission"}, ["unexplained_override"]),
        ({"hep": "omission", "comments": "Measured in 50 runs"}, []),
        ({"psfs": ["high-stress"], "psf_value": 3}, ["unexplained_override"]),
        ({"psfs": ["high-stress"], "psf_value": 3, "psf_description": "Night"}, []),
        ({"severity_ratio": 1e-8}, ["unexplained_override"]),
        ({"residual_risk": 1e-15}, ["unexplained_override"]),
    ],
)
def test_each_question_is_asked_of_the_rows_that_raise_it(owner, project, cells, checks):
    owner.add_row(**SOUND | cells)
    assert findings(owner) == [(check, "1") for check in checks]


@pytest.mark.parametrize(
    ("status", "checks"),
    [("in_place", []), ("agreed", ["pending_credit"]), ("rejected", ["unmitigated", "not_accepted"])],
)
def test_a_mitigation_counts_by_its_status(owner, project, status, checks):
    mitigation = owner.add("mitigations/", name="Alert", failure_probability=1e-4, status=status)["id"]
    owner.add_row(**SOUND | {"probability": 0.1, "mitigations": [mitigation]})
    assert findings(owner) == [(check, "1") for check in checks]


def test_likely_duplicates_are_told_from_related_rows(owner, project):
    texts = [
        ("The crew reads back the wrong level", "Similar call signs"),
        ("the crew reads back the wrong levle.", "Similar call-signs"),
        ("The crew reads back the wrong level", "A blocked transmission"),
        ("The aircraft lines up on runway 16", ""),
        ("The aircraft lines up on runway 34", ""),
        ("管制官が到着機への進入許可の発出を忘れる", ""),
        ("管制官が到着機への進入許可の発出を忘れる。", "疲労"),
    ]
    owner.post("deviations/", [SOUND | {"deviation": deviation, "cause": cause} for deviation, cause in texts])
    assert findings(owner) == [("duplicate", "2", "1"), ("duplicate", "7", "6")]


def test_an_overdue_action_is_listed_and_a_ref_leads_to_its_row(owner, project):
    row = owner.add_row(ref="A/1 &", **SOUND)["id"]
    for date, status in [("2001-01-01", "open"), ("2999-01-01", "open"), ("2001-01-01", "done")]:
        owner.add("actions/", name="Brief", due_date=date, status=status, evidence="Notice", refs=["A/1 &"])
    assert findings(owner) == [("overdue_action", "A/1 &")]
    assert "row/?ref=A%2F1%20%26" in owner.page("review/").text
    assert owner.page("row/?ref=A%2F1%20%26")["Location"] == f"/projects/{project.pk}/?row={row}"
