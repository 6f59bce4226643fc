import pickle
from dataclasses import replace

import pytest

import flightrec
from flightrec.scenario.day import FOREVER
from tests.plan.shuttle import shuttle

ROW = {"kind": "maintenance", "target": "N1", "airport": "ORD", "value": 60}


def read(**cells):
    return shuttle(disruptions=[ROW | cells])


def limits(scenario):
    [due] = scenario._day.aircraft["N1"].maintenance
    return due.minutes, due.flight_minutes, due.cycles


def test_a_blank_is_no_limit_and_zero_is_one():
    assert limits(shuttle().disrupt(**ROW, cycles=0)) == (60, FOREVER, 0)
    assert limits(shuttle().disrupt(**ROW, flight_minutes=0)) == (60, 0, FOREVER)


@pytest.mark.parametrize(
    ("minutes", "cycles"),
    [("Flight Minutes", "Cycles"), ("Flight (min)", "FC"), ("Flight time remaining", "Remaining cycles")],
)
def test_other_headers_are_known_and_not_taken_for_the_value(minutes, cycles):
    row = {"kind": "MX", "target": "N1", "airport": "ORD", "start": "12:00", "end": "14:00", minutes: "2:30", cycles: 3}
    scenario = shuttle(disruptions=[row])
    assert limits(scenario) == (120, 150, 3)
    assert scenario.warnings == ()


@pytest.mark.parametrize(
    "header", ["Flight hours", "FH", "Hrs to go", "Minutes remaining", "Block minutes", "Landings"]
)
def test_a_header_that_may_be_a_limit_is_pointed_out_and_not_read(header):
    scenario = read(**{header: 3})
    assert limits(scenario) == (60, FOREVER, FOREVER)
    [warning] = scenario.warnings
    assert f'column "{header}" is not used' in warning
    assert "flight_minutes" in warning


@pytest.mark.parametrize("header", ["Flight time remaining (h)", "Value (hours)"])
def test_a_bare_number_under_a_header_in_hours_is_pointed_out(header):
    row = {"kind": "maintenance", "target": "N1", "airport": "ORD", "end": "19:00"}
    [warning] = shuttle(disruptions=[row | {header: "3"}]).warnings
    assert "speaks of hours, but 3 is read as minutes" in warning
    assert shuttle(disruptions=[row | {header: "3:00"}]).warnings == ()


@pytest.mark.parametrize("column", ["flight_minutes", "cycles"])
@pytest.mark.parametrize(
    ("kind", "number", "problem"),
    [("outage", 0, "only a maintenance limits flying"), ("maintenance", -1, "negative"), ("maintenance", 1.5, "whole")],
)
def test_bad_cells(column, kind, number, problem):
    with pytest.raises(flightrec.InputError, match=problem) as error:
        read(kind=kind, **{column: number})
    assert [(fault.row, fault.column) for fault in error.value.faults] == [(2, column)]


def test_they_are_written_and_read_back(tmp_path):
    scenario = read(flight_minutes=0, cycles=4).disrupt("parking_limit", "DEN", value=0)
    flightrec.write_scenario(scenario, tmp_path / "day")
    assert flightrec.read_scenario(tmp_path / "day") == scenario


def test_a_pickle_from_before_the_columns_still_opens():
    restore, (tables, *rest) = read().__reduce__()
    clean = tables["disruptions"]
    tables["disruptions"] = replace(clean, table=clean.table.drop_columns(["flight_minutes", "cycles"]))

    class Earlier:
        def __reduce__(self):
            return restore, (tables, *rest)

    opened = pickle.loads(pickle.dumps(Earlier()))
    assert opened == read()
    assert opened.disrupt(**ROW, cycles=1).disruptions["cycles"].to_pylist() == [None, 1]
