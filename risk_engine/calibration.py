"""Severity ratios and risk limits from a team's own statistics (Matsuoka and Amai 2019, sections 4 and 5.3)."""

from collections.abc import Sequence

HOURS_A_YEAR = 8766  # 365.25 days


def severity_ratios(casualties: Sequence[tuple[float, float]], *, death_cost: float, injury_cost: float) -> list[float]:
    """Each class's cost as a share of the first class's. A class is (deaths, slight injuries).

    >>> [f"{ratio:.1e}" for ratio in severity_ratios([(1000, 0), (0, 65)], death_cost=1_575_000, injury_cost=880)]
    ['1.0e+00', '3.6e-05']
    """
    costs = [deaths * death_cost + injuries * injury_cost for deaths, injuries in casualties]
    if min(costs) <= 0:
        raise ValueError("Each severity needs deaths or slight injuries above 0.")
    return [cost / costs[0] for cost in costs]


def unacceptable_limit(*, accidents: float, years: float, exposure_a_year: float, phase_factor: float = 1) -> float:
    """Today's rate of accidents of the worst class in the phase of flight assessed, per unit of exposure.

    >>> f"{unacceptable_limit(accidents=15, years=8, exposure_a_year=5e7, phase_factor=2.9):.4e}"
    '1.0875e-07'
    """
    return accidents / years / exposure_a_year * phase_factor


def acceptable_limit(*, lifetime_risk: float, lifetime_years: float, hours_a_unit: float = 1) -> float:
    """A risk that society accepts over a life, per unit of exposure.

    >>> f"{acceptable_limit(lifetime_risk=1e-6, lifetime_years=75):.1e}"
    '1.5e-12'
    """
    return lifetime_risk / (lifetime_years * HOURS_A_YEAR) * hours_a_unit
