"""Robust days against brute force, with spreads of a few minutes to suit their tiny turns."""

from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flightrec.turns.shape import OUTCOMES
from tests.properties import test_crews
from tests.properties.crew_days import crew_days
from tests.properties.examples import SOLVABLE, effort, mixtures
from tests.properties.test_optimum import COUPLING, METHODS, assert_solved_exactly
from tests.properties.test_passengers import SMALL, assert_recovered_exactly, days

SEEDS = st.integers(0, 999)
OF_THE_GROUND = [
    *("trust_schedule", "through_flights", "hourly_turns", "closure", "curfew", "in_the_air", "crowded_airport"),
    *("maintenance", "overlapping_maintenance", "flying_limits", "ferries", "families"),
]


@contextmanager
def narrow_spreads(seed):
    def spreads_of(_, departures):
        random = np.random.default_rng(seed)
        longest = random.integers(0, 9, (len(departures), 1))
        return np.sort(random.integers(-1, longest + 1, (len(departures), OUTCOMES)), axis=1).astype(np.int32)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("flightrec.turns.predict.predict_spreads", spreads_of)
        yield


@pytest.mark.parametrize("feature", OF_THE_GROUND)
@effort(0.3)
@given(data=st.data(), seed=SEEDS)
def test_risk_is_priced_exactly_beside_each_rule_about_time_on_the_ground(feature, data, seed):
    scenario = data.draw(mixtures(OF_THE_GROUND, always=[feature, "long_delays"], most=2, min_flights=3))
    with narrow_spreads(seed):
        assert_solved_exactly(scenario.replace(robust=True))


@given(mixtures(SOLVABLE))
def test_the_bundled_models_spreads_are_priced_exactly(scenario):
    assert_solved_exactly(scenario.replace(robust=True))


@pytest.mark.parametrize("method", METHODS)
@effort(0.4)
@given(scenario=mixtures([*COUPLING, "flying_limits"], always=["spare"], min_flights=5, max_flights=6), seed=SEEDS)
def test_every_method_prices_risk_exactly(method, scenario, seed):
    with narrow_spreads(seed):
        assert_solved_exactly(scenario.replace(robust=True), method)


@given(days(OF_THE_GROUND, **SMALL), SEEDS)
def test_a_flight_that_waits_for_passengers_has_less_risk(scenario, seed):
    with narrow_spreads(seed):
        assert_recovered_exactly(scenario.replace(robust=True))


@effort(0.6)
@given(crew_days(beside=["spare", "past_flights", "trust_schedule", "long_delays", "closure"]), SEEDS)
def test_a_flight_that_waits_for_its_crew_has_less_risk(scenario, seed):
    with narrow_spreads(seed):
        test_crews.assert_solved_exactly(scenario.replace(robust=True))
