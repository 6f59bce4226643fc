from datetime import UTC, datetime

import pytest

import flightrec
from flightrec import InputError, check, rebook, replan
from flightrec.scenario.day import unix_minute
from tests.plan.hub import HELD, MISSED_COST, hub, plan, trips
from tests.plan.shuttle import CANCELLED, at, disrupted, ferry


def bookings(scenario):
    """Each one's size and flights, and how many of those have left with it."""
    found = scenario._day.passengers.bookings.values()
    return {b.name: (b.size, *(leg.flight for leg in b.legs), b.legs_left) for b in found}


def test_groups_become_bookings_that_keep_what_was_sold(tmp_path):
    wave = replan(hub(cells={"through": {"cancel_cost": 900}}), plan(), start=at("08:30"))
    assert bookings(wave) == {
        "through/1": (20, "IN", "LATER", 0),
        "through/2": (10, "IN", "OUT", 0),
        "local": (50, "OUT", 0),
        "evening": (80, "LATER", 0),
    }
    moved = wave._day.passengers.bookings["through/1"]
    assert (moved.due, moved.minutes, moved.cancel_cost) == (unix_minute(at("12:45")), 240, 900)
    assert check(wave, plan()).cost == MISSED_COST - 20 * 10 - 10 * 100  # the rebooking has been paid for
    assert wave.warnings == ()
    flightrec.write_scenario(wave, tmp_path)
    assert flightrec.read_scenario(tmp_path) == wave


def test_the_arrived_drop_out_and_the_stranded_were_not_aboard():
    wave = replan(hub(), plan(), start=at("11:00"))
    assert bookings(wave) == {
        "through/1": (20, "IN", "LATER", 1),
        "through/2": (10, "IN", "OUT", 0),
        "evening": (80, "LATER", 0),
    }
    assert bookings(replan(wave, plan(), start=at("12:00"))) == bookings(wave)


def test_the_stranded_get_another_chance():
    scenario = hub(0, {"local": (50, "OUT"), "evening": (80, "LATER")}, disruptions=[disrupted("cancel", "OUT")])
    rows = plan(IN="08:00", OUT=CANCELLED)
    wave = replan(scenario, rows, start=at("13:00"))
    larger = wave.replace(aircraft=[row | {"seats": 200} for row in wave.aircraft.to_pylist()])
    result = rebook(larger, rows)
    assert trips(result.passenger_plan) == [
        ("evening", 80, "LATER"),
        ("local/1", 20, "LATER"),
        ("local/2", 30, "LATER"),
    ]
    assert result.costs["trip_delay"] == 50 * 195


def test_a_late_inbound_breaks_the_connection_that_was_planned():
    actuals = [{"flight": "IN", "actual_arrival": at("11:00")}]
    assert bookings(replan(hub(), HELD, start=at("12:00"), actuals=actuals))["through"] == (30, "IN", "OUT", 1)
    assert "through" not in bookings(replan(hub(), HELD, start=at("12:00")))


def test_head_counts_are_not_counted_twice_even_when_all_have_arrived():
    scenario = hub(cells={"IN": {"passengers": 40}, "OUT": {"passengers": 90}})
    sizes = {name: size for name, (size, *_) in bookings(replan(scenario, HELD, start=at("09:00"))).items()}
    assert sizes == {"through": 30, "local": 50, "evening": 80, "OUT": 10}
    assert bookings(replan(scenario, HELD, start=at("15:00"))) == {}


def test_a_flight_with_no_known_seats_keeps_those_it_had():
    scenario = hub(cells={"N1": {"seats": None}, "N2": {"seats": None}})
    wave = replan(scenario, plan(), start=at("11:00"))
    assert wave._day.passengers.booked_seats["LATER"] == [80]
    rows = [{"itinerary": "local", "flight": "LATER", "passengers": 50}, {"itinerary": "through", "status": "stranded"}]
    rows += [{"itinerary": "evening", "status": "stranded"}]
    wave = replan(scenario.replace(passengers={"bump": True}), plan(), start=at("09:00"), passenger_plan=rows)
    assert [wave._day.passengers.booked_seats[name] for name in ("OUT", "LATER")] == [[80], [80]]


@pytest.mark.parametrize(("start", "expected"), [("09:00", (30, "IN", "OUT", 1)), ("11:00", None)])
def test_a_ferry_takes_its_passengers_only_once_it_has_left(start, expected):
    route = {"origin": "ORD", "destination": "BOS", "minutes": 120, "haul": "short"}
    levers = {"ferries": [route], "ferry_routes": "listed", "passengers": {"on_ferries": True}}
    scenario = hub(0, disruptions=[disrupted("cancel", "OUT")], **levers)
    wave = replan(scenario, plan(ferry("N2", "ORD", "BOS", "10:45"), IN="08:00", OUT=CANCELLED), start=at(start))
    assert bookings(wave).get("through") == expected
    assert [flight.haul for flight in wave._day.past] == [None] + ["short"] * (expected is None)


def test_passengers_go_on_from_where_a_ferry_took_them():
    scenario = hub(0, disruptions=[disrupted("cancel", "IN")], ferry_routes="flown", passengers={"on_ferries": True})
    wave = replan(scenario, plan(ferry("N1", "DEN", "ORD", "08:00"), IN=CANCELLED), start=at("09:00"))
    assert bookings(wave)["through"] == (30, "ferry-N1-20260302T0800Z", "OUT", 1)


def test_the_result_is_no_dearer_than_the_plan_in_force_whose_hold_the_aircraft_do_not_need():
    wave = replan(hub(), HELD, start=at("09:00"))
    result = flightrec.recover(wave, max_iterations=0)
    assert result.cost <= check(wave, HELD).cost < result.sequential_cost


def test_a_passenger_plan_for_other_flights_is_refused():
    with pytest.raises(InputError, match="make a new one with `rebook`"):
        replan(hub(), plan(), start=at("09:00"), passenger_plan=rebook(hub(), HELD).passenger_plan)


@pytest.mark.parametrize("seed", [1, 2])
def test_with_no_news_a_later_wave_strands_nobody_new_and_loses_nobody(seed):
    scenario = flightrec.generate_scenario(60, seed=seed, passengers=True).replace(turn=35)
    result = rebook(scenario, flightrec.recover(scenario.replace(passengers={"rebook": False})).plan)
    start = scenario._day.start
    for minutes in (120, 300):
        moment = datetime.fromtimestamp((start + minutes) * 60, UTC)
        rows = result.passenger_plan.to_pylist()
        ahead = [row for row in rows if row["status"] == "stranded" or row["departure"] >= moment]
        wave = replan(result.scenario, result.plan, start=moment, passenger_plan=result.passenger_plan)
        later = rebook(wave, [row for row in result.plan.to_pylist() if row["flight"] in wave._day.open])
        waiting = sum({(row["itinerary"], row["group"]): row["passengers"] for row in ahead}.values())
        assert later.summary()["passengers"]["booked"] == waiting > 0
        assert later.cost <= result.cost
        result = later
