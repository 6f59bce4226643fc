"""Days that are large in one way or another: solved cheaply, or refused with what to cut."""

import random
from zoneinfo import ZoneInfo

import pytest

import flightrec
from flightrec.scenario import limits
from flightrec.turns.lookup import QUARTER, resolve_turns
from tests.kernels.naive import component_of
from tests.solver.test_maintenance import at, job, round_trips

DAY = 1440
YEARS = at(1099 * DAY)
CLOSURE = {"kind": "closure", "target": "HUB", "start": at(470), "end": at(500)}


def shuttle(days=1, tails=1, disruptions=(), **settings):
    minutes = [DAY * day + minute for day in range(days) for minute in range(480, 1200, 120)]
    flights = [flight for tail in range(tails) for flight in round_trips(f"N{tail}", minutes, 60)]
    columns = dict.fromkeys(["value", "airport", "end"])
    rows = [columns | row for row in (CLOSURE, *disruptions)]
    return flightrec.Scenario(flights, disruptions=rows, turn=35, **settings)


def refusal(scenario):
    with pytest.raises(flightrec.InputError, match="too large to solve") as refused:
        flightrec.recover(scenario, time_limit=None, max_iterations=0)
    return refused.value.faults[0]


def ferries(count):
    return [{"origin": "HUB", "destination": f"F{number}", "minutes": 60} for number in range(count)]


def test_ferries_for_years_are_searched_only_while_they_can_be_of_use():
    result = flightrec.recover(shuttle(end=YEARS, ferries=ferries(60), ferry_routes="listed"), max_iterations=100)
    assert (result.status, result.cost) == ("optimal", 200)


def test_a_chain_of_ferries_may_wait_for_an_airport_to_open_long_after_the_last_flight():
    hops = [{"origin": a, "destination": b, "minutes": 600, "cost": 1} for a, b in [("HUB", "A"), "AB", "BC"]]
    shut = {"kind": "closure", "target": "A", "start": at(0), "end": at(9 * DAY)}
    aircraft = [{"tail": "N0", "type": "T", "end_airport": "C"}]
    day = shuttle(disruptions=[shut], aircraft=aircraft, end=YEARS, ferries=hops, ferry_routes="listed")
    result = flightrec.recover(day, max_iterations=100)
    assert (result.status, result.cost) == ("optimal", 203)


def test_a_rotation_of_months_with_a_check_each_day_gets_its_first_plan():
    checks = [job("N0", DAY * day, 60, DAY - 60) for day in range(120)]
    day = shuttle(days=120, disruptions=checks, max_delay=30)
    assert flightrec.recover(day, time_limit=None, max_iterations=0).cost == 200


def test_ferries_that_could_matter_for_years_are_refused():
    reopening = {"kind": "closure", "target": "F0", "start": at(0), "end": at(1000 * DAY)}
    fault = refusal(shuttle(disruptions=[reopening], end=YEARS, ferries=ferries(60), ferry_routes="listed"))
    assert "Ferries count for" in fault.problem and "`end`" in fault.fix


def test_too_many_terms_on_delay_are_refused():
    names = shuttle().flights["flight"].to_pylist()
    terms = [
        {"constraint": f"c{row}", "flight": name, "measure": "delay", "at_most": 600}
        for row in range(1200)
        for name in names
    ]
    assert refusal(shuttle(constraints=terms, max_delay=2880)).file == "constraints"


def test_a_parking_limit_counts_for_each_minute():
    limit = {"kind": "parking_limit", "target": "HUB", "start": at(0), "value": 1}
    assert "Parking limits count" in refusal(shuttle(days=200, tails=2, disruptions=[limit], max_delay=2880)).problem


def test_too_many_overlapping_jobs_are_refused():
    draw = random.Random(0)
    jobs = [job("N0", draw.randrange(DAY), draw.randrange(20, 600), draw.randrange(DAY)) for _ in range(1000)]
    assert "Maintenance visits count" in refusal(shuttle(days=2, disruptions=jobs)).problem


def test_a_fleet_of_thousands_holds_no_cost_for_each_flight_and_aircraft():
    day = shuttle(tails=3334, max_delay=30)
    segments = component_of(day).aircraft.space.segments
    assert len(segments.assignments.by_kind) == len(segments.assignments.personal.row) == len(segments.task)
    assert flightrec.recover(day, max_iterations=2, time_limit=None).cost == 3334 * 200


def test_thousands_of_aircraft_that_all_differ_are_refused():
    outages = [
        {"kind": "outage", "target": f"N{tail}", "start": at(400 + tail % 700), "end": at(1101 + tail // 700)}
        for tail in range(2000)
    ]
    assert "Aircraft that differ" in refusal(shuttle(tails=2000, disruptions=outages)).problem


def test_a_day_that_needs_no_search_is_never_too_large(monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_SIZE", 100)
    assert refusal(shuttle()).file == "flights"
    result = flightrec.recover(shuttle().replace(disruptions=None))
    assert (result.status, result.cost) == ("optimal", 0)


@pytest.mark.parametrize("zone", ["America/Chicago", "Australia/Lord_Howe", "Asia/Kathmandu"])
def test_a_years_hours_follow_the_clock_changes(zone):
    clock = resolve_turns(shuttle(days=365, timezone=zone)).clock
    origin = at(0).timestamp() // 60
    moments = (at(clock.zero - origin + QUARTER * quarter) for quarter in range(clock.hours.shape[1]))
    assert clock.hours[0].tolist() == [moment.astimezone(ZoneInfo(zone)).hour for moment in moments]


def test_segments_that_are_cut_in_batches_give_the_same_search(monkeypatch):
    limit = {"kind": "parking_limit", "target": "OUT", "start": at(0), "value": 1}
    day = shuttle(days=2, tails=2, disruptions=[limit], max_delay=90, max_swaps=3)
    whole = flightrec.recover(day, max_iterations=40)
    monkeypatch.setattr("flightrec.solver.network.coefficients._BATCH", 100)
    batched = flightrec.recover(day, max_iterations=40)
    assert (batched.plan, batched.lower_bound, batched.iterations) == (whole.plan, whole.lower_bound, whole.iterations)
