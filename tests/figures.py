import csv

import pytest

from tests.needs import DATA


def near(value, digits=9):
    """pytest's default absolute tolerance of 1e-12 would accept any small risk."""
    return None if value is None else pytest.approx(value, rel=10**-digits, abs=0)


def expected(file):
    """By ref, the assessments in expected.tsv, which has six digits."""
    lines = csv.DictReader((DATA / "expected.tsv").read_text().splitlines(), delimiter="\t")
    return {
        line["ref"]: {
            name: near(float(line[name]), 5) if line[name] else None for name in ("probability", "likelihood", "risk")
        }
        | {name: line[name] or None for name in ("likelihood_class", "level")}
        for line in lines
        if line["file"] == file
    }


def results(rows):
    names = ("probability", "likelihood", "risk", "likelihood_class", "level")
    return {row["ref"]: {name: row["assessment"][name] for name in names} for row in rows}
