import math
from statistics import NormalDist

import pytest

from risk_engine import Criteria, Hep, Library, Mitigation, Psf, Row, analyse, sample_analyses, simulate
from risk_engine.analyses.controls import Number
from risk_engine.analyses.reading import Context, method_of
from risk_engine.analyses.shape import entries, with_value
from tests.engine.analyses import FILES, definitions
from tests.figures import near
from tests.trees.test_event_trees import TREE, powered

TRIALS, Z = 200_000, NormalDist().inv_cdf(0.95)
HEPS = [
    Hep(key="a", name="A", value=1e-4),
    Hep(key="b", name="B", value=1e-4),
    Hep(key="wide", name="W", value=0.5, lower=0.01, upper=1),
]
LIBRARY = Library.of(
    HEPS, [Psf(key="five", name="Five", value=5), Psf(key="floor", name="Floor", value=2e-4, kind="probability")]
)
UNIFORM = {"distribution": "uniform", "lower": 0, "upper": 1}


def close(value):
    return pytest.approx(value, rel=0.015, abs=0)


def run(*rows, library=LIBRARY, criteria=None):
    return simulate([Row(**{"severity": "catastrophic"} | row) for row in rows], library, criteria, TRIALS)


@pytest.mark.parametrize("factor", [3, 5])
def test_a_row_is_lognormal_about_its_hep(factor):
    spread = run({"hep": "a", "precondition_rate": 1e-3}, criteria=Criteria(default_error_factor=factor)).rows[0]
    sigma = math.log(factor) / Z
    assert (spread.p05, spread.p50, spread.p95) == (close(1e-7 / factor), close(1e-7), close(1e-7 * factor))
    assert spread.mean == close(1e-7 * math.exp(sigma**2 / 2))
    assert spread.unacceptable == close(1 - NormalDist().cdf(math.log(1.09) / sigma))
    assert (spread.above_acceptable, spread.is_in_doubt) == (1, True)


def test_a_range_gives_the_error_factor_and_samples_stop_at_one():
    spread = run({"hep": "wide"}).rows[0]
    assert (spread.p05, spread.p95, spread.is_in_doubt) == (close(0.05), 1, False)


def test_psfs_act_on_each_trial():
    scaled, raised = run({"hep": "a", "psfs": ["five"]}, {"hep": "a", "psfs": ["floor"]}).rows
    assert (scaled.p95, raised.p50, raised.p95) == (close(15e-4 / (1 + 12e-4)), 2e-4, close(3e-4))


def test_rows_share_the_draw_of_one_hep_but_not_of_two():
    shared, apart = run({"hep": "a"}, {"hep": "a"}), run({"hep": "a"}, {"hep": "b"})
    assert shared.total.p95 == close(6e-4) and apart.total.p95 < 5.1e-4
    assert [lever.share_of_variance for lever in apart.levers] == [pytest.approx(0.5, abs=0.02)] * 2
    assert apart.rows[0] == shared.rows[0]


def test_typed_numbers_are_certain_and_unassessed_rows_are_left_out():
    alert = Mitigation(name="Alert", failure_probability=0.1)
    found = run(
        {"hep": "a", "probability": 0.1},
        {"hep": "a", "severity": None},
        {"hep": "a", "residual_risk": 1e-9},
        {"hep": "b", "mitigations": [alert]},
    )
    assert (found.rows[0].p05, found.rows[0].p95, found.rows[1]) == (0.1, 0.1, None)
    assert found.residual.p95 - 0.1 - 1e-9 == close(3e-5)


def test_levers_are_ranked_by_what_they_save():
    alert = Mitigation(name="Alert", failure_probability=0.5)
    found = run(
        {"hep": "a", "psfs": ["five"]}, {"hep": "b", "mitigations": [alert]}, {"hep": "b", "precondition_rate": 0.1}
    )
    first = 5e-4 / (1 + 4e-4)
    assert [(item.key, item.saving) for item in found.levers] == [
        ("a", near(first)),
        ("five", near(first - 1e-4)),
        ("b", near(6e-5)),
        ("Alert", near(5e-5)),
    ]


def test_one_analysis_is_one_draw_and_two_inputs_are_two():
    source = {"method": "layers", "frequency": 1, "layers": {"A": UNIFORM}}
    link = {"from": "source.all_fail"}
    twice = {"method": "fault_tree", "top": "T", "gates": {"T": {"and": ["A", "B"]}}, "events": {"A": link, "B": link}}
    by_parameter = twice | {"events": {name: {"parameter": "p"} for name in "AB"}, "parameters": {"p": UNIFORM}}
    results = analyse(
        {
            "source": source,
            "twice": twice,
            "apart": twice | {"events": dict.fromkeys("AB", UNIFORM)},
            "parameter": by_parameter,
        }
    )
    spreads = sample_analyses(results, TRIALS)
    assert [spreads[name].mean for name in ("twice", "apart", "parameter")] == [
        close(1 / 3),
        close(1 / 4),
        close(1 / 3),
    ]
    assert (
        run({"analysis": "twice"}, library=Library.of([], [], results)).total.p95
        == spreads["twice"].p95
        == close(0.95**2)
    )
    assert results["twice"].value == 0.25 and sample_analyses(results, TRIALS) == spreads != sample_analyses(
        results, TRIALS, seed=2
    )


def test_beta_and_a_lognormal_by_its_mean():
    given = {
        "beta": {"distribution": "beta", "alpha": 2, "beta": 1},
        "mean": {"distribution": "lognormal_by_mean", "mean": 1e-3, "error_factor": 3},
    }
    spreads = sample_analyses(
        analyse({name: {"method": "layers", "frequency": value, "layers": {"A": 1}} for name, value in given.items()}),
        TRIALS,
    )
    assert (spreads["beta"].p50, spreads["mean"].mean) == (close(math.sqrt(0.5)), close(1e-3))


def test_a_shared_event_is_sampled_through_the_joint_solution():
    analyses = {
        "first": powered("Radar", UNIFORM),
        "second": powered("Radio", UNIFORM),
        "it": TREE | {"shared_events": ["Power"]},
    }
    assert sample_analyses(analyse(analyses), TRIALS)["it"].p95 == close(2 * (0.95 + 0.05 * 0.01))


@pytest.mark.parametrize("file", [path.stem for path in sorted(FILES.glob("*.yaml"))])
def test_every_uncertain_input_of_every_method_is_carried_through(file):
    """With the input between a half and a quarter of its value, the median trial is the result at three eighths."""
    every, tried = definitions(file), 0
    results = analyse(every)
    for name, definition in every.items():
        for entry in entries(method_of(definition), definition):
            if isinstance(entry.control, Number) and entry.control.kind != "other":
                value = entry.control.read(0.01 if entry.value is None else entry.value, Context(definition, results))
                uncertain = with_value(
                    definition, entry.path, {"distribution": "uniform", "lower": value / 4, "upper": value / 2}
                )
                try:
                    changed = analyse(every | {name: uncertain})
                except ValueError:  # an alternative to another input
                    continue
                tried += 1
                assert {key: item.p50 for key, item in sample_analyses(changed, 4001).items()} == {
                    key: pytest.approx(item.value, rel=0.03, abs=0) for key, item in changed.items()
                }
    assert tried
