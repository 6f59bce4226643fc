"""The solver's rebooking and the checker leave the same seats to deadheading crews."""

import random

import pytest

import flightrec
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.checker import check_passengers
from flightrec.solver import Limits, rebook_plan


def test_a_rebooking_around_deadheads_is_valid_at_its_cost():
    scenario = flightrec.generate_scenario(30, passengers=True)
    day = scenario._day
    plan = flightrec.recover(scenario.replace(passengers={"rebook": False}), threads=1).plan
    decisions = read_decisions(day, plan)
    without = rebook_plan(day, plan, Limits(threads=1))
    rng = random.Random(0)
    for most_crews in (20, 90):
        deadheads = {flight: rng.randrange(most_crews) for flight in day.open}
        found = rebook_plan(day, plan, Limits(threads=1), deadheads=deadheads)
        verdict = check_passengers(day, day.passengers, decisions, found.passenger_plan, deadheads)
        assert verdict.violations == ()
        assert verdict.cost == pytest.approx(found.cost)
        assert found.cost > without.cost
        assert not check_passengers(day, day.passengers, decisions, without.passenger_plan, deadheads).valid
