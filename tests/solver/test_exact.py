"""The exact program and the proof of a rebooking, on days that are built to need one of their parts."""

from datetime import UTC, datetime, timedelta
from functools import partial
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.solver import Limits, rebook_plan
from flightrec.solver.joint.exact import prove as proving
from flightrec.solver.joint.exact import solving
from flightrec.solver.joint.exact.minutes import Minutes
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.support.clock import Clock, Stopped
from flightrec.testing import scenarios
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.examples import effort
from tests.properties.test_optimum import rounding
from tests.properties.test_passengers import SOLVABLE_DAYS
from tests.solver.stages import after_aircraft_first
from tests.solver.tuning import tuned


def at(minute):
    return datetime(2026, 3, 2, 8, tzinfo=UTC) + timedelta(minutes=minute)


def day(flights, bookings, seats=100, **settings):
    """A flight is "NAME ORIGIN DESTINATION", with its two minutes. It has an aircraft of its own, of its own type."""
    rows = [
        dict(
            zip(("flight", "origin", "destination"), text.split(), strict=True), departure=at(leaves), arrival=at(lands)
        )
        for text, leaves, lands in flights
    ]
    tails = {row["flight"]: f"T{row['flight']}" for row in rows}
    itineraries = [
        {"itinerary": f"P{number}", "flight": flight, "passengers": size, **cells}
        for number, (legs, size, cells) in enumerate(bookings)
        for flight in legs.split()
    ]
    aircraft = [{"tail": tail, "type": tail, "seats": seats} for tail in tails.values()]
    defaults = {"aircraft": aircraft, "itineraries": itineraries, "turn": 30, "start": at(0)}
    return flightrec.Scenario([row | {"tail": tails[row["flight"]]} for row in rows], **defaults | settings)


def proved(scenario, parameters=DEFAULTS, clock=None, **options):
    """The incumbent after aircraft first, and the exact program alone."""
    return after_aircraft_first(scenario, partial(proving.prove, **options), parameters, clock=clock)


def assert_proves(scenario, cost, parameters=DEFAULTS):
    incumbent = proved(scenario, parameters)
    assert (incumbent.bound, incumbent.cost) == pytest.approx((cost, cost), abs=1e-6 + 1e-8 * abs(cost))
    return {row["flight"]: row for row in incumbent.best.plan.to_pylist()}


def late_feeder():
    return day([("F A B", 0, 60), ("G B C", 100, 160)], [("F G", 20, {})]).disrupt("delay", "F", value=27)


def test_a_flight_is_held_to_the_minute():
    assert assert_proves(late_feeder(), 10 * (27 + 17) + 20 * 17)["G"]["delay"] == 17


def test_a_connection_is_just_broken_where_that_frees_its_passengers():
    # G is late, and H would bring the booking in on time, but a trip that works must be kept.
    flights = [("F A B", 0, 60), ("G B C", 100, 160), ("H A C", 5, 160)]
    scenario = day(flights, [("F G", 20, {"delay_cost": 9})]).disrupt("delay", "G", value=50)
    assert assert_proves(scenario, 10 * (50 + 61) + 20 * 10)["F"]["delay"] == 61
    assert assert_proves(scenario.replace(passengers={"bump": True}), 10 * 50 + 20 * 10)["F"]["delay"] == 0


def test_a_longest_delay_is_just_passed_where_that_frees_its_passengers():
    flights = [("F A B", 0, 60), ("H A B", 5, 60)]
    scenario = day(flights, [("F", 20, {"delay_cost": 9, "max_delay": 70})]).disrupt("delay", "F", value=50)
    assert assert_proves(scenario, 10 * 71 + 20 * 10)["F"]["delay"] == 71


def only_ferries(passengers, spares, routes, **settings):
    aircraft = [{"tail": tail, "type": "X", "seats": 2, "airport": "A", "end_airport": "B"} for tail in ("TF", *spares)]
    ferries = [{"origin": origin, "destination": to, "minutes": 60, "cost": 100} for origin, to in routes]
    settings |= {"aircraft": aircraft, "ferries": ferries, "ferry_routes": "listed", "passengers": {"on_ferries": True}}
    return day([("F A B", 0, 60)], [("F", passengers, {})], **settings).disrupt("cancel", "F")


def test_two_ferries_in_one_minute_carry_twice_as_many():
    plan = assert_proves(only_ferries(4, ["S"], ["AB"]), 5000 + 2 * 100 + 4 * 10)
    assert plan["ferry-1"]["departure"] == plan["ferry-2"]["departure"]


def test_a_ferry_shuttles_for_as_long_as_passengers_wait():
    scenario = only_ferries(8, [], ["AB", "BA"], max_delay=0, end=at(2000))
    assert_proves(scenario, 5000 + 7 * 100 + 8 * 10 + 2 * (180 + 360 + 540))


def odd_cycle():
    """Each of three passengers needs two of three seats, so half of each would travel, but only one whole one can."""
    flights = [("X A B", 0, 10), ("Y B C", 50, 60), ("Z C D", 100, 110), ("W B E", 45, 55), ("V E C", 56, 58)]
    bookings = [("X Y", 1, {}), ("Y Z", 1, {}), ("X W V Z", 1, {})]
    rules = {"bump": True, "connection": 0}
    return day(flights, bookings, seats=1, max_delay=0, passengers=rules, costs={"rebooking": 2000})


def rebooked(scenario, parameters):
    plan = flightrec.recover(scenario.replace(passengers={"rebook": False})).plan
    found = rebook_plan(scenario._day, plan, Limits(threads=1), parameters=parameters)
    return found.bound, found.cost


def test_a_rebooking_is_proven_where_the_flow_is_fractional():
    scenario = odd_cycle()
    assert rebooked(scenario, DEFAULTS) == pytest.approx((2000, 2000))
    for cap in ("most_listed", "most_listing_steps"):
        assert rebooked(scenario, tuned(rebooking={cap: 0})) == pytest.approx((1500, 2000))


def test_a_day_is_proven_where_the_flow_is_fractional():
    assert_proves(odd_cycle(), 2000)


@pytest.mark.parametrize("cap", ["most_flights", "most_bookings", "most_arcs"])
def test_no_network_is_built_for_a_day_that_is_too_large(cap, monkeypatch):
    monkeypatch.delattr(proving, "Formulation")
    assert proved(late_feeder(), tuned(exact={cap: 0})).bound == 0


@pytest.mark.parametrize("cap", ["most_steps", "most_columns"])
def test_a_program_that_grows_too_large_is_given_up(cap):
    incumbent = proved(late_feeder(), tuned(exact={cap: 0}))
    assert incumbent.bound <= 780 < incumbent.cost


def test_a_day_with_no_open_flight_is_proven():
    buses = [{"service": "G", "origin": "A", "destination": "B", "departure": at(70), "arrival": at(100)}]
    scenario = day([("F A B", 60, 90)], [("F", 3, {})], seats=2, ground_transport=buses, end=at(30))
    assert_proves(scenario, 10 + 10)


class Fuse(Clock):
    """Runs out after so many looks at it."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def remaining(self):
        self.looks -= 1
        return 100 * (self.looks >= 0)


def test_a_program_that_is_stopped_leaves_a_true_bound(monkeypatch):
    scenario = flightrec.generate_scenario(15, passengers=True)
    best = proved(scenario)
    assert best.is_proven
    solve = solving.solve_integer
    bounds = []
    for looks in (2, 4, 8):
        fuse = Fuse(looks)
        monkeypatch.setattr(solving, "solve_integer", lambda program, _, fuse=fuse, **kw: solve(program, fuse, **kw))
        bounds.append(proved(scenario, most_iterations=1).bound)
    assert 0.9 * best.cost < min(bounds) < best.bound and max(bounds) <= best.cost + rounding(best.cost)


def test_the_clock_and_the_iterations_are_heeded():
    assert proved(late_feeder(), most_iterations=0).cost > 780
    with pytest.raises(Stopped):
        proved(late_feeder(), clock=Clock(0))


@effort(2)
@given(SOLVABLE_DAYS, st.sampled_from([tuned(exact={"first_columns": 0, "column_growth": 1.2}), DEFAULTS]))
def test_the_program_alone_meets_brute_force(scenario, parameters):
    assert_proves(scenario, PassengerForce(scenario).optimum().cost, parameters)


BESIDE = ["hourly_turns", "floating_maintenance", "families", "cabins", "ground_transport", "closure", "trust_schedule"]


@effort(0.6)
@given(st.lists(st.sampled_from(BESIDE), max_size=3), st.data())
def test_no_plan_is_lost_with_the_minutes_that_are_left_out(beside, data):
    drawn = data.draw(scenarios(features=["passengers", *beside], min_flights=4, max_flights=6))
    scenario = drawn.replace(max_delay=15, end=drawn.settings.end + timedelta(minutes=12))
    thinned = proved(scenario)
    close = Minutes.close

    def with_every_minute(minutes, _):
        minutes._wanted[:] = True
        return close(minutes, inf)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Minutes, "close", with_every_minute)
        cost = proved(scenario).cost
    assert (thinned.bound, thinned.cost) == pytest.approx((cost, cost), abs=10 * rounding(cost))
