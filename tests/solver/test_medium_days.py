"""Known optima of invented days that are too large for brute force."""

import pytest

import flightrec
from tests.solver import arc_flow
from tests.solver.medium_days import DAYS, schedule
from tests.solver.tuning import as_a_large_day, recover_with, tuned

# From `python -m tests.solver.arc_flow`, which takes minutes.
OPTIMA = {
    "closure": 24_320,
    "swap_cap": 23_010,
    "departure_limit": 60_510,
    "parking_limit": 7_810,
    "crowded_hub": 6_730,
    "flying_limits": 20_490,
    "both_limits": 20_690,
}
# Proven by the first release. Each has the generator's arguments, a swap cap and the optimum.
GENERATED = [
    ({"flights": 300, "seed": 3, "fleets": 1}, 8, 63_560),
    ({"flights": 400, "seed": 1}, None, 53_630),
    ({"flights": 600, "seed": 2, "network": "point-to-point"}, None, 82_520),
    ({"flights": 800, "seed": 0}, 30, 68_040),
]
AS_A_LARGE_DAY = as_a_large_day(work_to_first_pause=5e6)


@pytest.mark.parametrize("parameters", [tuned(), AS_A_LARGE_DAY], ids=["usual", "as a large day"])
@pytest.mark.parametrize("name", DAYS)
def test_the_optimum_of_an_independent_program_is_found_and_proven(name, parameters):
    result = recover_with(parameters, DAYS[name]().scenario())
    assert (result.cost, result.lower_bound) == (OPTIMA[name], OPTIMA[name])


@pytest.mark.parametrize(("arguments", "max_swaps", "optimum"), GENERATED)
def test_the_first_releases_optimum_is_found_and_proven(arguments, max_swaps, optimum):
    day = flightrec.generate_scenario(**arguments).replace(turn=40, max_swaps=max_swaps)
    result = flightrec.recover(day, gap=0, time_limit=None)
    assert (result.cost, result.lower_bound) == (optimum, optimum)


def test_the_independent_program_agrees_on_a_day_that_it_solves_at_once():
    day = schedule(0, 3).disrupt("parking_limit", "HUB", 0, 400, value=1)
    day.disrupt("maintenance", "T1", 500, 600, airport="HUB", cycles=2)
    assert flightrec.recover(day.scenario(), gap=0).cost == arc_flow.optimum(day) > 0
