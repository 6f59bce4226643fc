"""Parking and flying limits in all that hangs on the solver: first plans, components, prices and other masters."""

import pyarrow as pa
import pytest
from pyscipopt import Model, quicksum

import flightrec
from flightrec.solver.formulation.components import Formulation
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.parameters import DEFAULTS
from flightrec.turns.lookup import resolve_turns
from tests.solver.medium_days import DAYS, schedule


def components(day):
    scenario = day.scenario()
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    return Formulation(instance, DEFAULTS).independent_types()


def test_only_a_parking_limit_that_can_be_broken_ties_types_together():
    assert len(components(schedule(1, 6, types=2).disrupt("parking_limit", "HUB", 0, 600, value=6))) == 2
    assert len(components(schedule(1, 6, types=2).disrupt("parking_limit", "HUB", 0, 600, value=5))) == 1


@pytest.mark.parametrize("name", ["parking_limit", "crowded_hub", "flying_limits", "both_limits"])
def test_the_first_plan_is_valid_and_flies_most_flights(name):
    day = DAYS[name]().scenario()
    first = flightrec.recover(day, max_iterations=0)
    assert flightrec.check(day, first.plan).valid
    assert first.plan["status"].to_pylist().count("flown") > len(first.plan) / 2


@pytest.mark.parametrize("name", ["crowded_hub", "flying_limits", "both_limits"])
def test_a_plan_in_force_is_the_first_plan(name):
    day = DAYS[name]().scenario()
    best = flightrec.recover(day, gap=0)
    assert flightrec.recover(day.replace(announced=best.plan), max_iterations=0).cost == best.cost


def test_a_full_stand_has_a_price():
    prices = flightrec.recover(DAYS["parking_limit"]().scenario(), gap=0).shadow_prices.to_pylist()
    stands = [row for row in prices if row["kind"] == "parking_limit"]
    assert stands and all(row["airport"] == "SP1" and (row["end"] - row["start"]).seconds == 60 for row in stands)


def test_the_written_master_of_a_crowded_day_has_the_plans_cost_as_its_optimum(tmp_path):
    result = flightrec.recover(DAYS["crowded_hub"]().scenario(), gap=0)
    flightrec.write_master(result, tmp_path / "day.mps")
    model = Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "day.mps"))
    model.optimize()
    assert model.getObjVal() == pytest.approx(result.cost)


def test_priced_and_listed_routes_keep_their_flying_limits():
    day = DAYS["flying_limits"]().scenario().replace(max_delay=20)
    pricer = flightrec.Pricer(day)
    duals = [cost if cost < float("inf") else 0 for cost in pricer.rows["shortfall_cost"].to_pylist()]
    routes = pa.concat_tables([pricer.price(duals).routes, pricer.routes(duals, within=150).read_all()])
    assert all(flightrec.check_routes(day, routes)["valid"].to_pylist())
    unlimited = day.replace(disruptions=day.disruptions.drop_columns(["flight_minutes", "cycles"]))
    assert ["flying_limit"] in flightrec.check_routes(day, flightrec.Pricer(unlimited).price(duals).routes)[
        "rules"
    ].to_pylist()


def test_someone_elses_master_finds_the_optimum_of_a_crowded_day_from_the_listed_columns():
    day = schedule(0, 3).disrupt("parking_limit", "HUB", 0, 240, value=1).disrupt("outage", "T1", 0, 150).scenario()
    day = day.replace(max_delay=1, end=day.settings.start.replace(hour=10))
    pricer = flightrec.Pricer(day)
    columns = pricer.routes().read_all().to_pylist()
    model = Model()
    model.hideOutput()
    taken = [model.addVar(vtype="B", obj=column["cost"]) for column in columns]
    terms = [[] for _ in range(len(pricer.rows))]
    for column, variable in zip(columns, taken, strict=True):
        for row, coefficient in zip(column["rows"], column["coefficients"], strict=True):
            terms[row].append(coefficient * variable)
    for row, own in zip(pricer.rows.to_pylist(), terms, strict=True):
        short = model.addVar(obj=row["shortfall_cost"]) if row["shortfall_cost"] < float("inf") else 0
        model.addCons(quicksum(own) + short >= max(row["lower"], -1e9))
        model.addCons(quicksum(own) <= min(row["upper"], 1e9))
    model.optimize()
    chosen = [column for column, variable in zip(columns, taken, strict=True) if model.getVal(variable) > 0.5]
    verdict = flightrec.check(day, pricer.plan(chosen))
    assert any(column["tail"] is None for column in chosen)
    assert verdict.valid and verdict.cost == flightrec.recover(day, gap=0).cost == pytest.approx(model.getObjVal())
