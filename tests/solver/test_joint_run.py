"""A solve with passengers, from its first plan to its last."""

import pytest

import flightrec
from flightrec import InputError
from tests.solver.tuning import recover_with, tuned

ANNEALING_ALONE = tuned(joint={"most_arcs": -1}, exact={"most_flights": -1}, bounding={"most_bookings": -1})
COLUMNS = ("flight", "origin", "destination", "departure", "arrival", "tail", "passengers")


def day(rows, **more):
    flights = [dict(zip(COLUMNS, row, strict=True)) for row in rows]
    return flightrec.Scenario(flights, **{"date": "2026-03-02", "turn": 30, "passengers": {"rebook": True}, **more})


def by_flight(result, column):
    return dict(zip(result.plan["flight"].to_pylist(), result.plan[column].to_pylist(), strict=True))


@pytest.fixture(scope="module")
def busy_day():
    return flightrec.generate_scenario(120, passengers=True).replace(turn=40)


def test_annealing_holds_a_connection():
    rows = [("in", "A", "H", "08:00", "09:00", "T1", 20), ("out", "H", "B", "09:40", "11:00", "T2", 20)]
    trips = [{"itinerary": "party", "flight": flight, "passengers": 20} for flight in ("in", "out")]
    result = recover_with(ANNEALING_ALONE, day(rows, itineraries=trips).disrupt("delay", "in", value=25))
    assert by_flight(result, "delay") == {"in": 25, "out": 15}
    assert result.cost == 10 * (25 + 15) + 20 * 15


def test_annealing_sends_the_larger_aircraft():
    rows = [("first", "A", "B", "08:00", "09:00", "T1", 80), ("second", "A", "B", "09:00", "10:00", "T2", 80)]
    aircraft = [
        {"tail": tail, "type": kind, "family": "jets", "seats": seats, "airport": "A"}
        for tail, kind, seats in (("T1", "small", 90), ("T2", "small", 90), ("T3", "large", 200))
    ]
    scenario = day(rows, aircraft=aircraft, costs={"imbalance": 0}).disrupt("cancel", "first")
    result = recover_with(ANNEALING_ALONE, scenario)
    assert by_flight(result, "tail")["second"] == "T3"
    assert result.cost == 5000 + 100 + 500 + 80 * (10 + 60)


def test_annealing_cancels_the_round_trip_whose_passengers_fit_elsewhere_only_if_that_is_asked_to_save():
    rows = [
        ("out", "A", "B", "08:00", "09:00", "T1", 10),
        ("back", "B", "A", "10:00", "11:00", "T1", 10),
        ("out2", "A", "B", "08:20", "09:20", "T2", 50),
        ("back2", "B", "A", "10:20", "11:20", "T2", 50),
    ]
    fleet = [{"tail": tail, "type": "jet", "seats": 100} for tail in ("T1", "T2")]
    assert recover_with(ANNEALING_ALONE, day(rows, aircraft=fleet)).cost == 0
    result = recover_with(ANNEALING_ALONE, day(rows, aircraft=[plane | {"hourly_cost": 8000} for plane in fleet]))
    assert [flight for flight, status in by_flight(result, "status").items() if status == "cancelled"] == [
        "out",
        "back",
    ]
    assert result.cost == 2 * (5000 - 8000 + 10 * (10 + 20))
    assert result.lower_bound <= result.cost < 0


def test_annealing_ferries_an_aircraft_to_its_maintenance():
    scenario = day([("out", "A", "B", "08:00", "09:00", "T1", 10)], end="23:00", ferry_routes="listed")
    scenario = scenario.replace(ferries=[{"origin": a, "destination": b, "minutes": 60} for a, b in ("BC", "CD", "DB")])
    result = recover_with(
        ANNEALING_ALONE, scenario.disrupt("maintenance", "T1", airport="D", start="15:00", end="18:00")
    )
    assert result.costs["maintenance"] == 0
    assert result.cost == 3 * 3000


def test_annealing_ends_once_its_plan_meets_the_bound():
    result = recover_with(ANNEALING_ALONE, day([("out", "A", "B", "08:00", "09:00", "T1", 10)]))
    assert (result.status, result.iterations) == ("optimal", 1)


def test_a_place_that_only_a_bus_serves_does_not_disturb_the_turns():
    rows = [("out", "Y", "Z", "08:00", "09:00", "T1", 10), ("back", "Z", "Y", "09:30", "10:30", "T1", 10)]
    bus = {"service": "bus", "origin": "Z", "destination": "A", "departure": "12:00", "arrival": "13:00"}
    result = flightrec.recover(day(rows, ground_transport=[bus]).disrupt("delay", "out", value=25))
    assert (result.status, result.cost) == ("optimal", 2 * 25 * (10 + 10))


def test_locks_that_conflict_are_named_even_where_annealing_goes_first():
    rows = [("one", "A", "B", "08:00", "09:00", "T1", 10), ("two", "A", "C", "08:00", "09:00", "T2", 10)]
    scenario = day(rows, locks=[{"flight": flight, "tail": "T1"} for flight in ("one", "two")])
    with pytest.raises(InputError, match="together with the lock on"):
        recover_with(ANNEALING_ALONE, scenario)


def test_deciding_together_is_cheaper_than_aircraft_first(busy_day):
    aircraft_first = flightrec.recover(busy_day.replace(passengers={"rebook": False}))
    sequential = flightrec.rebook(busy_day, aircraft_first.plan)
    together = flightrec.recover(busy_day, max_iterations=100)
    assert together.lower_bound <= together.cost < sequential.cost
    assert together.sequential_cost == pytest.approx(sequential.cost, rel=1e-4)


def test_a_seed_and_a_number_of_iterations_fix_the_plan_on_any_threads(busy_day):
    def solve(**options):
        result = flightrec.recover(busy_day.replace(passengers={"bump": True}), max_iterations=6, **options)
        return result.plan, result.passenger_plan

    assert solve(seed=1, threads=1) == solve(seed=1, threads=3)


def test_the_seed_matters(busy_day):
    costs = {recover_with(ANNEALING_ALONE, busy_day, iterations=3, seed=seed).cost for seed in range(3)}
    assert len(costs) > 1


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"max_iterations": 0}, {"callback": lambda _: True}])
def test_a_run_that_is_stopped_at_once_has_a_valid_plan_for_everyone(busy_day, limit):
    result = flightrec.recover(busy_day, **limit)
    verdict = flightrec.check(busy_day, result.plan, passenger_plan=result.passenger_plan, turns=result.turns)
    assert verdict.valid
    assert verdict.cost == pytest.approx(result.cost)
    assert result.status == {"time_limit": "time_limit", "max_iterations": "iteration_limit"}.get(*limit, "interrupted")


def test_progress_only_improves_and_ends_on_the_result(busy_day):
    seen = []
    result = flightrec.recover(busy_day, max_iterations=30, callback=seen.append)
    costs = [progress.cost for progress in seen]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(result.cost)
    assert max(progress.lower_bound for progress in seen) <= result.cost


def test_a_day_with_nobody_booked_is_solved_as_its_aircraft_are():
    alone = flightrec.generate_scenario(60).replace(turn=40)
    flights = alone.flights.drop_columns("passengers")
    result = flightrec.recover(alone.replace(flights=flights, passengers={"rebook": True}), max_iterations=200)
    assert result.passenger_plan.num_rows == 0
    assert result.status == "optimal"
    assert result.cost == flightrec.recover(alone.replace(flights=flights)).cost


@pytest.mark.parametrize("bump", [False, True])
def test_the_first_order_estimate_leads_to_the_same_optimal_rebooking(busy_day, bump):
    from flightrec.solver import Limits, rebook_plan

    scenario = busy_day.replace(passengers={"bump": bump})
    plan = flightrec.recover(scenario.replace(passengers={"rebook": False})).plan
    plain, estimated = (
        rebook_plan(scenario._day, plan, Limits(), parameters=tuned(rebooking={"estimate_from": least}))
        for least in (10**9, 0)
    )
    assert "duals" in estimated.seconds.keys() - plain.seconds.keys()
    assert estimated.cost == pytest.approx(plain.cost)
    assert estimated.bound == pytest.approx(plain.cost)
    assert flightrec.check(scenario, plan, passenger_plan=estimated.passenger_plan).valid


@pytest.mark.parametrize(("costs", "bound"), [({}, 250), ({"passenger_delay": 100}, 0)])
def test_the_aircraft_bound_is_kept_only_where_it_counts_no_passengers(costs, bound):
    scenario = day([("out", "A", "B", "08:00", "09:00", "T1", 10)], costs=costs).disrupt("delay", "out", value=25)
    result = recover_with(tuned(exact={"most_flights": -1}, bounding={"most_bookings": -1}), scenario)
    assert (result.cost, result.lower_bound) == (250 + 250, bound)
