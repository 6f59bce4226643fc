"""Invented files, each after a real export, through the command line."""

import csv
import json
import shlex
from datetime import UTC, datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app

FILES = Path(__file__).with_name("files")
MALAYSIA = "--timezone Asia/Kuala_Lumpur"


class Run:
    def __init__(self, out, command, file, flags, status):
        outcome = CliRunner().invoke(app, [*command, str(FILES / file), "--out", str(out), *shlex.split(flags)])
        assert outcome.exit_code == status, outcome.output
        self.out, self.said = out, outcome.output
        self.warnings = [line for line in outcome.stderr.splitlines() if line.startswith("Warning")]

    @property
    def cost(self):
        return json.loads((self.out / "summary.json").read_text())["cost"]

    @property
    def scenario(self):
        return flightrec.read_scenario(self.out / "as-solved" if (self.out / "as-solved").is_dir() else self.out)

    def flights(self, column):
        return {row["flight"]: row[column] for row in self.scenario.flights.to_pylist()}

    def plan(self, column="departure"):
        with (self.out / "plan.csv").open() as file:
            return {
                row["flight"]: utc(datetime.fromisoformat(row[column])) for row in csv.DictReader(file) if row[column]
            }


def utc(moment):
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%MZ}"


@pytest.fixture
def solve(tmp_path):
    return lambda file, flags="", status=0, turn=40: Run(
        tmp_path, ["solve"], file, f"{flags} --turn {turn} --no-report", status
    )


@pytest.fixture
def import_bts(tmp_path):
    return lambda file, flags="": Run(tmp_path / "imported", ["import", "bts"], file, flags, 0)


def test_service_type_beats_aircraft_type(solve):
    run = solve("service-type-beats-aircraft-type/schedule.csv", "--ground C-GZZA")
    assert (set(run.flights("type").values()), run.cost, run.warnings) == ({"333", "DH4"}, 10_000, [])
    assert 'Not used: column "Type"' in run.said


def test_local_date_utc_time(solve):
    run = solve("local-date-utc-time/schedule.csv")
    assert (run.plan()["ZZ12"], run.cost, run.warnings) == ("2026-06-09T01:30Z", 0, [])


def test_title_says_local_time(solve):
    run = solve("title-says-local-time/report.csv")
    assert (run.plan()["101"], run.plan("arrival")["101"]) == ("2026-05-14T00:00Z", "2026-05-14T02:10Z")
    assert "as its title or footer says" in run.said


def test_local_times(solve):
    (warning,) = solve("local-times/us.csv", "--timezone America/Chicago").warnings
    assert "140 minutes out and 20 back" in warning
    assert warning.endswith("--timezone local")
    followed = solve("local-times/us.csv", "--timezone local")
    assert (followed.plan("arrival")["LK1"], followed.warnings) == ("2027-01-11T14:20Z", [])


def test_flown_flights_replanned(solve):
    run = solve("flown-flights-replanned/report.csv", f"{MALAYSIA} --ground 9M-ZZA")
    assert (flightrec.inspect(run.scenario).past, run.cost) == (("101", "201", "102"), 10_000)


def test_etd_ignored(solve):
    run = solve("etd-ignored/report.csv", f'{MALAYSIA} --start "2026-05-14 09:30"')
    assert run.plan() == {"102": "2026-05-14T02:50Z", "103": "2026-05-14T04:30Z", "202": "2026-05-14T04:45Z"}
    assert (run.cost, flightrec.check(run.scenario, run.out / "plan.csv").cost) == (1500, 1500)


def test_year_month_day_columns(solve):
    run = solve("year-month-day-columns/flights.csv", "--timezone local")
    assert (run.plan()["21"], run.cost, run.warnings) == ("2026-04-07T11:05Z", 0, [])


def test_days_of_operation_ignored(solve):
    assert "Choose the day with --date" in solve("days-of-operation-ignored/schedule.csv", status=2).said
    run = solve("days-of-operation-ignored/schedule.csv", "--date 2026-06-02")
    assert (run.plan(), run.cost) == ({"ZZ3": "2026-06-02T06:15Z", "ZZ4": "2026-06-02T10:30Z"}, 0)


def test_codeshare_rows_flown_twice(solve):
    run = solve("codeshare-rows-flown-twice/schedule.csv")
    assert (list(run.plan()), run.cost) == (["ZZ1", "ZZ2", "ZZ3"], 0)
    assert "YY7001 as ZZ1" in run.warnings[0]
    assert solve("codeshare-rows-flown-twice/schedule.csv", "--delay YY7002 10").plan()["ZZ2"] == "2026-03-09T10:10Z"


def test_airport_typo(solve):
    (warning,) = solve("airport-typo/flights.csv", "--timezone Europe/London --close GLA 06:00 07:00").warnings
    assert 'row 2, column origin: "GLA."' in warning
    assert 'Did you mean "GLA"' in warning


def test_formula_not_computed(solve):
    flags = "--date 2026-03-02 --delay F1 5"
    assert "row 2, column cancel_cost: cell G2" in solve("formula-not-computed/schedule.xlsx", flags, status=2).said
    assert solve("formula-not-computed/schedule.xlsx", f"{flags} --ignore-column cancel_cost").cost == 50


def test_clock_past_midnight(solve):
    assert solve("clock-past-midnight/schedule.xlsx", "--date 2026-03-02").plan("arrival")["F2"] == "2026-03-03T00:30Z"


def test_footer_of_two_cells(solve):
    run = solve("footer-of-two-cells/report.csv", MALAYSIA)
    assert (len(run.plan()), run.cost) == (5, 0)


@pytest.mark.parametrize("file", ["history.csv", "history-no-ata.csv"])
def test_tracker_cells(solve, file):
    run = solve(f"tracker-cells/{file}", "--timezone Asia/Kolkata")
    assert [run.flights(column)["ZZ1"] for column in ("origin", "tail", "type")] == ["BOM", "VT-ZZA", "A20N"]
    landed = run.flights("actual_arrival")["ZZ1"]
    assert (landed and utc(landed)) == ("2026-05-14T02:34Z" if file == "history.csv" else None)


def test_diverted_status(solve):
    run = solve("diverted-status/flights.csv", '--start "2026-03-09 09:00"')
    assert "ZZ1 was diverted, so D-AZZA may not be at PMI" in run.warnings[0]
    assert list(run.plan()) == ["ZZ3", "ZZ4", "ZZ5"]


def test_ssim_file(solve):
    run = solve("ssim-file/summer.ssim", "--date 2026-06-02")
    assert (len(run.plan()), len(set(run.flights("tail").values())), run.cost) == (4, 1, 0)
    assert run.plan()["ZZ11"] == "2026-06-02T06:00Z"
    assert "these tails are ours" in run.warnings[0]


@pytest.mark.parametrize("file", ["json-input/flights.json", "packed-csv/flights.csv.gz", "packed-csv/flights.csv.zip"])
def test_json_input_and_packed_csv(solve, file):
    run = solve(file)
    assert (len(run.plan()), run.cost, run.warnings) == (5, 0, [])


def test_metar_weather(solve):
    from flightrec.turns.weather import weather_at

    scenario = solve("metar-weather/day", turn="predicted").scenario
    met = weather_at(scenario.weather, scenario.flights["origin"], scenario.flights["departure"])
    assert met["condition"].to_pylist() == ["snow", "clear", "clear", "snow", None]
    assert [met[name][0].as_py() for name in ("temperature_c", "wind_kt", "visibility_km")] == [-0.56, 12, 1.93]


def test_bts_marketing_flights_dropped(import_bts, solve):
    run = import_bts("bts-marketing-flights-dropped/ontime.csv", "--carrier AA")
    departures = {name: utc(moment) for name, moment in run.flights("departure").items()}
    assert departures == {"AA9001-ORD": "2026-01-20T13:00Z", "AA9002-LGA": "2026-01-20T16:00Z"}
    assert solve("bts-marketing-flights-dropped/ontime.csv", "--carrier AA").scenario.flights == run.scenario.flights
    assert "--carrier: AA, UA" in solve("bts-marketing-flights-dropped/ontime.csv", status=2).said


def test_renamed_airport_dropped(import_bts):
    departures = import_bts("renamed-airport-dropped/ontime.csv").flights("departure")
    assert (len(departures), utc(departures["ZZ12-DJT"])) == (5, "2026-09-15T15:00Z")
