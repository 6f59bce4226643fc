"""`check` and `rebook` on a day with passengers, and the result's summary and files."""

import json
from dataclasses import replace

import pyarrow.parquet as pq
import pytest

import flightrec
from flightrec import InputError, check, rebook
from flightrec.cli.printing import summary_lines
from flightrec.scenario.schema import PLAN
from tests.plan.hub import HELD, HELD_COST, MISSED_COST, hub, plan, trips
from tests.plan.shuttle import CANCELLED, ferry, shuttle
from tests.plan.shuttle import plan as shuttle_plan

CABINS = [{"type": "A320", "cabin": "Business", "seats": 10}, {"type": "A320", "cabin": "Economy", "seats": 90}]


def legs(*rows):
    names = ("itinerary", "flight", "group", "passengers", "status", "cabin")
    return [dict(zip(names, row, strict=False)) for row in rows]


LOCALS = legs(("local", "OUT"), ("evening", "LATER"))
AS_BOOKED = [*legs(("through", "IN"), ("through", "OUT")), *LOCALS]


@pytest.fixture(scope="module")
def missed():
    return rebook(hub(), plan())


def test_a_plan_alone_is_costed_with_its_cheapest_rebooking():
    assert check(hub(), plan()).cost == MISSED_COST
    assert check(hub(), HELD).cost == HELD_COST
    assert "stranded" not in check(hub(), plan(IN="08:00")).costs  # not valid, so nobody is rebooked


def test_a_passenger_plan_needs_only_itineraries_and_flights():
    assert check(hub(), HELD, passenger_plan=AS_BOOKED).cost == HELD_COST
    assert [violation.rule for violation in check(hub(), plan(), passenger_plan=AS_BOOKED).violations] == ["connection"]


def test_a_passenger_plan_survives_a_spreadsheet(tmp_path):
    scenario = hub(bookings={"007": (8, "IN", "OUT")}, cabins=CABINS, cells={"007": {"cabin": "Business"}})
    path = tmp_path / "edited.csv"
    path.write_text(
        "Itinerary;Group;Passengers;Flight;Cabin;Status;Departure\n"
        "7;1;5;in;;Rebooked;stale\n7;1;;later;ECONOMY;;\n;;;;;;\n7;2;3,0;;;STRANDED;\n"
    )
    verdict = check(scenario, plan(), passenger_plan=path)
    assert verdict.valid
    assert (verdict.costs["downgrade"], verdict.costs["stranded"]) == (5 * 100, 3 * 1000)


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ([("through", "IN", 1, 30, "lost")], 'row 2, column status: "lost" is not a status'),
        ([("through", "IN", 1, 30, "stranded")], 'column flight: "IN" is given for a stranded group'),
        ([("through", None, 1, 30, "booked")], "column flight: is blank"),
        ([("through", "IN", 1, -3)], "is negative"),
        ([("through", "IN", 1, "many")], 'column passengers: "many"'),
        ([("through", "IN", 1, 20), ("through", "IN", None, 10)], "row 3, column group: is blank"),
        ([("through", "IN", 1, 20), ("through", "IN", 2)], "row 3, column passengers: is blank"),
        ([("through",)], "column flight: is missing"),
    ],
)
def test_an_unclear_passenger_plan_is_refused(rows, told):
    with pytest.raises(InputError, match=told):
        check(hub(), plan(), passenger_plan=legs(*rows))


def test_a_scenario_without_passengers_takes_only_an_empty_passenger_plan(missed):
    assert check(shuttle(), shuttle_plan(), passenger_plan=missed.passenger_plan.slice(0, 0)).valid
    with pytest.raises(InputError, match="rebooks nobody"):
        check(shuttle(), shuttle_plan(), passenger_plan=AS_BOOKED)
    with pytest.raises(InputError, match="no passengers to rebook"):
        rebook(shuttle(), shuttle_plan())


def test_rebook_gives_a_whole_result(missed):
    assert (missed.cost, missed.lower_bound, missed.status) == (MISSED_COST, pytest.approx(MISSED_COST), "optimal")
    assert {("through", 10), ("through", 20, "IN", "LATER")} < set(trips(missed.passenger_plan))
    assert missed.plan.schema == PLAN
    assert missed.plan["delay"].to_pylist() == [45, 0, 0]
    assert (missed.plan["arrival"].null_count, missed.plan["planned_tail"].null_count) == (0, 0)
    assert missed.shadow_prices.schema == flightrec.recover(shuttle()).shadow_prices.schema
    with pytest.raises(InputError, match="Only a valid plan"):
        rebook(hub(), plan(IN="08:00"))


def test_ferries_keep_their_names_unless_they_share_one():
    scenario = hub(ferries=[{"origin": "BOS", "destination": "ORD", "minutes": 90}], ferry_routes="flown")
    scenario = scenario.replace(passengers={"on_ferries": True})
    rows = plan(ferry("N2", "BOS", "ORD", "13:30", "extra"), ferry("N2", "ORD", "BOS", "15:45", "extra"))
    result = rebook(scenario, rows)
    assert result.plan["flight"].to_pylist()[3:] == ["extra", "ferry-1"]
    assert ("through", 10, "IN", "ferry-1") in trips(result.passenger_plan)
    assert check(scenario, rows).cost == result.cost


def test_the_summary_counts_passengers(missed):
    summary = missed.summary()
    counts = {"booked": 160, "as_booked": 130, "rebooked": 20, "stranded": 10, "downgraded": 0, "late": 20}
    assert summary["passengers"] == counts | {"delay_minutes": 20 * 195}
    assert (summary["flights_fixed"], summary["sequential_cost"], summary["warnings"]) == (True, None, [])
    assert "no plan with these flights costs less than 14,550" in "\n".join(summary_lines(summary, 0))
    assert not {"passengers", "sequential_cost"} & flightrec.recover(shuttle()).summary().keys()


def test_downgrades_are_counted():
    scenario = hub(0, {"club": (10, "OUT"), "more": (4, "LATER")}, cabins=CABINS)
    scenario = scenario.replace(itineraries=[row | {"cabin": "Business"} for row in scenario.itineraries.to_pylist()])
    assert rebook(scenario, plan(IN="08:00", OUT=CANCELLED)).summary()["passengers"]["downgraded"] == 4


def test_a_wide_gap_is_called_unproven(missed):
    def told(**figures):
        summary = replace(missed, _flights_fixed=False, status="iteration_limit", **figures).summary()
        return summary, "\n".join(summary_lines(summary, 0))

    summary, text = told(gap=0.5, lower_bound=MISSED_COST / 2, sequential_cost=2 * MISSED_COST)
    assert summary["joint_saving"] == MISSED_COST
    assert summary["warnings"][0].startswith("UNPROVEN: this plan is valid and checked")
    assert "\nUNPROVEN: " in text
    assert "saves 14,550 (50%)" in text
    assert "iteration" not in text
    assert "UNPROVEN" not in told(gap=0.04)[1]
    assert "over 100%; no plan costs less than -20,000" in told(gap=1.7, lower_bound=-20_000)[1]
    assert "saves 50 over" in told(cost=-150, sequential_cost=-100)[1]


@pytest.mark.parametrize(("format", "name"), [("xlsx", "plan.xlsx"), ("parquet", "passenger_plan.parquet")])
def test_every_format_holds_the_passenger_plan(missed, tmp_path, format, name):
    missed.write(tmp_path, format=format, report=False)
    assert name in json.loads((tmp_path / "summary.json").read_text())["files"]
    for written in (name, "passenger_plan.csv"):
        assert check(hub(), tmp_path / f"plan.{format}", passenger_plan=tmp_path / written).cost == MISSED_COST
    if format == "parquet":
        assert pq.read_table(tmp_path / name).to_pylist() == missed.passenger_plan.to_pylist()
    missed.write(tmp_path, report=False)
    assert not (tmp_path / name).exists()
