import json

import pytest

from bench.roadef import __main__ as command
from bench.roadef.no_credit import past_credit, without_credit
from bench.roadef.steps import run_python
from bench.roadef.table import against_aircraft_first, against_best, verdict
from tests.roadef.instances import write_instance

MACHINE = {"hardware": "a laptop", "software": "Python", "commit": "abc"}


def record(cost, judged=None, **solve):
    judge = {"valid": True, "cost": cost, "findings": []} | (judged or {})
    return {"import": {}, "solve": MACHINE | {"cost": cost, **solve}, "judge": judge}


def cells(text):
    return {row[0]: row[1:] for line in text.splitlines() if (row := [c.strip() for c in line.split("|")[1:-1]])}


def test_only_accepted_costs_count_towards_the_targets():
    records = {
        "A01": record(5),
        "A02": record(50),
        "A03": record(1, {"valid": False, "findings": ["broken turn"]}),
        "X01": record(1, {"cost": 1.01}, peak_mb=900),
    }
    table = cells(against_best(records, {name: {"contest": 100, "trial": 5} for name in records}))
    assert [table[name][-1] for name in records] == [
        "accepted",
        "accepted",
        "refused: broken turn",
        "the referee's cost is 1.01",
    ]
    assert [row[-1] for row in list(table.values())[-4:]] == ["2 of 4", "2 of 4", "1 of 4", "900 MB, over 1 of 4"]
    assert verdict({"import": {}}) == "pending"


def test_a_reader_needs_only_the_instances(tmp_path, monkeypatch):
    write_instance(tmp_path / "A01")
    options = command.parse_options(["--instances", str(tmp_path), "--shared", str(tmp_path / "none")])
    assert options.names == ["A01"]
    for status, expected in [(0, "no referee"), (2, "judge failed: exit status 2: refused")]:
        export = command.steps.Finished(status, ["refused"], 0, 0)
        monkeypatch.setattr(command.steps, "run_python", lambda *_, export=export: export)
        assert verdict(record(5) | {"judge": command.steps.judge("A01", options)}) == expected


def test_the_comparison_with_aircraft_first():
    records = {
        "A01": record(50, aircraft_first={"cost": 90}) | {"import": {"past_credit": 10}},
        "A02": record(50, aircraft_first={"reason": "it misses a maintenance"}),
    }
    table = cells(against_aircraft_first(records))
    assert table["A01"][:3] == ["60.00", "100.00", "40.0%"]
    assert table["A02"][:3] == ["50.00", "not valid: it misses a maintenance", ""]


def test_no_cancellation_earns_a_credit(tmp_path):
    scenario = without_credit(write_instance(tmp_path, alt_flights=["1 07/01/06 -1"]))
    assert (scenario._day.flights["2-20060107"].cancel_cost, past_credit(scenario)) == (2000, 1000)


def test_a_process_is_measured_by_itself():
    finished = run_python("-c", "held = b'x' * 50_000_000; print('one'); raise SystemExit(3)")
    assert (finished.status, finished.lines, finished.peak_mb > 50) == (3, ["one"], True)


def test_steps_are_done_once_and_again_when_the_limit_changes(tmp_path, monkeypatch):
    (tmp_path / "data/roadef2009").mkdir(parents=True)
    write_instance(tmp_path / "data/roadef2009/B01")
    done = []

    def fake(step):
        def do(name, options):
            done.append(step)
            return record(5, **command.steps.solve_limits(name, options))[step]

        return do

    monkeypatch.setattr(command, "_DO", {step: fake(step) for step in command.STEPS})
    monkeypatch.setattr(command.steps, "warm_up", lambda name, options: None)

    def run(*flags):
        done.clear()
        assert command.main(["--shared", str(tmp_path), "--out", str(tmp_path / "out"), *flags]) == 0
        return done

    assert run("--only", "solve") == []
    assert run("--only", "import") == ["import"]
    assert run("B*") == ["solve", "judge"]
    assert json.loads((tmp_path / "out/B01.json").read_text())["solve"]["time_limit"] == 300
    assert run() == []
    assert run("--time-limit", "5") == ["solve", "judge"]
    assert run("--only", "judge", "--again") == ["judge"]
    with pytest.raises(SystemExit):
        run("Z9")
