from datetime import UTC, datetime

import duckdb
import polars
import pyarrow as pa
import pytest

import flightrec


def at(clock):
    return datetime.fromisoformat(f"2026-03-02T{clock}").replace(tzinfo=UTC)


def route(tail, *legs):
    return {"tail": tail, "flights": [name for name, _ in legs], "departures": [at(clock) for _, clock in legs]}


@pytest.fixture(scope="module")
def scenario():
    flights = {
        "flight": ["F0", "F1", "F2"],
        "origin": ["B:1", "A", "B:1"],
        "destination": ["A", "B:1", "A"],
        "departure": [at("09:00"), at("12:00"), at("14:00")],
        "arrival": [at("10:00"), at("13:00"), at("15:00")],
        "tail": ["T1"] * 3,
    }
    aircraft = [{"tail": "T1", "type": "X"}, {"tail": "S1", "type": "X", "airport": "A"}]
    settings = {"start": at("11:00"), "turn": 30, "ferry_routes": "flown", "costs": {"position": 7}}
    return flightrec.Scenario(flights, aircraft=aircraft, **settings)


CASES = [
    (route("T1"), 0, []),
    (route("T1", ("F1", "12:05"), ("F2", "14:00")), 50, []),
    (route("S1", ("F1", "12:00")), 107, []),
    (route("S1", ("F1", "12:00"), ("ferry:B:1:A", "13:30")), 3100, []),
    (route("T1", ("F1", "12:31"), ("F2", "14:00")), 310, ["turn"]),
    (route("T1", ("F2", "13:00")), 0, ["too_early", "chain"]),
    (route("T1", ("ferry:A:Z", "12:00")), 3007, ["ferry"]),
    (route("T9", ("F9", "12:00"), ("F8", "13:00"), ("F0", "14:00")), None, ["cover", "not_open", "tail"]),
]
ROUTES = [case[0] for case in CASES]


@pytest.mark.parametrize(
    "form",
    [
        list,
        pa.Table.from_pylist,
        lambda rows: pa.Table.from_batches(pa.Table.from_pylist(rows).to_batches(3)).to_reader(),
        lambda rows: pa.Table.from_pylist(rows).to_pandas(),
        lambda rows: polars.from_arrow(pa.Table.from_pylist(rows)),
        lambda rows: duckdb.from_arrow(pa.Table.from_pylist(rows)),
    ],
    ids=["dicts", "arrow", "stream", "pandas", "polars", "duckdb"],
)
def test_routes_are_checked_and_costed(scenario, form):
    expected = [{"valid": not rules, "cost": cost, "rules": rules} for _, cost, rules in CASES]
    assert flightrec.check_routes(scenario, form(ROUTES)).to_pylist() == expected


def test_no_routes_give_an_empty_table_of_the_same_schema(scenario):
    assert flightrec.check_routes(scenario, []) == flightrec.check_routes(scenario, ROUTES).slice(0, 0)


@pytest.mark.parametrize("form", [list, pa.Table.from_pylist])
def test_every_malformed_row_is_listed(scenario, form):
    good = route("T1", ("F1", "12:00"))
    changes = [{"tail": None}, {}, {"flights": None}, {"departures": []}, {"departures": [at("12:00:30")]}]
    with pytest.raises(flightrec.InputError) as error:
        flightrec.check_routes(scenario, form([good | change for change in changes]))
    places = [(fault.row, fault.column) for fault in error.value.faults]
    assert places == [(2, "tail"), (4, "flights"), (5, "departures"), (6, "departures")]


@pytest.mark.parametrize("form", [list, pa.Table.from_pylist])
@pytest.mark.parametrize("time", [datetime(2026, 3, 2, 12), 29540880, "noon", None, datetime.max.replace(tzinfo=UTC)])
def test_a_time_that_would_need_a_guess_is_refused(scenario, form, time):
    scenario = scenario.replace(timezone="Asia/Tokyo")
    with pytest.raises(flightrec.InputError, match="whole minutes with a time zone"):
        flightrec.check_routes(scenario, form([{"tail": "T1", "flights": ["F1"], "departures": [time]}]))


@pytest.mark.parametrize("routes", ["routes.csv", None, ROUTES[1], [("T1", [], [])], pa.table({"tail": ["T1"]})])
def test_what_is_no_table_of_routes_is_refused(scenario, routes):
    with pytest.raises(flightrec.InputError, match="with tail, flights and departures"):
        flightrec.check_routes(scenario, routes)
