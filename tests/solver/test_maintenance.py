"""Many maintenance jobs on one tail."""

import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.scenario.day import Maintenance
from flightrec.solver.network.maintenance_sets import sets_done_together
from tests.properties.examples import effort
from tests.properties.test_optimum import METHODS, assert_solved_exactly

CASES = Path(__file__).parents[1] / "cases" / "solver"


def at(minute):
    return datetime(2027, 1, 11, tzinfo=UTC) + timedelta(minutes=minute)


def job(tail, start, minutes, slack, **limits):
    window = {"start": at(start), "end": at(start + minutes + slack)}
    return {"kind": "maintenance", "target": tail, "airport": "HUB", "value": minutes, **window, **limits}


def round_trips(tail, departures, block):
    ends = [("HUB", "OUT"), ("OUT", "HUB")] * len(departures)
    return [
        {"flight": f"{tail}-{leaves}", "origin": origin, "destination": destination, "tail": tail}
        | {"departure": at(leaves), "arrival": at(leaves + block)}
        for leaves, (origin, destination) in zip(departures, ends, strict=False)
    ]


@pytest.mark.parametrize(("name", "cost"), [("maintenance-12-jobs", 3260), ("maintenance-daily", 1770)])
def test_cases_that_once_listed_every_subset_are_proven(name, cost):
    result = flightrec.recover(flightrec.read_scenario(CASES / name), time_limit=None, max_iterations=200)
    assert (result.status, result.cost) == ("optimal", cost)


def test_thirty_staggered_jobs_share_one_night():
    flights = round_trips("N1", [480, 600, 1920, 2040], 60)
    jobs = [job("N1", 1410 + 10 * number, 100 + 5 * number, 300) for number in range(30)]
    result = flightrec.recover(flightrec.Scenario(flights, disruptions=jobs, turn=35), max_iterations=200)
    # The last job is done at minute 1700 + 245, which holds the morning's first flight for 25 minutes.
    assert (result.status, result.cost, result.baseline_cost) == ("optimal", 250, 250)


def test_a_job_that_two_stays_could_do_does_not_keep_either_from_doing_another():
    flights = round_trips("N1", [480, 600, 900, 1020], 60)
    jobs = [job("N1", 400, 60, 0), job("N1", 400, 30, 500), job("N1", 700, 60, 0)]
    result = flightrec.recover(flightrec.Scenario(flights, disruptions=jobs, turn=35, start=at(300)))
    assert (result.cost, result.baseline_cost) == (0, 0)


def test_sets_grow_with_the_square_of_overlapping_jobs_and_in_step_with_daily_checks():
    draw = random.Random(0)
    starts = [(draw.randrange(600), draw.randrange(20, 200)) for _ in range(60)]
    jobs = [Maintenance("HUB", start, start + minutes + draw.randrange(600), minutes) for start, minutes in starts]
    assert len(list(sets_done_together(jobs, 35))) <= 60**2
    checks = [Maintenance("HUB", 1440 * day, 1440 * (day + 1), 30) for day in range(1000)]
    assert len(list(sets_done_together(checks, 35))) < 2 * 1000


@pytest.mark.parametrize("method", METHODS)
@effort(0.5)
@given(seed=st.integers(0, 2**32))
def test_a_tail_with_many_jobs_is_solved_exactly(method, seed):
    draw = random.Random(seed)
    flights = round_trips("N1", [5, 12, draw.randrange(17, 24), 30], 3) + round_trips("N2", [draw.randrange(9, 30)], 3)
    limits = [{}] * 8 + [{"cycles": 2}, {"flight_minutes": 3}]
    jobs = [
        job("N1", draw.randrange(-3, 38), draw.randint(1, 8), draw.choice([0, 1, 3, 6, 20]), **draw.choice(limits))
        for _ in range(draw.randint(3, 7))
    ]
    costs = {"delay": 1, "cancel": 20, "swap": 3, "imbalance": 10, "maintenance": draw.choice([7, 30, 1000])}
    settings = {"turn": draw.randint(1, 6), "max_delay": 3, "start": at(0), "end": at(36), "costs": costs}
    jobs = [{"cycles": None, "flight_minutes": None} | each for each in jobs]
    aircraft = [{"tail": tail, "type": "A"} for tail in ("N1", "N2")]
    assert_solved_exactly(flightrec.Scenario(flights, aircraft=aircraft, disruptions=jobs, **settings), method)
