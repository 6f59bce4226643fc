"""What is said of any valid plan with passengers is true, and a later wave carries it on."""

from datetime import UTC, datetime
from itertools import pairwise

from hypothesis import assume, given
from hypothesis import strategies as st

import flightrec
from flightrec.api.output import _render
from flightrec.plan.causes import Change
from flightrec.plan.checker import check_plan
from flightrec.plan.tabulating import tabulate
from flightrec.testing import EXTRA_FEATURES, FEATURES
from tests.properties.examples import mixtures, valid_plans

FREE = [name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]


@st.composite
def results(draw):
    extras = draw(st.lists(st.sampled_from(EXTRA_FEATURES), max_size=4, unique=True))
    scenario = draw(mixtures(FREE, always=["passengers", *extras], most=3, min_flights=3, max_flights=7))
    return flightrec.rebook(scenario, draw(valid_plans(scenario)), gap=0)


@given(results())
def test_the_counts_add_up_and_a_held_flight_would_have_left_someone_behind(result):
    day = result.scenario._day
    summary = result.summary()
    counts = summary["passengers"]
    assert counts["booked"] == sum(booking.size for booking in day.passengers.bookings.values())
    assert counts["booked"] == counts["as_booked"] + counts["rebooked"] + counts["stranded"]
    assert abs(flightrec.check(result.scenario, result.plan).cost - result.cost) < 1e-6
    assert "Stranded, rebooked or late" in _render(result, summary)
    decisions, causes, _ = result._traced
    for tail, route in decisions.routes.items():
        for place, leg in enumerate(route):
            if (cause := causes.get(Change("delay", leg.name))) and cause.held_for:
                sooner = leg._replace(departure=leg.flight.departure, arrival=leg.flight.departure + leg.flight.block)
                routes = decisions.routes | {tail: [*route[:place], sooner, *route[place + 1 :]]}
                plan = tabulate(day, routes, keep_names=True)
                broken = check_plan(day, plan, result.turns, result.passenger_plan).violations
                missing = {
                    v.message.split()[1] for v in broken if v.flight == leg.name and v.rule in ("connection", "trip")
                }
                most = sum(day.passengers.bookings[name].size for name in missing)
                assert 0 < sum(wait.passengers for wait in cause.held_for) <= most


@given(results(), st.data())
def test_a_later_wave_has_all_who_have_not_arrived_and_costs_no_more(result, data):
    day = result.scenario._day
    # A hold can put a past flight after the next one, and a later wave then has the aircraft at the other's end.
    assume(all(a.left <= b.left for plane in day.aircraft.values() for a, b in pairwise(plane.past)))
    for minute in sorted(data.draw(st.lists(st.integers(day.start, day.end - 1), min_size=1, max_size=3))):
        moment = datetime.fromtimestamp(minute * 60, UTC)
        wave = flightrec.replan(result.scenario, result.plan, start=moment, passenger_plan=result.passenger_plan)
        ahead = [group for group in result._groups if not group.seats or group.seats[-1].ride.departure >= minute]
        kept = [(b.size, b.destination, b.via, b.due, b.minutes) for b in wave._day.passengers.bookings.values()]
        assert kept == [(size, b.destination, b.via, b.due, b.minutes) for b, size, _ in ahead]
        for booking, group in zip(wave._day.passengers.bookings.values(), ahead, strict=True):
            left = sum(seat.ride.departure < minute for seat in group.seats) if group.seats else group.booking.legs_left
            assert booking.legs_left == left
        later = flightrec.rebook(wave, result.plan, gap=0)
        charged = ("trip_delay", "compensation", "stranded", "rebooking", "downgrade")
        assert sum(later.costs[kind] - result.costs[kind] for kind in charged) <= 1e-6
        result = later
