import json
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app
from flightrec.plan.assumptions import describe_assumptions, list_assumptions
from tests.plan.causes.days import day_of
from tests.plan.hub import hub

MONDAY = [
    str(Path(__file__).parents[1] / "cases/day/monday.csv"),
    "--date",
    "2027-01-11",
    "--timezone",
    "Europe/London",
]
CLOSED = ["--close", "GLA", "08:00", "14:00"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def solved(out, *flags):
    outcome = run("solve", *flags, "--out", out, "--no-report")
    assert outcome.exit_code == 0, outcome.output
    return outcome.output, json.loads((out / "summary.json").read_text())


def test_the_limit_that_cancels_is_named_with_the_flag_that_raises_it(tmp_path):
    printed, summary = solved(tmp_path / "short", *MONDAY, *CLOSED)
    assert (summary["cost"], summary["counts"]["cancelled"]) == (88_500, 16)
    assert "longest delay: 240 minutes (max_delay)" in printed
    assert "MAX DELAY: 11 cancelled flights (HA202, HA401, HA301, HA102 and 7 more) cannot be flown" in printed
    assert "--max-delay raises the limit." in printed
    printed, summary = solved(tmp_path / "long", *MONDAY, *CLOSED, "--max-delay", 480)
    assert (summary["cost"], summary["counts"]["cancelled"], summary["forced_cancellations"]) == (54_940, 4, [])
    assert "MAX DELAY" not in printed


def test_costs_lay_over_the_scenarios_own(tmp_path):
    (tmp_path / "own.toml").write_text("[costs]\nswap = 7\ncancel = 9\n")
    flags = [
        "--settings",
        tmp_path / "own.toml",
        "--ferries",
        "flown",
        "--cost",
        "cancel",
        8000,
        "--cost=Ferry-Minute",
        2,
    ]
    assumed = solved(tmp_path / "out", *MONDAY, *flags)[1]["assumptions"]
    assert assumed["ferry_routes"] == "flown"
    prices = {"delay": 10, "cancel": 8000, "swap": 7, "imbalance": 10_000, "ferry": 3000, "ferry_minute": 2}
    assert assumed["costs"] == prices


def test_a_batch_takes_costs_beside_its_own_close(tmp_path):
    free = [word for name in ("delay", "cancel", "imbalance") for word in ("--cost", name, 0)]
    flags = ["--close", "GLA", *free, "--cost=swap", 0, "--workers", 1, "--out", tmp_path]
    assert run("batch", *MONDAY, *flags).exit_code == 0
    assert pq.read_table(tmp_path / "results.parquet")["cost"].to_pylist() == [0, 0]


@pytest.mark.parametrize("command", ["solve", "batch"])
@pytest.mark.parametrize(
    ("flags", "error"),
    [
        (["--cost", "cancle", "5"], '--cost: "cancle" is not a cost. Did you mean "cancel"?'),
        (["--cost", "max_delay", "5"], "Use --max-delay"),
        (["--cost", "cancel", "-5"], '--cost cancel: "-5" is negative. Write it like --cost cancel 5000'),
        (["--cost", "cancel", ""], "is not a number"),
        (["--cost", "cancel"], "write --cost NAME VALUE"),
        (["--ferries", "on"], "'off', 'listed', 'flown'"),
        (["--max-delay", "9999"], "--max-delay"),
    ],
)
def test_a_wrong_flag_is_named(tmp_path, command, flags, error):
    outcome = run(command, *MONDAY, *flags, "--out", tmp_path / "out")
    assert outcome.exit_code == 2
    assert error in outcome.output


def in_words(scenario):
    return dict(describe_assumptions(json.loads(json.dumps(list_assumptions(scenario)))))


def test_what_has_terms_of_its_own_is_counted():
    cells = {"IN": {"max_delay": 60, "swap_cost": 1}, "N1": {"hourly_cost": 9}, "through": {"delay_cost": 2}}
    turns = [{"airport": "ORD", "minutes": 30}]
    assert in_words(hub(cells=cells, turns=turns, trust_schedule=False, ferry_routes="listed")) == {
        "Longest delay": "240 minutes (max_delay), but for 1 flight with its own",
        "Ferries": "none, since no route is listed",
        "Turns": "from the turns table (1 row), and otherwise 40 minutes",
        "Costs": "delay 10 a minute, cancel 5,000, swap 100, imbalance 10,000, trip_delay 1 a minute, stranded 1,000,"
        " rebooking 10; own costs for 1 flight, 1 aircraft, 1 booking",
    }


def test_only_costs_that_can_be_charged_are_stated():
    assert list(list_assumptions(day_of(costs={"change": 5}))["costs"]) == ["delay", "cancel", "swap", "imbalance"]
    assert "crew_change" in list_assumptions(flightrec.generate_scenario(20, crews=True))["costs"]
