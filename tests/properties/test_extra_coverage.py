"""As test_coverage.py, for passengers and hourly costs."""

from functools import partial

import pytest

import flightrec
from flightrec.testing import EXTRA_FEATURES, scenarios
from tests.properties.brute_force import optimum
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.relaxing import all_on_the_ground, blank, with_
from tests.properties.test_coverage import holds_often

WITHOUT = {
    "hourly_costs": blank("aircraft", "hourly_cost"),
    "wider_balances": with_(costs={"base_type_imbalance": 0, "family_imbalance": 0}),
    "ground_transport": lambda scenario: scenario.replace(
        ground_transport=[row | {"arrival": "2026-03-05T00:00Z"} for row in scenario.ground_transport.to_pylist()]
    ),
    "later_flights": lambda scenario: scenario.disrupt("cancel", scenario.flights["flight"][-1].as_py()),
    "head_counts": blank("flights", "passengers"),
    "cabins": with_(costs={"downgrade": 0}),
    "downgrades": with_(downgrades=[]),
    "compensation": with_(compensation=[]),
    "changed_bookings": blank("itineraries", "due", "destination", "via", "trip_minutes"),
    "bump": with_(passengers={"bump": False}),
    "on_ferries": with_(passengers={"on_ferries": False}),
    "trips_under_way": all_on_the_ground,
}


def least_cost(scenario):
    return (PassengerForce(scenario).optimum() if scenario.settings.passengers.rebook else optimum(scenario)).cost


def matters(feature, scenario):
    """Passengers matter if deciding together beats aircraft first."""
    if feature in WITHOUT:
        return least_cost(scenario) != pytest.approx(least_cost(WITHOUT[feature](scenario)))
    aircraft_first = optimum(scenario.replace(passengers={"rebook": False})).plan
    return least_cost(scenario) < flightrec.rebook(scenario, aircraft_first).cost - 1e-6


@pytest.mark.parametrize("feature", EXTRA_FEATURES)
def test_each_extra_feature_often_matters(feature):
    assert holds_often(scenarios(features=[feature], min_flights=3, max_flights=4), partial(matters, feature))
