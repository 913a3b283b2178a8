import csv
import io

import pytest

from hazop_app.formats.csv_writer import write_csv
from tests.figures import near
from tests.reading.helpers import places, read

ROWS = "Ref,Deviation,HEP,PSFs,Precondition rate,Severity\n"
ROWS += "1,Late,Omission,High stress,0.5,Minimal\n2,Early,Omission,,0.5,Catastrophic\n"


def edited(change):
    """`change` gets the export's rows, as dictionaries."""
    rows = list(csv.DictReader(io.StringIO(write_csv(read(ROWS).as_study("Study")))))
    change(rows)
    output = io.StringIO()
    csv.writer(output).writerows([rows[0], *(row.values() for row in rows)])
    return read(output.getvalue())


@pytest.mark.parametrize("change", [{"Severity": "Catastrophic"}, {"HEP": "Forgetting"}, {"PSFs": "Complex task"}])
def test_an_edited_name_never_takes_the_value_of_the_entry_that_it_replaced(change):
    reading = edited(lambda rows: rows[0].update(change))
    assert reading.library_differences == []
    assert reading.assessments[1].risk == near(0.001 * 0.5)


def test_a_value_that_names_its_entry_is_taken():
    reading = edited(lambda rows: rows[1].update({"Class ratio": "Catastrophic = 0.1"}))
    assert reading.assessments[1].risk == near(0.001 * 0.5 * 0.1)


@pytest.mark.parametrize(
    ("row", "change", "place"),
    [
        (0, {"HEP value": "Omission = 0.2"}, (3, "AM")),
        (1, {"Class ratio": "3.5e-8"}, (3, "AO")),
        (1, {"Class ratio": "Catastrophic = high"}, (3, "AO")),
    ],
    ids=["conflicting", "nameless", "no number"],
)
def test_a_doubtful_library_value_is_reported_and_not_used(row, change, place):
    reading = edited(lambda rows: rows[row].update(change))
    assert (places(reading, "warning"), reading.assessments[1].risk) == ([place], near(0.001 * 0.5))


def without(heading, renamed=None):
    def change(rows):
        for row in rows:
            value = row.pop(heading)
            row.update({renamed: value} if renamed else {})

    return edited(change)


@pytest.mark.parametrize(("heading", "renamed"), [("Component", None), ("Precondition rate", "Occurrence rate")])
def test_an_export_is_still_known_with_a_column_deleted_or_renamed(heading, renamed):
    reading = without(heading, renamed)
    assert [column.heading for column in reading.layout.columns if column.target == "own"] == []
    assert (reading.assessments[1].risk, reading.problems) == (near(0.001 * 0.5), [])


def test_an_input_that_an_export_has_lost_is_warned_of():
    assert "lost its column Precondition rate" in without("Precondition rate", "How often").problems[0].message
