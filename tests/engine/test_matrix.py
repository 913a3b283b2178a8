from dataclasses import replace

import pytest
import yaml

from risk_engine import Criteria, Level, Row, assess, calibration, matrix_cells
from tests.figures import near
from tests.needs import DATA

# Matsuoka and Amai 2019, figure 5, from extremely improbable to frequent.
FIGURE_5 = {
    "catastrophic": (1, "light_green yellow pink red red"),
    "hazardous": (1e-3, "green light_green yellow pink red"),
    "major": (3.6e-5, "green light_green yellow yellow pink"),
    "minor": (1.1e-6, "green green light_green yellow pink"),
    "minimal": (3.5e-8, "green green green light_green yellow"),
}
UPPER_BOUNDS = {"extremely_improbable": 1e-9, "extremely_remote": 1e-7, "remote": 1e-5, "probable": 1e-3, "frequent": 1}


def test_all_25_cells_have_the_papers_colour_and_highest_index():
    assert {
        (cell.severity, cell.likelihood_class): (cell.colour, cell.upper_risk) for cell in matrix_cells(Criteria())
    } == {
        (severity, name): (colour, near(bound * ratio))
        for severity, (ratio, colours) in FIGURE_5.items()
        for (name, bound), colour in zip(UPPER_BOUNDS.items(), colours.split(), strict=True)
    }


def test_the_colours_follow_the_limits():
    cells = matrix_cells(replace(Criteria(), unacceptable_limit=1e-8))
    colours = {(cell.severity, cell.likelihood_class): cell.colour for cell in cells}
    assert colours["catastrophic", "remote"] == "red"
    assert colours["hazardous", "remote"] == "yellow"  # it ends just short of 1e-8


def test_a_single_point_failure_decides_the_faa_matrixs_split_cell():
    row = Row(severity="catastrophic", likelihood_class="extremely_improbable")
    results = assess([row, replace(row, single_point_failure=True)], criteria=Criteria(matrix="faa"))
    assert [result.level for result in results] == [Level.WITH_MITIGATION, Level.UNACCEPTABLE]


def test_the_papers_statistics_give_its_ratios_and_limits():
    casualties = [(1000, 0), (1, 0), (0, 65), (0, 2), (0, 2 / 32)]
    ratios = calibration.severity_ratios(casualties, death_cost=1_575_000, injury_cost=880)
    assert [float(f"{ratio:.1e}") for ratio in ratios] == [ratio for ratio, _ in FIGURE_5.values()]
    assert calibration.unacceptable_limit(accidents=15, years=8, exposure_a_year=5e7, phase_factor=2.9) == near(
        1.0875e-7
    )


@pytest.mark.parametrize("name", ["icao", "faa"])
def test_a_row_takes_the_published_level_of_its_cell(name):
    table, criteria = yaml.safe_load((DATA / "matrices.yaml").read_text())[name], Criteria(matrix=name)
    for severity, severity_code in zip(criteria.severities, table["severity"], strict=True):
        for likelihood, code in zip(criteria.likelihood_classes, table["likelihood"], strict=True):
            published = table["cells"][code + severity_code if name == "icao" else severity_code + code]
            by_class = Row(severity=severity.key, likelihood_class=likelihood.key)
            by_number = Row(severity=severity.key, probability=likelihood.lower_bound)
            assert {item.level for item in assess([by_class, by_number], criteria=criteria)} == {
                published.split(",")[0]
            }
