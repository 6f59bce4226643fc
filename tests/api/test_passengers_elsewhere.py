"""`explain`, `tradeoff` and the aircraft's master, on days with passengers or hourly costs."""

import highspy
import numpy as np
import pytest

import flightrec
from flightrec import InputError, check
from tests.plan.hub import HELD, HELD_COST, MISSED_COST, hub
from tests.plan.shuttle import shuttle


def test_an_alternative_is_costed_with_its_passengers():
    scenario = hub(max_swaps=0, cells={"LATER": {"max_delay": 0}})
    found = flightrec.explain(scenario, HELD, "OUT", time_limit=4)
    assert found.cost == HELD_COST
    assert "held for 30 passengers from IN" in found.cause
    assert found.passengers == "Of 80 passengers booked on OUT: 80 as booked; 80 late, by 2,400 minutes in all."
    (on_time,) = found.alternatives
    assert on_time.extra_cost == MISSED_COST - HELD_COST
    assert on_time.least_extra_cost <= on_time.extra_cost
    assert check(scenario, on_time.plan, passenger_plan=on_time.passenger_plan).cost == MISSED_COST
    assert on_time.changes["flight"].to_pylist() == ["OUT"]
    assert "50 as booked, 20 rebooked and 10 stranded" in on_time.passengers
    assert on_time.passengers.endswith(
        "10 more stranded, 20 more rebooked, 60 fewer late and 1,500 more minutes of delay."
    )


def test_every_plan_of_a_tradeoff_is_costed_with_its_passengers():
    scenario = hub(
        120,
        {"in": (9, "IN"), "on": (9, "LATER")},
        cells={"LATER": {"departure": "2026-03-02T11:00Z", "arrival": "2026-03-02T13:00Z"}},
    )
    scenario = scenario.replace(
        aircraft=[*scenario.aircraft.to_pylist(), {"tail": "N3", "type": "A320", "seats": 100, "airport": "ORD"}]
    )
    results = flightrec.tradeoff(scenario, against="swaps", max_points=2, time_limit=6)
    assert [result.summary()["counts"]["swaps"] > 0 for result in results] == [True, False]
    for result in results:
        verdict = check(scenario, result.plan, passenger_plan=result.passenger_plan)
        assert (verdict.valid, verdict.cost) == (True, result.cost)
        assert result.costs["trip_delay"] > 0


def test_the_operating_credit_is_the_masters_constant(tmp_path):
    scenario = shuttle({"N1": {"hourly_cost": 4000}}, costs={"family_imbalance": 7})
    result = flightrec.recover(scenario)
    pricer = flightrec.Pricer(scenario)
    assert pricer.constant == -16_000 < result.cost < 0
    assert "family_balance" in pricer.rows["kind"].to_pylist()
    assert pricer.price(np.zeros(pricer.rows.num_rows)).lower_bound == -16_000
    routes = pricer.first_routes()
    assert flightrec.check_routes(scenario, routes)["cost"].to_pylist() == routes["cost"].to_pylist()
    flightrec.write_master(result, tmp_path / "master.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "master.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(result.cost)


def test_the_master_is_refused_where_it_would_leave_out_the_passengers(tmp_path):
    with pytest.raises(InputError, match="about aircraft"):
        flightrec.write_master(flightrec.rebook(hub(), HELD), tmp_path / "master.mps")
    routes = flightrec.Pricer(hub()).first_routes()
    assert flightrec.check_routes(hub(), routes)["cost"].to_pylist() == routes["cost"].to_pylist()
