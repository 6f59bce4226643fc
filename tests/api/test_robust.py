"""Two aircraft meet at ORD. As planned one has just its turn and the other hours, and a swap evens that out."""

import json
import pickle

import pyarrow.parquet as pq
import pytest

import flightrec
from flightrec.scenario import limits
from tests.cli.test_commands import run, summary
from tests.plan.shuttle import at
from tests.simulation.spreads import use_spread
from tests.turns.test_model_file import FORMAT_1

LEGS = [
    ("A1", "DEN", "ORD", "06:00", "08:00", "N1"),
    ("A2", "ORD", "BOS", "12:00", "14:00", "N1"),
    ("B1", "MSP", "ORD", "09:00", "10:00", "N2"),
    ("B2", "ORD", "BOS", "10:40", "12:40", "N2"),
]


def meeting(**settings):
    columns = ("flight", "origin", "destination", "departure", "arrival", "tail")
    flights = [dict(zip(columns, (*leg[:3], *map(at, leg[3:5]), leg[5]), strict=True)) for leg in LEGS]
    return flightrec.Scenario(flights, **{"turn": 40, "robust": True} | settings)


@pytest.fixture
def uneven(monkeypatch):
    """Half of the turns take 100 minutes."""
    use_spread(monkeypatch, 0, 60)


def test_it_swaps_where_that_saves_more_risk_than_it_costs(uneven):
    swapped = flightrec.recover(meeting())
    assert (swapped.cost, swapped.expected_cost, swapped.baseline_cost, swapped.status) == (200, 200, 300, "optimal")
    assert swapped.fragile.num_rows == 0
    kept = flightrec.recover(meeting(costs={"swap": 151}))
    assert (kept.cost, kept.costs["risk"], kept.summary()["planned_cost"]) == (300, 300, 0)
    assert kept.expected_cost == pytest.approx(300, rel=0.1)
    assert kept.fragile["flight"].to_pylist() == ["B2"]


def test_a_swap_that_lowers_risk_says_so(uneven):
    result = flightrec.recover(meeting())
    (cause,) = result.actions["cause"].to_pylist()
    assert "on its own rotation N2 would risk 30 minutes more delay with B2" in cause


def test_without_it_nothing_is_added_to_a_result(tmp_path):
    result = flightrec.recover(meeting(robust=False))
    assert (result.cost, result.expected_cost, result.fragile) == (0, None, None)
    result.write(tmp_path)
    assert not {"expected_cost", "planned_cost"} & json.loads((tmp_path / "summary.json").read_text()).keys()
    assert not (tmp_path / "fragile.csv").exists()


@pytest.mark.parametrize("people", [{}, {"crews": True}, {"passengers": True}], ids=str)
def test_the_expected_cost_is_what_simulate_gives(people):
    scenario = flightrec.generate_scenario(30, **people).replace(robust=True)
    result = pickle.loads(pickle.dumps(flightrec.recover(scenario, max_iterations=5)))
    plans = {"turns": result.turns, "crew_plan": result.crew_plan, "passenger_plan": result.passenger_plan}
    flown = flightrec.simulate(scenario, result.plan, **plans)
    assert result.expected_cost == pytest.approx(flown.expected_cost)
    assert flown.expected_cost > flown.planned_cost == pytest.approx(result.cost - result.costs["risk"])
    assert flightrec.check(scenario, result.plan, **plans).cost == pytest.approx(result.cost)


def test_no_flight_is_held_without_a_cause():
    result = flightrec.recover(flightrec.generate_scenario(120, crews=True).replace(robust=True), max_iterations=40)
    assert not [cause for cause in result.actions["cause"].to_pylist() if "late. No cause" in cause]


def test_a_model_that_is_saved_again_is_used_whole(tmp_path):
    flightrec.TurnModel.load(FORMAT_1).save(tmp_path / "m")
    scenario = meeting(turn=str(tmp_path / "m"))
    first = flightrec.recover(scenario).cost
    flightrec.TurnModel.load().save(tmp_path / "m")
    assert first != flightrec.recover(scenario).cost == flightrec.recover(meeting(turn="predicted")).cost


def test_the_pricer_and_the_route_checker_charge_it_too():
    scenario = flightrec.generate_scenario(12).replace(robust=True, max_delay=30)
    routes = next(flightrec.Pricer(scenario).routes())
    checked = flightrec.check_routes(scenario, routes)
    plain = flightrec.check_routes(scenario.replace(robust=False), routes)
    assert checked["cost"].to_pylist() == pytest.approx(routes["cost"].to_pylist())
    assert checked["cost"] != plain["cost"]


def test_a_day_that_risks_make_too_large_with_crews_is_refused(monkeypatch):
    scenario = flightrec.generate_scenario(30, crews=True)
    monkeypatch.setattr(limits, "LARGEST_SIZE", 50_000)
    assert flightrec.recover(scenario, max_iterations=1).plan.num_rows
    with pytest.raises(flightrec.InputError, match="with `robust` and crews"):
        flightrec.recover(scenario.replace(robust=True), max_iterations=1)


def test_the_flag_is_kept_with_the_result_and_reaches_every_command(uneven, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flightrec.write_scenario(meeting(robust=False, costs={"swap": 151}), "day")
    solved = run("solve day --robust --out out").stdout
    assert f"Expected  {summary('out')['expected_cost']:,.0f} when turns vary, against 0 if nothing slips" in solved
    assert "1 connection likely to pass on delay (fragile.csv)" in solved
    assert "It costs 300 (risk 300)" in run("check out/as-solved out/plan.csv").stdout
    assert "It costs 0." in run("check out/as-solved out/plan.csv --no-robust").stdout
    flown = run("simulate day out/plan.csv --out out").stdout
    assert f"Cost      {summary('out')['expected_cost']:,.0f} expected, against 0 planned; 0 to 600" in flown
    assert "N2 at ORD, B1 to B2: " in flown
    assert "holds a scenario" in run("simulate day out/plan.csv --out day", 2).stderr
    run("replan day out/plan.csv --start 07:00 --robust --out later")
    assert summary("later")["costs"]["risk"] == 300


def test_a_batch_lists_the_expected_cost(tmp_path):
    flightrec.recover_many({"on": meeting(), "off": meeting(robust=False)}, tmp_path, workers=1)
    expected = pq.read_table(tmp_path / "results.parquet").sort_by("scenario")["expected_cost"].to_pylist()
    assert expected == [None, flightrec.recover(meeting()).expected_cost]
