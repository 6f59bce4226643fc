"""Every turn takes 80 minutes, so each minute that A2 waits after its 60 takes a minute off its risk."""

import pytest

import flightrec
from flightrec.api.solved import NO_CREW_PLAN
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.holds import without_needless_holds
from flightrec.turns.lookup import resolve_turns
from tests.plan import hub
from tests.plan.shuttle import at, disrupted, plan, shuttle
from tests.properties.crew_days import a_rest
from tests.simulation.spreads import use_spread


@pytest.fixture(autouse=True)
def slow(monkeypatch):
    use_spread(monkeypatch, 40)


def advanced(scenario, rows, passenger_plan=None, crew_plan=NO_CREW_PLAN):
    scenario = scenario.replace(robust=True)
    day = scenario._day
    return without_needless_holds(day, read_plan(rows, day), resolve_turns(scenario).table, passenger_plan, crew_plan)


def delay(scenario, rows, flight="A2", **plans):
    table, _ = advanced(scenario, rows, **plans)
    return next(row["delay"] for row in table.to_pylist() if row["flight"] == flight)


def test_a_hold_that_saves_only_what_it_costs_is_ended():
    scenario = shuttle(robust=True)
    assert flightrec.check(scenario, plan(A2="11:09")).cost == flightrec.check(scenario, plan()).cost
    assert delay(scenario, plan(A2="11:09")) == 0
    assert advanced(scenario, plan()) is None


def test_a_hold_stays_as_far_as_a_rule_or_a_cost_calls_for_it():
    held = plan(A2="11:09")
    assert delay(shuttle(disruptions=[disrupted("closure", "DEN", "10:30", "11:04")]), held) == 4
    assert advanced(shuttle(announced=held, costs={"change": 50}), held) is None
    assert advanced(shuttle().constrain("wait", delay="A2", at_least=9), held) is None


def test_a_hold_stays_as_far_as_a_crew_needs_it():
    scenario, _ = a_rest()
    result = flightrec.recover(scenario)
    rows = [row | {"departure": at("20:01"), "arrival": None} for row in result.plan.to_pylist()[1:]]
    assert delay(scenario, [result.plan.to_pylist()[0], *rows], "F2", crew_plan=result.crew_plan) == 20


def test_a_hold_stays_as_far_as_passengers_need_it_and_their_times_follow():
    long, enough = (flightrec.rebook(hub.hub(), hub.plan(OUT=leaves)) for leaves in ("11:20", "11:15"))
    assert advanced(hub.hub(), long.plan, long.passenger_plan) == (enough.plan, enough.passenger_plan)
