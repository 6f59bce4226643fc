import pytest
import typer
from typer.testing import CliRunner

from flightrec import InputError, read_scenario
from flightrec.cli.disruption_flags import ScenarioCommand
from flightrec.cli.scenario_options import takes_scenario


@pytest.fixture
def schedule(tmp_path):
    path = tmp_path / "schedule.csv"
    path.write_text(
        "Flight,From,To,Off blocks,STA,Reg\nF1,ORD,DEN,03/04/26 8:00,10:00,N1\nF2,DEN,ORD,03/04/26 15:00,17:00,N2\n"
    )
    return path


def run(schedule, *flags):
    seen, app = [], typer.Typer(rich_markup_mode=None)
    app.command(cls=ScenarioCommand)(takes_scenario(lambda scenario: seen.append(scenario)))
    outcome = CliRunner().invoke(
        app, [str(schedule), "--column", "departure=Off blocks", "--date-order", "mdy", *flags]
    )
    return seen[0] if seen else outcome


def test_flags_become_disruptions(schedule):
    flags = "--close ord 14:00 16:30 --ground N1 --close=DEN 2026-03-04T09:00Z 4:00 --delay F1 20 --cancel F2"
    plain = read_scenario(schedule, columns={"departure": "Off blocks"}, date_order="mdy", timezone="America/Chicago")
    assert run(schedule, *flags.split(), "--timezone", "America/Chicago", "--start", "7:30") == (
        plain.replace(start="2026-03-04T13:30Z")
        .disrupt("closure", "ORD", start="2026-03-04T20:00Z", end="2026-03-04T22:30Z")
        .disrupt("closure", "DEN", start="2026-03-04T09:00Z", end="2026-03-04T10:00Z")
        .disrupt("outage", "N1")
        .disrupt("delay", "F1", value=20)
        .disrupt("cancel", "F2")
    )


def test_a_settings_file_goes_with_a_lone_table(schedule, tmp_path):
    (tmp_path / "ours.toml").write_text('max_swaps = 2\ndate_order = "dmy"\n')
    scenario = run(schedule, "--settings", str(tmp_path / "ours.toml"))
    assert (scenario.settings.max_swaps, scenario.flights["departure"][0].as_py().month) == (2, 3)


def test_a_fault_names_its_flag(schedule):
    error = run(schedule, "--ground", "N9", "--delay", "F1", "-5").exception
    assert isinstance(error, InputError)
    assert [(fault.file, fault.value) for fault in error.faults] == [("--delay", "-5"), ("--ground", "N9")]


@pytest.mark.parametrize("flags", ["--close ORD 14:00", "--close ORD 14:00 --ground N1"])
def test_too_few_values(schedule, flags):
    outcome = run(schedule, *flags.split())
    assert (outcome.exit_code, "AIRPORT FROM UNTIL" in outcome.output) == (2, True)
