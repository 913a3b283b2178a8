import io

import openpyxl
import pytest
from django.http import QueryDict

from hazop_app.views.import_preview import choices_from
from tests.figures import near
from tests.office import converted, saved, workbook_of
from tests.reading.helpers import cells, places, read


def under(heading, **choices):
    return read(f'Deviation,Severity,"{heading}"\nLate,Catastrophic,0.5\n', **choices)


@pytest.mark.parametrize(
    "heading", ["確率（％）", "Probability (per cent)", "Probability in %", "Probability [0-100%]"]
)
def test_a_percentage_is_applied(heading):
    assert under(heading).assessments[0].risk == near(0.005)


@pytest.mark.parametrize(
    "unit", ["(per flight hour)", "(1/FH)", "per flight-hour", "(0-1)", "(per demand)", "(estimated)"]
)
def test_what_does_not_change_the_number_is_passed_over(unit):
    reading = under(f"Probability {unit}")
    assert (reading.assessments[0].risk, reading.problems) == (0.5, [])


@pytest.mark.parametrize(
    "unit", ["(per 1,000)", "(per 100 flights)", "(×10⁻³)", "(1E-6)", "‰", "per 1000", "(% per 100)"]
)
def test_a_scaled_number_is_kept_as_typed_however_it_is_mapped(unit):
    for columns in ({}, {"C": "probability"}):
        reading = under(f"Probability {unit}", columns=columns)
        assert (places(reading, "error"), reading.drafts.rows[0].cells["probability"]["text"]) == ([(2, "C")], "0.5")


@pytest.mark.parametrize(
    "unit", ["(per year)", "[1/a]", "(annual)", "(per hour)", "（回／年）", "/yr", "(events/sector)"]
)
def test_another_unit_is_used_only_once_the_mapping_confirms_it(unit):
    assert places(under(f"Probability {unit}"), "error") == [(2, "C")]
    reading = under(f"Probability {unit}", columns={"C": "probability"})
    assert (reading.assessments[0].risk, places(reading, "warning")) == (0.5, [(None, "C")])


def test_the_preview_confirms_a_column_only_when_its_box_is_ticked():
    form = "header_row=1&header_rows=1&shown_header=1 1&column-C=probability&found-column-C=probability"
    assert choices_from(QueryDict(form)).columns == {}
    assert choices_from(QueryDict(f"{form}&confirm-column-C=on")).columns == {"C": "probability"}


@pytest.mark.parametrize(
    "units", [",(class),(%),(per 1000 h)", ",class,%,per year", "-,-,[%],1/yr", ",,per cent,per year"]
)
@pytest.mark.parametrize("choices", [{}, {"header_row": 1}, {"header_row": 1, "header_rows": 2}])
def test_a_row_of_units_belongs_to_the_header(units, choices):
    reading = read(f"Deviation,Severity,Probability,Precondition rate\n{units}\nLate,Major,0.5,2\n", **choices)
    assert (cells(reading, "severity", "probability"), places(reading, "error")) == ([["major", 0.005]], [(3, "D")])


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_under_a_percent_heading_a_cell_is_read_as_it_is_shown(kind):
    workbook = openpyxl.load_workbook(io.BytesIO(workbook_of(["Deviation", "Probability (%)"], *[["Late", 0.5]] * 3)))
    workbook["Study"]["B2"].number_format = "0.0%"
    workbook["Study"]["B3"].number_format = '0.0" %"'
    assert cells(read(converted(saved(workbook), "xlsx", kind)), "probability") == [[0.5], [0.005], [0.005]]


def test_numbers_under_likelihood_get_a_hint_and_are_not_guessed_to_be_probabilities():
    reading = under("Likelihood")
    assert ("map the column to Probability" in reading.problems[0].message, reading.assessments[0].risk) == (True, None)
