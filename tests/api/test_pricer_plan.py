"""A master's solution may hold columns that belong to no aircraft."""

import pyarrow as pa
import pytest

import flightrec

FLIGHT = {
    "flight": "F1",
    "origin": "ORD",
    "destination": "DEN",
    "departure": "2026-03-02T08:00Z",
    "arrival": "2026-03-02T10:00Z",
    "tail": "N1",
}
ROUTE = {"tail": "N1", "flights": ["F1"], "departures": [FLIGHT["departure"]]}
NO_AIRCRAFT = {"tail": None, "flights": [], "departures": []}


@pytest.fixture(scope="module")
def day():
    return flightrec.Scenario([FLIGHT], turn=30)


@pytest.fixture(scope="module")
def pricer(day):
    return flightrec.Pricer(day, threads=1)


def refused(call, *arguments):
    with pytest.raises(flightrec.InputError) as caught:
        call(*arguments)
    return [(fault.row, fault.column) for fault in caught.value.faults]


@pytest.mark.parametrize("form", [list, pa.Table.from_pylist])
def test_a_column_of_no_aircraft_is_skipped(pricer, form):
    plan = pricer.plan(form([NO_AIRCRAFT, ROUTE]))
    assert plan == pricer.plan([ROUTE])
    assert plan["status"].to_pylist() == ["flown"]


def test_a_skipped_row_still_counts_in_a_faults_row_number(pricer):
    assert refused(pricer.plan, [NO_AIRCRAFT, ROUTE, ROUTE]) == [(4, "flights")]


def test_flights_need_a_tail(pricer):
    assert refused(pricer.plan, [ROUTE | {"tail": None}]) == [(2, "tail")]


def test_a_row_with_other_keys_is_not_skipped(pricer):
    assert (2, "tail") in refused(pricer.plan, [{"aircraft": "N1", "legs": ["F1"]}])


def test_check_routes_refuses_a_column_of_no_aircraft(day):
    assert refused(flightrec.check_routes, day, [NO_AIRCRAFT]) == [(2, "tail")]
