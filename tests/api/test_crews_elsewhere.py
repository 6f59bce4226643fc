"""Each public call honours crews, or says that it does not."""

from dataclasses import replace

import numpy as np
import pytest

import flightrec
from flightrec.api.outcome import result_of
from flightrec.solver import Limits, solve
from tests.plan.crews.days import crewed, plan

# X is sick, so the reserve must fly A. The spare aircraft can take B on time.
DAY = (
    crewed(
        "A ORD DEN 09:00 11:00 N1 X",
        "B DEN ORD 11:30 13:30 N1 Y",
        cells={"R": {"airport": "ORD", "end_airport": "DEN"}, "X": {"end_airport": "ORD"}},
        aircraft=[{"tail": "N1"}, {"tail": "N2", "airport": "DEN"}],
        max_delay=120,
    )
    .disrupt("crew_outage", "X")
    .disrupt("delay", "A", value=60)
)


def test_a_result_has_its_crews_and_what_deciding_together_saved():
    result = flightrec.recover(DAY, threads=1)
    assert result.crew_plan.select(["crew", "flight"]).to_pydict() == {"crew": ["R", "Y"], "flight": ["A", "B"]}
    summary = result.summary()
    assert (summary["cost"], summary["costs"]["reserve"], summary["joint_saving"]) == (1800, 1000, 0)


def test_a_solvers_plan_that_breaks_a_crew_rule_is_never_returned():
    aircraft_only = solve(DAY.replace(pairings=None, crews=None, disruptions=None), Limits(threads=1), None)
    with pytest.raises(RuntimeError, match="crew_cover"):
        result_of(DAY.replace(disruptions=None), replace(aircraft_only, stopgap=aircraft_only.plan), 1e-4)


def test_every_plan_of_a_tradeoff_has_legal_crews():
    results = flightrec.tradeoff(DAY, against="swaps", threads=1)
    assert [result.cost for result in results] == [1800, 2200]
    for result in results:
        verdict = flightrec.check(DAY, result.plan, crew_plan=result.crew_plan)
        assert (verdict.valid, verdict.cost) == (True, result.cost)


def test_check_says_that_it_took_the_pairings(caplog):
    assert [violation.rule for violation in flightrec.check(DAY, plan(DAY, A=60, B=50)).violations] == ["crew_outage"]
    assert "No crew plan is given" in caplog.text


def test_the_calls_about_aircraft_say_that_they_leave_crews_out(caplog, tmp_path):
    pricer = flightrec.Pricer(DAY, threads=1)
    assert pricer.price(np.zeros(pricer.rows.num_rows)).lower_bound <= 1800
    assert all(flightrec.check_routes(DAY, pricer.first_routes())["valid"].to_pylist())
    assert [message.split(" is about aircraft")[0] for message in caplog.messages] == ["Pricer", "check_routes"]
    with pytest.raises(flightrec.InputError, match="scenario with crews"):
        flightrec.write_master(flightrec.recover(DAY, threads=1), tmp_path / "master.mps")
