import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import flightrec
from bench.baselines.outcome import Outcome
from bench.cases import generated
from bench.measuring import _faults, measure
from bench.options import HEADLINE_PARTS, parse_options
from bench.parts import together
from bench.parts.startup import LIBRARIES
from bench.records import Records
from bench.report import disagreements, write_report
from bench.tables import tables

MANUAL = (Path(__file__).parents[2] / "docs" / "benchmarks.md").read_text(encoding="utf-8")


def solve(method, seconds, status="optimal", cost=100, lower_bound=100, day="hub-400"):
    machine = {"hardware": "a laptop", "software": "", "commit": "", "load": 0}
    figures = {"seconds": seconds, "status": status, "cost": cost, "lower_bound": lower_bound, "time_limit": 60}
    return {"part": "generated", "scenario": day, "flights": 400, "method": method} | figures | machine


def comparison(folder, *solves):
    for record in solves:
        Records(folder).add(record)  # each as a run of its own
    return [list(row.values()) for row in next(tables(Records(folder)))[2]]


def test_each_baseline_shows_its_cost_and_the_fastest_one_counts(tmp_path):
    baselines = solve("enumeration", 4), solve("timespace-30", 2, cost=125, lower_bound=None)
    assert comparison(tmp_path, solve("flightrec", 9), *baselines, solve("flightrec", 0.5)) == [
        ["hub-400", "100", "0.5", "4.0 (+0.0%)", "2.0 (+25.0%)", "4.0"],
        ["Times flightrec's, geometric mean", "8.0", "4.0", "4.0"],
    ]


def test_a_time_out_counts_as_its_limit_and_is_marked(tmp_path):
    day, mean = comparison(tmp_path, solve("flightrec", 2), solve("timespace-30", 150, "time_limit", None, None))
    assert (day[3:], mean[1:]) == (["≥ 60 (no plan)", "≥ 30"], ["≥ 30", "≥ 30"])
    write_report(Records(tmp_path), tmp_path)
    assert (tmp_path / "time-against-size.png").exists()


def test_a_mean_says_which_runs_it_leaves_out(tmp_path):
    rows = comparison(
        tmp_path,
        *(solve("flightrec", 1, day="a"), solve("enumeration", 3, day="a")),
        *(solve("flightrec", 1, "time_limit", day="b") | {"gap": 0.02}, solve("enumeration", 9, "invalid", day="b")),
        *(solve("flightrec", 1, "invalid", day="c"), solve("enumeration", 9, day="c")),
    )
    assert rows[1] == ["b", "100 (gap 2.00%)", "1.0", "invalid"]
    assert rows[2][1] == "3.0, on 1 of 2 days"


def test_the_tables_have_the_manuals_headings_and_columns(tmp_path):
    figures = {"aircraft": 9, "gap": 0, "peak_mb": 9, "phases": {}, "sequential_cost": 200, "reference_seconds": 1}
    ours = solve("flightrec", 1) | figures
    comparison(
        tmp_path,
        *(solve(method, 2) for method in ("enumeration", "timespace-30", "timespace-5")),
        *(ours | {"part": part} for part in ("generated", "large", "scaling", "pricing", "public")),
        *(ours | {"part": part, "crews": 5} for part in ("crews", "all-three")),
        ours | {"part": "passengers", "crews": None},
        ours | {"part": "startup", "method": "cached"},
    )
    *sections, _machines = write_report(Records(tmp_path), tmp_path).split("## ")[1:]
    assert len(sections) == 10
    for section in sections:
        heading, _, columns, *_ = section.splitlines()
        assert columns in MANUAL.split(f"# {heading}\n")[1].split("\n#")[0]


def test_start_up_is_compared_with_libraries_that_a_solve_imports(tmp_path):
    flightrec.write_scenario(flightrec.generate_scenario(12), tmp_path / "day")
    command = [sys.executable, "-X", "importtime", "-m", "flightrec", "solve", "day", "--out", "plan"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert set(LIBRARIES) <= {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_deciding_together_is_checked():
    result = flightrec.recover(flightrec.generate_scenario(12, crews=True), max_iterations=1)
    assert together.fault_of(result) is None
    for wrong in (
        {"cost": result.cost - 1},
        {"lower_bound": result.cost + 1},
        {"sequential_cost": result.cost - 1},
        {"crew_plan": result.crew_plan[:1]},
    ):
        assert together.fault_of(replace(result, **wrong))


def test_a_bound_above_a_checked_plan_is_reported(tmp_path):
    comparison(tmp_path, solve("flightrec", 1), solve("enumeration", 2, cost=90, lower_bound=80))
    assert disagreements(Records(tmp_path)) == ["hub-400: the bound of flightrec is above the cost of enumeration"]


def test_a_measurement_holds_a_checked_cost():
    case = generated(12)
    record = measure(case, "flightrec", parse_options(HEADLINE_PARTS, ["--repeats", "2", "--repeat-seconds", "600"]))
    result = flightrec.recover(case.load())
    assert (record["status"], record["cost"], len(record["every_run"])) == ("optimal", result.cost, 2)
    assert _faults(case.load(), Outcome(status="optimal", seconds=0, plan=result.plan, cost=result.cost - 1))
    assert _faults(case.load(), Outcome(status="optimal", seconds=0, plan=result.plan[1:], cost=result.cost))
