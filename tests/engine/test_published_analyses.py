import csv

import pytest

from risk_engine import SweepAxis, analyse, sweep
from tests.engine.analyses import FILES, definitions, one
from tests.figures import near


def table(name):
    return list(csv.DictReader((FILES / name).read_text().splitlines(), delimiter="\t"))


@pytest.mark.parametrize("line", table("expected.tsv"), ids=lambda line: f"{line['analysis']}.{line['output']}")
def test_each_expected_output(line):
    result = analyse(definitions(line["file"].removesuffix(".yaml")))[line["analysis"]]
    assert (result.outputs | {"value": result.value})[line["output"]] == near(float(line["expected"]), 5)


@pytest.mark.parametrize("line", table("lateral-overlap.tsv"), ids=lambda line: "-".join(line.values()))
def test_lateral_overlap_agrees_with_an_independent_program(line):
    navigation = {name: line[name] for name in ("model", "rnp", "tail_share", "tail_scale") if line[name]}
    result = one(**definitions("route-spacing")["oceanic"] | {"spacing": line["spacing"], "navigation": navigation})
    assert result.outputs["lateral_overlap"] == near(float(line["lateral_overlap"]), 5)


# Sun et al. 2011, tables 5 to 8, as printed: a line for each interface, a column for each level of experience.
SUN = {
    "controller-misses": "1.53e-5 7.67e-5 1.12e-3  1.64e-4 5.99e-4 5.15e-3  4.83e-2 7.70e-3 3.43e-2"
    "  7.78e-3 1.69e-2 6.16e-2  1.13e-2 2.34e-2 7.86e-2",
    "pilot-misses-instruction": "7.17e-7 1.40e-5 1.30e-3  5.37e-5 4.743e-4 1.29e-2  6.27e-3 2.28e-2 0.16"
    "  2.31e-2 6.52e-2 0.30  3.85e-2 9.84e-2 0.39",
    "pilot-misses-tcas": "1.13e-3 5.65e-3 6.43e-2  1.17e-2 3.76e-2 0.22  0.15 0.29 0.74  0.29 0.49 0.97  0.38 0.60 1",
    "pilot-misses-aircraft": "8.04e-5 6.59e-4 1.60e-2  1.70e-3 7.91e-3 7.97e-2  4.83e-2 0.12 0.44"
    "  0.12 0.24 0.67  0.17 0.32 0.79",
}


def test_suns_60_cells_come_out_of_a_table_of_two_inputs():
    differing = []
    for name, printed in SUN.items():
        found = sweep(definitions("lost-separation"), name, [SweepAxis("interface"), SweepAxis("experience")])
        for ours, theirs in zip((cell for line in found.results for cell in line), printed.split(), strict=True):
            digits = len(theirs.partition("e")[0].replace(".", "").lstrip("0"))
            # Two cells are off in their last digit, by 0.1% and 0.3%.
            if float(f"{ours:.{digits}g}") != pytest.approx(float(theirs), rel=0.004, abs=0):
                differing.append((name, theirs, f"{ours:.2e}"))
    assert differing == [("controller-misses", "4.83e-2", "3.14e-03")]
