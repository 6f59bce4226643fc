import shlex

import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app

REPORT = """Day report
DATE,REG,FLT,DEP,ARR,STD,STA,ATD,Gate\x1b[2J
14/05/26,9M-ZZA,101,KUL,PEN,08:00,09:00,08:02,A1

14/05/26,9M-ZZA,102,PEN,KUL,10:00,11:00,,B2
Total: 2
"""
ZONE = "Asia/Kuala_Lumpur"


@pytest.fixture
def report(tmp_path):
    (tmp_path / "report.csv").write_text(REPORT)
    return tmp_path / "report.csv"


def run(line, status=0):
    outcome = CliRunner().invoke(app, shlex.split(line))
    assert outcome.exit_code == status, outcome.output
    return outcome


def test_from_python(report):
    found = flightrec.inspect(report, timezone=ZONE)
    columns = {row["header"][:4]: (row["column"], row["clock"], row["date_order"]) for row in found.columns.to_pylist()}
    assert (columns["DEP"], columns["STD"], columns["Gate"]) == (
        ("origin", None, None),
        ("departure", ZONE, "dmy"),
        (None,) * 3,
    )
    assert sorted(found.passed_over["row"].to_pylist()) == [1, 4, 6]
    assert (found.past, found.open, found.faults) == (("101",), ("102",), ())
    assert found.scenario == flightrec.read_scenario(report, timezone=ZONE)
    assert str(flightrec.inspect(found.scenario)) == str(found)
    assert flightrec.inspect(found.scenario.flights, start="2026-05-14 01:00Z").open == ("102",)


def test_from_the_command_line(report):
    shown = run(f"inspect {report} --timezone {ZONE}").stdout
    assert shown == f"{flightrec.inspect(report, timezone=ZONE)}\n"
    lines = [" ".join(line.split()) for line in shown.splitlines()]
    assert {
        "FLT flight",
        "Gate\\x1b[2J not used",
        f"Times are on {ZONE} and dates day first.",
        "Passed over row 6: a footer.",
        "5 102 PEN KUL 2026-05-14 02:00Z Thu 10:00 60 9M-ZZA any open",
    } <= set(lines)


def test_a_faulty_file_still_shows_its_columns(report):
    report.write_text(REPORT.replace("11:00", "soon"))
    outcome = run(f"inspect {report}", status=2)
    assert ("ATD" in outcome.stdout, 'row 5, column STA: "soon"' in outcome.stderr) == (True, True)
    found = flightrec.inspect(report)
    assert (found.scenario, found.columns.num_rows, len(found.faults)) == (None, 9, 1)
    assert str(flightrec.inspect(report.parent / "absent")).endswith("absent: does not exist")


def test_solve_gives_the_gist(report):
    shown = run(f"solve {report} --timezone {ZONE} --turn 30 --no-report --out {report.parent / 'out'}").stdout
    assert f"Read 2 flights (1 past, 1 open) from report.csv, with times on {ZONE} and dates day first." in shown
    assert 'Not used: column "Gate\\x1b[2J"; 2 rows.' in shown


def test_a_batch_takes_the_reading_flags_and_passes_on_warnings(report):
    report.write_text(REPORT.replace("14/05/26,", "").replace("DATE,", ""))
    batch = f"batch {report} --turn 30 --workers 1 --out {report.parent / 'out'}"
    assert "(--date)" in run(batch, status=1).stdout
    outcome = run(f"{batch} --date 2026-05-14 --ignore-column ATD --column flight=FLT")
    assert ("1 solved" in outcome.stdout, "is taken as a footer" in outcome.stderr) == (True, True)
    assert "is not a time zone" in run(f"{batch} --timezone Mars", status=2).stderr


def test_every_reader_of_an_airlines_files_takes_the_same_flags():
    flags = "timezone date date-order repeated-hour decimal encoding column ignore-column clock carrier"
    for command in ("solve", "inspect", "batch", "train", "import bts"):
        assert {f"--{flag}" for flag in flags.split()} <= set(run(f"{command} --help").stdout.split())
