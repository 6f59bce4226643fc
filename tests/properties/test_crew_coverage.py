"""As test_coverage.py, for crews."""

from functools import partial

import pytest

from flightrec.testing import CREW_FEATURES
from tests.properties.brute_force_crews import CrewForce, optimum
from tests.properties.crew_days import WORKED_OUT, crew_days
from tests.properties.reading_crews import operates
from tests.properties.relaxing import blank, no, with_
from tests.properties.test_coverage import holds_often


class NoDeadheads(CrewForce):
    def may_take(self, crew, leg):
        return operates(leg) and super().may_take(crew, leg)


class NoReserves(CrewForce):
    def may_take(self, crew, leg):
        return not crew.is_reserve and super().may_take(crew, leg)


class ConnectingOnBoardToo(CrewForce):
    def ground_time(self, crew, last, leg):
        return super().ground_time(crew, last | {"tail": None}, leg)


class RowOfThePlannedReport(CrewForce):
    def limit(self, crew, reported, legs):
        planned = crew.planned[0]["departure"] - self.crew_rules.report if crew.planned else reported
        return super().limit(crew, planned, legs)


class NotYetOnDuty(CrewForce):
    def at_start(self, crew):
        """It may report when it did, but need not have."""
        self.start -= 10
        crew.earliest -= 10
        state = super().at_start(crew)
        self.start += 10
        return state


class NoLaterLegs(CrewForce):
    def may_stop(self, crew, state):
        return True


class NoThirdPilot(CrewForce):
    def with_a_third_pilot(self, crew):
        return []


class OnlyPlannedCrews(CrewForce):
    def needs_a_crew(self, leg):
        return self.operator.get(leg["flight"]) is not None


def no_limits(scenario):
    return scenario.replace(duty_limits=[{"report_from": "00:00", "legs": 1, "minutes": 600}], crew={"max_duty": 600})


# What the optimum is without each feature: by another brute force, or of another scenario.
FORCES = {
    "deadheads": NoDeadheads,
    "reserves": NoReserves,
    "crew_connections": ConnectingOnBoardToo,
    "report_times": RowOfThePlannedReport,
    "crews_on_duty": NotYetOnDuty,
    "later_duties": NoLaterLegs,
    "third_pilot": NoThirdPilot,
    "uncrewed_flights": OnlyPlannedCrews,
}
WITHOUT = {
    "crews": with_(costs={"crew_change": 0, "crew_position": 0}, crew={"connection": 0}),
    "crew_rests": with_(crew={"rest": 600, "rest_at_base": 600}),
    "duty_limits": no_limits,
    "flight_minutes_left": blank("crews", "flight_minutes_left"),
    "duty_minutes_left": blank("crews", "duty_minutes_left"),
    "crew_availability": blank("crews", "available_from", "available_until"),
    "crew_outage": no("crew_outage"),
}


def matters(feature, scenario):
    without = FORCES[feature](scenario).optimum() if feature in FORCES else optimum(WITHOUT[feature](scenario))
    return optimum(scenario).cost != pytest.approx(without.cost)


@pytest.mark.parametrize("feature", CREW_FEATURES)
def test_each_feature_of_crews_often_decides_the_optimum(feature):
    assert holds_often(crew_days(feature, most=0), partial(matters, feature))


@pytest.mark.parametrize("name", WORKED_OUT)
def test_the_brute_force_finds_an_optimum_that_is_worked_out(name):
    scenario, costs = WORKED_OUT[name]()
    assert optimum(scenario).cost == sum(costs.values())
