"""Each rule and cost of a passenger plan. A1 flies ORD-DEN at 08:00 and A2 back, B1 ORD-MSP at 08:30 and B2 back."""

import pyarrow as pa
import pytest

from flightrec.api.check import turns_for
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.plan.verdict import PASSENGER_COST_KINDS
from flightrec.scenario.schema import PASSENGER_PLAN
from tests.plan.shuttle import CANCELLED, SWAPPED, at, ferry, plan, shuttle

CABINS = [{"type": "A320", "cabin": cabin, "seats": seats} for cabin, seats in (("F", 1), ("C", 2), ("Y", 4))]
NO_B = {"B1": CANCELLED, "B2": CANCELLED}


def booking(name, size, flights, **cells):
    return [{"itinerary": name, "flight": flight, "passengers": size, **cells} for flight in flights.split()]


def bus(name, origin, destination, leaves, arrives):
    route = {"origin": origin, "destination": destination}
    return {"service": name, **route, "departure": at(leaves), "arrival": at(arrives)}


def judge(scenario, *groups, flights=None):
    """A group is an itinerary, its size, and its legs, such as "A1 A2/C". With none it is stranded."""
    rows = []
    for number, (name, size, legs) in enumerate(groups):
        head = {"itinerary": name, "group": number, "passengers": size}
        seats = [dict(zip(("flight", "cabin"), leg.split("/"), strict=False)) for leg in legs.split()]
        rows += [head | seat | {"status": "booked"} for seat in seats] or [head | {"status": "stranded"}]
    day = scenario._day
    passenger_plan = pa.Table.from_pylist(rows, PASSENGER_PLAN)
    return check_plan(day, read_plan(flights or plan(), day), turns_for(scenario), passenger_plan)


def broken(*arguments, **options):
    return {violation.rule for violation in judge(*arguments, **options).violations}


def charged(*arguments, **options):
    verdict = judge(*arguments, **options)
    assert verdict.violations == ()
    return {kind: verdict.costs[kind] for kind in PASSENGER_COST_KINDS if verdict.costs[kind]}


def movable(*itineraries, cells=None, **more):
    rules = {"bump": True} | more.pop("passengers", {})
    return shuttle(cells, itineraries=[row for rows in itineraries for row in rows], passengers=rules, **more)


def test_groups_add_up_to_their_booking():
    day = movable(booking("P", 3, "A1"))
    assert charged(day, ("P", 3, "A1")) == {}
    assert charged(day, ("P", 2, "A1"), ("P", 1, "")) == {"stranded": 1000}
    assert broken(day, ("P", 2, "A1")) == broken(day) == {"booking"}
    assert broken(day, ("P", 3, "A1"), ("Q", 1, "A1")) == {"booking"}
    assert broken(day, ("P", 4, "A1"), ("P", -1, "")) >= {"booking"}


def test_head_counts_beyond_the_itineraries_are_bookings():
    day = movable(booking("P", 3, "A1"), cells={"A1": {"passengers": 5}})
    assert broken(day, ("P", 3, "A1")) == {"booking"}
    assert charged(day, ("P", 3, "A1"), ("A1", 2, "A1"), flights=plan(A1="08:10")) == {"trip_delay": 50}


@pytest.mark.parametrize("legs", ["B1", "A2", "B1 A2 B2", "B2 A2", "X9"])
def test_a_trip_chains_from_its_origin_to_its_destination(legs):
    assert "trip" in broken(movable(booking("P", 1, "A1")), ("P", 1, legs))


def test_a_cancelled_flight_carries_nobody():
    assert broken(movable(booking("P", 1, "B1")), ("P", 1, "B1"), flights=plan(**NO_B)) == {"trip"}


def test_a_trip_starts_no_earlier_than_booked():
    buses = [bus("G1", "ORD", "MSP", "08:29", "09:00"), bus("G2", "ORD", "MSP", "08:30", "09:00")]
    day = movable(booking("P", 2, "B1"), ground_transport=buses)
    assert broken(day, ("P", 2, "G1")) == {"trip"}
    assert charged(day, ("P", 2, "G2")) == {"rebooking": 20}


def test_a_connection_takes_the_airports_own_time():
    day = movable(booking("P", 1, "B1 B2"), turn=0)
    assert broken(day, ("P", 1, "B1 B2"), flights=plan(B1="09:00")) == set()
    assert broken(day, ("P", 1, "B1 B2"), flights=plan(B1="09:01")) == {"connection"}
    quick = day.replace(airports=[{"airport": "MSP", "connection": 29}])
    assert broken(quick, ("P", 1, "B1 B2"), flights=plan(B1="09:01")) == set()


def test_a_round_trip_visits_its_longest_stay():
    day = movable(booking("P", 1, "A1 A2"), cells={"N2": {"seats": 1}})
    assert broken(day, ("P", 1, "B1 B2")) == {"trip"}


def test_a_trip_is_late_by_at_most_its_longest_delay():
    day = movable(booking("P", 2, "A2", max_delay=10, delay_cost=3))
    assert charged(day, ("P", 2, "A2"), flights=plan(A2="11:10")) == {"trip_delay": 60}
    assert broken(day, ("P", 2, "A2"), flights=plan(A2="11:11")) == {"trip_delay"}


def test_legs_that_have_left_stay():
    day = movable(
        booking("P", 1, "A1 A2", cancel_cost=70),
        booking("Q", 1, "A1"),
        ground_transport=[bus("G1", "ORD", "DEN", "08:20", "09:00")],
        start=at("08:10"),
    )
    flights = plan(A1=None)
    assert charged(day, ("P", 1, "A1 A2"), ("Q", 1, "A1"), flights=flights) == {}
    assert charged(day, ("P", 1, ""), ("Q", 1, "A1"), flights=flights) == {"stranded": 70}
    assert broken(day, ("P", 1, "G1 A2"), ("Q", 1, "A1"), flights=flights) == {"trip"}
    assert broken(day, ("P", 1, "A1 A2"), ("Q", 1, ""), flights=flights) == {"trip"}


def test_a_flight_that_has_left_takes_nobody_else():
    day = movable(
        booking("P", 1, "G1"), ground_transport=[bus("G1", "ORD", "DEN", "07:50", "12:00")], start=at("08:10")
    )
    assert "trip" in broken(day, ("P", 1, "A1"), flights=plan(A1=None))


def test_those_who_have_arrived_pay_for_any_delay():
    cells = {"A1": {"actual_departure": at("08:05")}}
    day = movable(booking("P", 2, "A1", max_delay=1), cells=cells, start=at("08:10"))
    assert charged(day, ("P", 2, "A1"), flights=plan(A1=None)) == {"trip_delay": 10}


def test_a_cabin_has_the_seats_of_the_aircraft_that_flies():
    day = movable(booking("P", 3, "A1"), cells={"N1": {"seats": 3}, "N2": {"seats": 2}})
    assert broken(day, ("P", 3, "A1")) == set()
    assert broken(day, ("P", 3, "A1"), flights=plan(**SWAPPED)) == {"seats"}
    cabins = movable(booking("P", 3, "A1", cabin="Y"), cabins=CABINS)
    assert broken(cabins, ("P", 3, "A1/C")) == broken(cabins, ("P", 3, "A1/W")) == {"seats"}


def test_with_no_seats_a_flight_has_those_that_are_booked():
    day = movable(
        booking("P", 2, "A1"), booking("Q", 1, "G1"), ground_transport=[bus("G1", "ORD", "DEN", "07:50", "12:00")]
    )
    assert broken(day, ("P", 2, "A1"), ("Q", 1, "A1")) == {"seats"}
    assert broken(day, ("P", 1, "A1"), ("P", 1, ""), ("Q", 1, "A1")) == set()


def test_a_downgrade_is_a_leg_below_the_best_cabin_that_was_not_booked():
    day = movable(booking("P", 1, "A1", cabin="C"), booking("P", 1, "A2", cabin="Y"), cabins=CABINS)
    assert charged(day, ("P", 1, "A1/C A2/Y")) == charged(day, ("P", 1, "A1/F A2/F")) == {}
    assert charged(day, ("P", 1, "A1/Y A2/Y")) == {"downgrade": 100}


def test_the_downgrade_row_that_names_most_holds():
    rows = [
        {"haul": "long", "cost": 7},
        {"cabin": "Y", "cost": 20},
        {"booked": "F", "cabin": "Y", "haul": "long", "cost": 300},
    ]
    day = movable(booking("P", 1, "A1 A2", cabin="F"), cabins=CABINS, downgrades=rows, cells={"A1": {"haul": "long"}})
    assert charged(day, ("P", 1, "A1/Y A2/Y")) == {"downgrade": 300 + 20}
    assert charged(day, ("P", 1, "A1/C A2/C")) == {"downgrade": 7 + 100}


def test_ground_transport_has_no_cabins_and_no_limit():
    buses = [bus("G1", "ORD", "DEN", "08:00", "10:05")]
    day = movable(booking("P", 50, "A1", cabin="F"), cabins=CABINS, ground_transport=buses)
    assert charged(day, ("P", 50, "G1")) == {"rebooking": 500, "trip_delay": 250}


@pytest.mark.parametrize(
    ("flight", "leaves", "owed"),
    [("B2", "10:39", 0), ("B2", "10:40", 5), ("B2", "11:10", 8), ("A2", "11:19", 0), ("A2", "11:20", 50)],
)
def test_compensation_goes_by_the_scale_of_the_longest_trip_reached(flight, leaves, owed):
    steps = [{"delay": 10, "cost": 5}, {"delay": 30, "cost": 8}, {"delay": 20, "cost": 50, "trip_minutes": 120}]
    day = movable(booking("P", 3, flight, delay_cost=0), compensation=steps)
    costs = charged(day, ("P", 2, flight), ("P", 1, ""), flights=plan(**{flight: leaves}))
    assert costs == {"stranded": 1000} | ({"compensation": 2 * owed} if owed else {})


def test_ferries_carry_passengers_only_where_that_is_asked_for():
    day = movable(booking("P", 2, "B1"), cells={"N2": {"seats": 2}}, ferry_routes="flown")
    flights = plan(ferry("N2", "ORD", "MSP", "08:35"), B1=CANCELLED)
    assert broken(day, ("P", 2, "ferry-1"), flights=flights) == {"trip"}
    asked = day.replace(passengers={"on_ferries": True})
    assert charged(asked, ("P", 2, "ferry-1"), flights=flights) == {"rebooking": 20, "trip_delay": 10}


def test_a_trip_that_works_is_kept_in_its_cabins():
    day = shuttle(itineraries=booking("P", 1, "A2", cabin="C", max_delay=10), cabins=CABINS)
    assert broken(day, ("P", 1, "")) == broken(day, ("P", 1, "A2/F")) == {"bump"}
    assert broken(day, ("P", 1, ""), flights=plan(A2="11:10")) == {"bump"}
    assert broken(day, ("P", 1, ""), flights=plan(A2="11:11")) == set()


def test_only_as_many_are_moved_as_cabins_are_oversold_by():
    itineraries = [*booking("P", 2, "A1"), *booking("Q", 2, "A1"), *booking("R", 1, "B1")]
    day = shuttle({"N1": {"seats": 3}}, itineraries=itineraries)
    assert broken(day, ("P", 2, "A1"), ("Q", 1, "A1"), ("Q", 1, ""), ("R", 1, "B1")) == set()
    assert broken(day, ("P", 2, "A1"), ("Q", 2, ""), ("R", 1, "B1")) == {"bump"}
    assert broken(day, ("P", 2, "A1"), ("Q", 1, "A1"), ("Q", 1, ""), ("R", 1, "")) == {"bump"}


def test_a_flight_after_the_end_keeps_its_passengers_and_offers_its_free_seats():
    buses = [bus("G1", "DEN", "ORD", "10:00", "18:00")]
    day = movable(
        booking("P", 1, "A2"),
        booking("Q", 2, "G1"),
        cells={"N1": {"seats": 2}},
        ground_transport=buses,
        end=at("10:45"),
    )
    flights = plan(A2=None)
    assert charged(day, ("P", 1, "A2"), ("Q", 1, "A2"), ("Q", 1, "G1"), flights=flights) == {"rebooking": 10}
    assert broken(day, ("P", 1, ""), ("Q", 2, "A2"), flights=flights) == {"bump"}


def test_what_was_first_sold_counts():
    sold = {"due": at("09:00"), "destination": "DEN", "trip_minutes": 500}
    day = movable(
        booking("P", 1, "B1", **sold),
        ground_transport=[bus("G1", "MSP", "DEN", "10:00", "11:00")],
        compensation=[{"delay": 60, "cost": 40, "trip_minutes": 400}],
    )
    assert broken(day, ("P", 1, "B1")) == {"trip"}
    assert charged(day, ("P", 1, "B1 G1")) == {"trip_delay": 120, "compensation": 40, "rebooking": 10}
