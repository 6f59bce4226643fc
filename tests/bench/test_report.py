import csv

import pytest

import flightrec
from bench.baselines.outcome import Outcome
from bench.cases import generated
from bench.measuring import _faults, measure
from bench.options import parse_options
from bench.records import Records
from bench.report import disagreements, write_report
from bench.targets import targets


def solve(method, seconds, status="optimal", cost=100, lower_bound=100):
    machine = {"hardware": "a laptop", "software": "", "commit": "", "load": 0}
    figures = {"seconds": seconds, "status": status, "cost": cost, "lower_bound": lower_bound, "time_limit": 60}
    return {"part": "folder", "scenario": "f400", "flights": 400, "method": method} | figures | machine


def verdicts(folder, *solves):
    for record in solves:
        Records(folder).add(record)  # each as a run of its own
    return {row.what: (row.measured, row.met) for row in targets(Records(folder))}


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        (solve("flightrec", 0.2), ("optimal, 5.0x", True)),
        (solve("flightrec", 0.5), ("optimal, 2.0x", False)),
        (solve("flightrec", 0.2, "gap_reached"), ("gap_reached, 5.0x", False)),
        (solve("flightrec", 0.2, "invalid"), ("not measured", None)),
    ],
)
def test_a_target_needs_speed_a_proof_and_a_valid_plan(ours, expected, tmp_path):
    found = verdicts(tmp_path, solve("flightrec", 9), solve("yardstick", 1), ours)
    assert found["f400 against the yardstick"] == expected
    assert found["Their geometric mean"] == ("not measured", None)


def test_a_time_out_counts_as_its_limit(tmp_path):
    found = verdicts(tmp_path, solve("flightrec", 1), solve("timespace-30", 150, "time_limit", None, None))
    assert found["f400 against the 30-minute time-space MIP"] == ("60x (it timed out), cost 100 against no plan", False)
    write_report(Records(tmp_path), tmp_path)
    with (tmp_path / "folder.csv").open() as file:
        assert [row["times_flightrec"] for row in csv.DictReader(file)] == ["1.0", "60.0"]
    assert (tmp_path / "time-against-size.png").exists()


def test_a_bound_above_a_checked_plan_is_reported(tmp_path):
    verdicts(tmp_path, solve("flightrec", 1), solve("enumeration", 2, cost=90, lower_bound=80))
    assert disagreements(Records(tmp_path)) == ["f400: the bound of flightrec is above the cost of enumeration"]


def test_a_measurement_holds_a_checked_cost():
    case = generated(12)
    record = measure(case, "flightrec", parse_options([], ["--repeats", "2", "--repeat-seconds", "600"]))
    result = flightrec.recover(case.load())
    assert (record["status"], record["cost"], len(record["every_run"])) == ("optimal", result.cost, 2)
    assert _faults(case.load(), Outcome(status="optimal", seconds=0, plan=result.plan, cost=result.cost - 1))
    assert _faults(case.load(), Outcome(status="optimal", seconds=0, plan=result.plan[1:], cost=result.cost))
