"""Expected values are worked by hand here, or come from SciPy."""

import math

import pytest
from scipy import integrate, optimize, stats

from risk_engine import AnalysisError, Criteria, analyse
from risk_engine.methods import METHODS
from tests.engine.analyses import definitions, one, warned
from tests.figures import near

OCEANIC = definitions("route-spacing")["oceanic"]
CIRCLE = definitions("training-flights")["circle-from-votes"]


@pytest.mark.parametrize("key", METHODS)
def test_a_new_analysis_has_a_result_and_no_warning_about_its_start(key):
    result = one(key, **METHODS[key].START)
    assert result.value > 0 and result.derivation and not warned(result, "anchors rise")


def test_hcr_takes_named_levels_units_and_a_shared_window():
    result = one(
        "hcr", behaviour="skill", available_time="0.36 min", median_time=3.9, shared_with=[3.5], stress="urgent"
    )
    assert result.outputs["available_time"] == near(21.6 * 3.9 / 7.4)
    assert result.value == near(math.exp(-(((21.6 / 7.4 / 1.6 - 0.7) / 0.407) ** 1.2)))
    assert one("hcr", behaviour="skill", available_time=2, median_time=3).value == 1


@pytest.mark.parametrize(("location", "scale", "shape"), [(1.048, 0.545, 1.885), (2, 3, 0.8)])
def test_hcr_finds_the_curve_that_response_times_were_drawn_from(location, scale, shape):
    times = stats.weibull_min.rvs(shape, location, scale, 3000, random_state=1).round(2)
    median = location + scale * math.log(2) ** (1 / shape)
    result = one("hcr", response_times="\n".join(map(str, times)), available_time=2 * median)
    assert [result.outputs[name] for name in ("location", "scale", "shape")] == pytest.approx(
        [location / median, scale / median, shape], rel=0.05
    )


def test_hcrs_fit_is_that_of_scipy():
    times = stats.weibull_min.rvs(1.9, 1, 0.5, 50, random_state=2)
    bounds = {"c": (0.5, 5), "loc": (0, times.min()), "scale": (0.1, 3)}
    optimizer = lambda *given, **options: optimize.differential_evolution(*given, **options, tol=1e-9, seed=1)  # noqa: E731
    peer = stats.fit(stats.weibull_min, times, bounds, method="mse", optimizer=optimizer).params
    assert one("hcr", response_times=times.tolist(), available_time=2).value == near(stats.weibull_min.sf(2, *peer), 3)


def test_therp_in_series_applies_dependence_to_success():
    tasks = [{"hep": 0.1}, {"hep": 0.2, "psf": 2, "dependence": "moderate"}, {"hep": 0.3, "dependence": "complete"}]
    assert one("therp", tasks=tasks).value == near(1 - 0.9 * (1 + 6 * 0.6) / 7 * 1)
    assert warned(capped := one("therp", tasks=[{"hep": 0.5, "psf": 5}]), "counts as 1") and capped.value == 1


def test_cream_finds_the_control_mode_and_checks_activities():
    result = one(**definitions("human-error")["incident-1-cream"])
    assert [result.outputs[name] for name in ("reduced", "improved", "control_mode")] == [3, 2, "tactical"]
    assert warned(result, "outside the tactical")
    assert warned(one("cream", steps=[{"activity": "observe", "failure": "E5"}]), "does not involve execution")


@pytest.mark.parametrize(
    ("inputs", "value"),
    [
        ({"diagnosis": {}, "action": {}}, 0.011),
        ({"diagnosis": {"procedures": "not_available", "stress": "extreme"}}, 1),
        (
            {
                "action": {
                    "stress": "high",
                    "complexity": "highly_complex",
                    "procedures": "incomplete",
                    "ergonomics_hmi": "good",
                }
            },
            0.1 / 1.099,
        ),
        ({"action": {"fitness_for_duty": "unfit", "available_time": "fifty_times"}}, 1),
        ({"action": {"available_time": "fifty_times", "work_processes": "good"}}, 1e-5),
        ({"action": {}, "dependence": "low"}, (1 + 19 * 0.001) / 20),
        ({"action": {}, "situation": {"same_crew": True, "close_in_time": True}}, 1.001 / 2),
        ({"action": {}, "situation": {"error_number": 3}}, 1.006 / 7),
    ],
)
def test_spar_h(inputs, value):
    assert one("spar_h", **inputs).value == near(value)


def test_heart_is_capped_and_each_table_has_its_own_codes():
    assert one("heart", task="A", conditions=[{"epc": 1, "proportion": 1}]).value == 1
    with pytest.raises(AnalysisError, match="task: One of A, B, C"):
        one("heart", task="B3")


def test_experts_can_be_weighted_and_occurrences_counted_from_observations():
    observations = "Pattern\tFatigue\tNoise\ncircle\tx\t\ncircle\t2\t1\neight\t9\t9\n"
    experts = [
        {"weight": 3, "votes": {"Fatigue": "severe", "Noise": "some"}},
        {"votes": {"Fatigue": "none", "Noise": "some"}},
    ]
    factors = [{"name": "Fatigue"}, {"name": "Noise"}]
    result = one(**CIRCLE | {"factors": factors, "experts": experts, "observations": observations, "pattern": "circle"})
    assert result.outputs["score"] == near(0.75 * 0.25 + 0.25 * 0.5)


def test_rising_anchors_reproduce_the_papers_equation_with_a_warning():
    result = one(**definitions("training-flights")["circle"])
    assert [result.outputs[name] for name in ("slope", "intercept")] == pytest.approx([7.3821, -47.8761], abs=2e-4)
    assert warned(result, "anchors rise") and not warned(one(**CIRCLE), "anchors rise")


def test_the_least_spacing_just_meets_the_target():
    least = one(**OCEANIC).outputs["least_spacing"]
    at, inside = (one(**OCEANIC | {"spacing": spacing}) for spacing in (least, least - 1e-6))
    assert (at.value, at.meets_target, inside.meets_target, at.outputs["margin"]) == (near(5e-9), True, False, near(1))


def test_a_typed_overlap_and_other_units():
    typed = {"navigation": None, "lateral_overlap": 1e-8, "longitudinal_window": "148.16 km"}
    crossing = 75 / 0.06 + 1.5 / (2 * 50 * 0.3048 / 1852)
    assert one(**OCEANIC | typed).value == near(
        1e-8 * 0.538 * 0.03 / 80 * (0.15 * (20 / 0.06 + crossing) + 0.05 * (940 / 0.06 + crossing))
    )
    assert warned(analyse({"it": OCEANIC}, Criteria(exposure_unit="approach"))["it"], "Nothing is converted")


def test_far_tails_keep_their_precision():
    tiny = [{"hep": 1e-15}, {"hep": 2e-18}]
    assert one("therp", tasks=tiny).value == near(1.002e-15)
    assert one("cream", steps=[{"failure": "E1", "basic": 1e-17}] * 2).value == near(2e-17)
    navigation = {"model": "gaussian", "rnp": 1}
    expected = integrate.quad(stats.norm(0, math.sqrt(2) / stats.norm.ppf(0.975)).pdf, 14.97, 15.03, epsabs=0)[0]
    assert one(**OCEANIC | {"spacing": 15, "navigation": navigation}).outputs["lateral_overlap"] == near(expected, 7)


def test_two_nearly_equal_error_scales_lose_no_digits():
    core = 4 / math.log(20)
    navigation = {"model": "double_double_exponential", "rnp": 4, "tail_share": 0.5, "tail_scale": core * (1 + 1e-12)}
    plain = one(**OCEANIC).outputs["lateral_overlap"]
    assert one(**OCEANIC | {"navigation": navigation}).outputs["lateral_overlap"] == near(plain)
