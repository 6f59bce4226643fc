import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.api.output import write_result
from flightrec.cli.main import app
from flightrec.plan.verdict import RULES
from tests.plan.shuttle import disrupted, shuttle

SHARED = Path(__file__).parents[3] / "shared"


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flightrec.write_scenario(shuttle(), "day")


def run(line, status=0):
    outcome = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def test_a_solved_plan_checks_against_the_scenario_as_solved():
    solved = run("solve day --close DEN 10:30 11:30 --out out --format xlsx --mps master.mps")
    assert "proven optimal" in solved.stdout
    assert "300 (delay 300)" in solved.stdout
    assert Path("master.mps").stat().st_size
    checked = run("check out/as-solved out/plan.xlsx --turns out/turns.csv")
    assert checked.stdout == "The plan is valid. It costs 300 (delay 300).\n"


def test_a_result_given_as_the_scenario_points_to_its_own():
    run("solve day --no-report --out out")
    assert f"whose scenario is {Path('out/as-solved')}" in run("check out out/plan.csv", 2).stderr


def test_turn_replaces_the_setting_and_the_table():
    flightrec.write_scenario(shuttle(turns=[{"airport": "DEN", "minutes": 5}]), "day")
    run("solve day --delay A1 30 --turn 50 --max-swaps 0 --no-report --out out")
    assert summary("out")["cost"] == 300 + 200
    assert flightrec.read_scenario("out/as-solved").settings.max_swaps == 0
    assert not Path("out/report.html").exists()


def test_check_names_the_rule_that_each_edit_breaks():
    run("solve day --out out")
    edited = Path("out/plan.csv").read_text().replace("B2,flown,N2", "B2,flown,N9").replace("T11:00", "T11:10")
    Path("edited.csv").write_text(edited)
    checked = run("check day edited.csv", status=1)
    assert "tail: B2 is flown by N9" in checked.stdout
    assert "block_time: A2 takes 120 minutes, so it lands at 13:10, not at 13:00" in checked.stdout
    assert "A2 has delay 0, but its departure makes it 10" in checked.stderr


def test_names_are_neither_markup_nor_control_codes():
    Path("edited.csv").write_text("flight,status\n[red]Z\u202e9[/red],cancelled\n", encoding="utf-8")
    output = run("check day edited.csv", status=1).output
    assert "[red]Z" in output
    assert "\u202e" not in output


def test_missed_maintenance_is_loud():
    stay = disrupted("maintenance", "N1", "07:00", "08:00", airport="MSP")
    flightrec.write_scenario(shuttle(disruptions=[stay]), "day")
    assert "MISSED MAINTENANCE: N1 at MSP" in run("solve day --out out").stdout
    assert "MISSED MAINTENANCE: N1 at MSP" in run("check day out/plan.csv").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nowhere --out out", "nowhere"),
        ("solve day --ground N9 --out out", "N9"),
        ("solve day --turn soon --out out", "soon"),
        ("solve day --confidence 70 --out out", "70"),
        ("solve day --gap nan --out out", "gap"),
        ("solve day --time-limit -1 --out out", "time_limit"),
        ("solve day --out day", "holds a scenario"),
        ("solve day --out day/flights.csv", "cannot be written"),
        ("check day nothing.csv", "nothing.csv"),
        ("check day day/aircraft.csv", "flight"),
        ("replan day day/flights.csv --start 05:00 --out out", "start"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(line, message):
    assert message in run(line, status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["day"]


def test_ctrl_c_before_a_plan_has_no_traceback(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("flightrec.cli.solve.prepare_kernels", interrupt)
    assert run("solve day --out out", status=130).stderr == "Interrupted.\n"


def test_ctrl_c_while_the_plan_is_written_loses_nothing(monkeypatch, heeding_ctrl_c):
    def write_under_fire(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        write_result(*arguments, **options)

    monkeypatch.setattr("flightrec.api.output.write_result", write_under_fire)
    run("solve day --out out")
    run("check day out/plan.csv")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_twice_during_the_search_keeps_the_plan(monkeypatch, heeding_ctrl_c):
    def search_until_stopped(search, _):
        for _ in range(2):
            os.kill(os.getpid(), signal.SIGINT)
        while search.searches[0].budget.clock.remaining() > 0:
            time.sleep(0.01)

    monkeypatch.setattr("flightrec.solver.runs.day_search.DaySearch.run", search_until_stopped)
    run("solve day --close DEN 10:30 11:30 --out out")
    assert summary("out")["status"] == "interrupted"


def test_a_first_run_says_that_it_compiles(monkeypatch):
    monkeypatch.setattr("flightrec.api.kernels.is_cached", lambda: False)
    assert "Compiling the solver" in run("solve day --out out").stderr


def test_waves_follow_one_another():
    run("solve day --close DEN 10:30 11:30 --out first")
    second = run("replan first/as-solved first/plan.csv --start 09:00 --delay B2 20 --change-cost 7 --out second")
    assert "1 retimed" in second.stdout
    assert summary("second")["cost"] == 300 + 200 + 7
    Path("news.csv").write_text("kind,target,value\ndelay,A2,10\n")
    third = run("replan second/as-solved second/plan.csv --start 11:00 --disruptions news.csv --out third")
    assert "The plan in force stands" in third.stdout
    assert (summary("third")["cost"], summary("third")["counts"]["flights"]) == (300, 1)


def test_tradeoff_writes_a_table_a_plot_and_each_plan():
    aircraft = [{"tail": "N1"}, {"tail": "N2"}, {"tail": "N3", "airport": "DEN"}]
    flightrec.write_scenario(shuttle(aircraft=aircraft), "day")
    run("tradeoff day --delay A1 60 --against swaps --out out")
    with Path("out/tradeoff.csv").open() as file:
        points = [(row["plan"], float(row["cost"]), int(row["swaps"])) for row in csv.DictReader(file)]
    assert points == [("plan-01", 700, 1), ("plan-02", 1000, 0)]
    assert Path("out/tradeoff.svg").read_text().count("<circle") == 2
    assert "costs 1,000" in run("check day out/plan-02/plan.csv --delay A1 60").stdout
    run("tradeoff day --out out")
    assert not Path("out/plan-02").exists()


def test_demo_solves_all_three_leaves_a_template_and_keeps_an_edited_one():
    for _ in range(2):
        assert "kept" not in run("demo --gap 0.9 --time-limit 5").stderr
    assert Path("demo/crew_plan.csv").exists() and Path("demo/passenger_plan.csv").exists()
    run("check demo/scenario demo/plan.csv")
    assert "kept" not in run("demo --aircraft-only").stderr
    assert 700 <= summary("demo")["counts"]["flights"] <= 900
    assert flightrec.read_scenario("demo/scenario").settings.turn == "predicted"
    assert flightrec.check(flightrec.read_scenario("demo/scenario"), "demo/plan.csv").cost == summary("demo")["cost"]
    flightrec.write_scenario(shuttle(), "demo/scenario")
    assert "kept" in run("demo").stderr
    assert flightrec.read_scenario("demo/scenario") == shuttle()


def test_the_version_needs_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "flightrec", "--version"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True)
    assert shown.stdout.startswith("flightrec 0.")
    imported = {line.split("|")[-1].strip() for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"pyarrow", "numpy", "numba", "rich"}


def test_the_manual_lists_every_rule():
    manual = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
    assert [rule for rule, meaning in RULES.items() if f"| `{rule}` | {meaning} |" not in manual] == []


@pytest.mark.skipif(not (SHARED / "referee.py").exists(), reason="needs the shared scenarios")
def test_the_referee_reads_the_files_and_agrees():
    scenario = SHARED / "scenarios" / "f50"
    CliRunner().invoke(app, ["solve", str(scenario), "--turn", "predicted", "--out", "out"], catch_exceptions=False)
    command = [sys.executable, SHARED / "referee.py", scenario, "out/plan.csv", "out/turns.csv"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["cost"] == summary("out")["cost"]


def test_a_disk_that_fills_under_a_workbook_gives_one_message():
    """The limit on a file's size lets every file through but the workbook."""
    run("solve day --out out")
    earlier = Path("out/summary.json").read_text()
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))"
    command = [sys.executable, "-B", "-c", f"{limit}; from flightrec.cli.main import main; main()"]
    flags = ["--out", "out", "--format", "xlsx", "--no-report"]
    done = subprocess.run([*command, "solve", "day", *flags], capture_output=True, text=True)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, "Error: out: cannot be written: File too large")
    assert "Traceback" not in done.stderr
    assert Path("out/summary.json").read_text() == earlier
