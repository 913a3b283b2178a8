"""Totals are kept by adding and taking out, so they are compared with a fresh sum in exact fractions."""

import random
from fractions import Fraction

import pytest

from hazop_app.formats.fields import RATINGS
from risk_engine.row import NUMBER_RANGES


def exact_sum(rows, name):
    known = [Fraction(row["assessment"][name]) for row in rows if row["assessment"][name] is not None]
    return float(sum(known)) if known else None


def check(total, rows):
    levels = [row["assessment"]["level"] for row in rows]
    assert total["total_risk"] == exact_sum(rows, "risk")
    for name in ("residual_risk", "residual_risk_general"):
        assert total[name] == exact_sum(rows, name)
    assert (total["rows"], total["unassessed"]) == (len(rows), levels.count(None))
    assert total["class_only"] == sum(row["assessment"]["risk"] is None for row in rows) - levels.count(None)
    assert total["rows_by_level"] == {level: levels.count(level) for level in total["rows_by_level"]}
    assert total["residual_pending"] == any(row["assessment"]["residual_pending"] for row in rows)


def test_a_large_row_that_is_deleted_leaves_no_trace_in_a_small_total(owner, project):
    small = owner.add_row(probability=1e-20, severity_ratio=1e-9)
    large = owner.add_row(probability=0.3, severity_ratio=0.7)
    owner.delete(f"deviations/{large['id']}/")
    assert owner.get("summary/").json()["total_risk"] == 1e-20 * 1e-9
    owner.delete(f"deviations/{small['id']}/")
    assert owner.get("summary/").json()["total_risk"] is None


@pytest.mark.parametrize("at_once", [3, 120])  # PostgreSQL writes many rows in another way
def test_the_totals_follow_any_run_of_changes(owner, project, at_once):
    chance = random.Random(at_once)
    procedure = owner.add("procedures/", name="Crossing")["id"]
    steps = [None, *(owner.add("steps/", procedure=procedure, name=name)["id"] for name in "AB")]
    barrier = owner.add("mitigations/", name="Stop bar", failure_probability=0.1, scope="general")["id"]

    def cells():
        likelihood = [
            {"hep": "omission"},
            {"probability": 10 ** chance.uniform(-25, 0)},
            {"likelihood_class": "remote"},
        ]
        blank = {"hep": None, "probability": None, "likelihood_class": None}
        return (blank | chance.choice(likelihood)) | {
            "step": chance.choice(steps),
            "severity": chance.choice([None, "minor", "major", "catastrophic"]),
            "mitigations": chance.choice([[], [barrier]]),
        }

    def batch(**work):
        answer = owner.post("deviations/batch/", work)
        assert answer.status_code == 200, answer.content
        return answer.json()["batch"]

    def some():
        return chance.sample([row["id"] for row in owner.rows("limit=1000")], at_once)

    changes = [
        lambda: batch(create=[cells() for _ in range(2 * at_once)]),
        lambda: batch(update=[{"id": pk} | cells() for pk in some()]),
        lambda: owner.patch("heps/omission/", {"value": chance.random()}),
        lambda: owner.post("changes/undo/", {"undo": batch(delete=some())}),
        lambda: owner.patch(f"mitigations/{barrier}/", {"status": chance.choice(["in_place", "rejected", "agreed"])}),
        lambda: owner.patch("", {"acceptable_limit": 10 ** chance.uniform(-20, -8)}),
        lambda: batch(delete=some()),
    ]
    for change in changes * 2:
        assert getattr(change(), "status_code", 200) == 200
        summary, rows = owner.get("summary/").json(), owner.rows("limit=1000")
        check(summary, rows)
        for pk, total in zip(steps, [summary["without_step"], *summary["procedures"][0]["steps"]], strict=True):
            check(total, [row for row in rows if row["step"] == pk])


@pytest.mark.parametrize("matrix", ["quantified", "faa"])
def test_rows_read_back_from_the_database_are_assessed_as_when_they_were_typed(varied, matrix):
    assert varied.patch("", {"matrix": matrix}).status_code == 200
    whole = {"hep": "omission", "psfs": "high-stress", "severity": "major", "mitigations": "Closed"}
    kinds = [{name: "unreadable"} for name in RATINGS] + [{name: "0.03"} for name in NUMBER_RANGES]
    kinds += [{"analysis": "Alert"}, {"hep": "", "likelihood_class": "remote"}]
    kinds += [
        {"hep": "", "likelihood_class": "extremely_improbable", "severity": "catastrophic"} | flag
        for flag in ({}, {"single_point_failure": "yes"})
    ]
    created = varied.post("deviations/batch/", {"as_typed": True, "create": [whole | kind for kind in kinds]})
    assert created.status_code == 200, created.content
    before = varied.rows("limit=1000"), varied.get("summary/").json(), varied.get("matrix/").json()
    for value in ("icao", matrix):
        assert varied.patch("", {"matrix": value}).status_code == 200
    after = varied.rows("limit=1000"), varied.get("summary/").json(), varied.get("matrix/").json()
    assert after[0] == before[0]
    assert after[1]["procedures"] == before[1]["procedures"]
    assert after[2] == before[2]
