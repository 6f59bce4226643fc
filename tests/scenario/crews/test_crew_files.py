"""Where the crews' tables and settings may stand, and that days without them read as they always did."""

import csv
import json
from datetime import time, timedelta

import pyarrow.parquet
import pytest
import xlsxwriter
from typer.testing import CliRunner

import flightrec
from flightrec.batch.jobs import _digest
from flightrec.cli.main import app

NO_CREWS = {"crews": None, "pairings": None}
STAFF = "Name,Phone,Base\nCaptain One,555-0100,Somewhere\nCaptain One,555-0101,Elsewhere"
LIMITS = "report_from,legs,minutes\n00:00,1,660\n06:00,1,780"


def grid(text):
    return list(csv.reader(text.splitlines()))


def test_files_under_other_names_and_headers(folder):
    crews = "Crew ID,Rating,Domicile,Flight hours left,Duty Time Remaining\nA,A320,BOS,12.3,20:30\nB,A320,ORD,,"
    ours = "crew,type,base,flight_minutes_left,duty_minutes_left\nA,A320,BOS,738,1230\nB,A320,ORD,,"
    files = {"Crew": crews, "Crew Pairings": folder.files["pairings"], "FDP": LIMITS}
    assert folder.read(**NO_CREWS, **files) == folder.read(crews=ours, duty_limits=LIMITS)


def test_a_workbook_with_its_settings(folder):
    path = folder.path / "day.xlsx"
    sheets = {name: grid(text) for name, text in folder.files.items()}
    with xlsxwriter.Workbook(path) as book:
        for name, rows in (sheets | {"Settings": [["crew.rules", "EASA"], ["costs.reserve", 5]]}).items():
            sheet = book.add_worksheet(name.title())
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet = book.add_worksheet("Duty limits")
        sheet.write_row(0, 0, ["Report from", "Legs", "Max FDP"])
        clock = book.add_format({"num_format": "hh:mm"})
        length = book.add_format({"num_format": "[h]:mm"})
        for number, (hour, hours) in enumerate([(0, 11), (6, 13)], 1):
            sheet.write_datetime(number, 0, time(hour), clock)
            sheet.write(number, 1, 1)
            sheet.write_datetime(number, 2, timedelta(hours=hours), length)
    expected = folder.read({"crew": {"rules": "easa"}, "costs": {"reserve": 5}}, duty_limits=LIMITS)
    assert flightrec.read_scenario(path) == expected


def test_a_json_document_with_a_list_of_legs_for_each_crew(folder):
    document = {name: grid(folder.files[name]) for name in ("flights", "aircraft")}
    document["pairings"] = [
        {"crew": "A", "flights": ["ZZ1", "ZZ2"]},
        {"crew": "B", "flights": ["DH ZZ2", "ZZ3", "ZZ4"]},
    ]
    document["settings"] = {"crew": {"report": 60}}
    (folder.path / "day.json").write_text(json.dumps(document))
    assert flightrec.read_scenario(folder.path / "day.json") == folder.read({"crew": {"report": 60}}, crews=None)


def test_parquet(folder):
    scenario = folder.read(duty_limits=LIMITS)
    folder.write(**NO_CREWS)
    for name in ("crews", "pairings", "duty_limits"):
        pyarrow.parquet.write_table(getattr(scenario, name), folder.path / f"{name}.parquet")
    assert flightrec.read_scenario(folder.path) == scenario


@pytest.mark.parametrize(
    "files",
    [
        {"duty_limits": LIMITS, "crews": "crew,timezone,reported,duty_minutes_left\nA,utc,12:00,0"},
        {"pairings": "crew,flight,departure\n=A,ZZ1,13:00\n=A,ZZ4,2026-03-03 01:00", "crews": None},
        {"pairings": "crew,flight\n,ZZ1", "crews": None},
        {"pairings": None},
    ],
)
def test_a_written_scenario_reads_back_equal(folder, files):
    scenario = folder.read({"crew": {"rules": "easa", "rest_as_long_as_duty": False}, "costs": {"reserve": 0}}, **files)
    flightrec.write_scenario(scenario, folder.path / "copy")
    assert flightrec.read_scenario(folder.path / "copy") == scenario


def test_a_day_without_crews_is_written_as_before(folder):
    flightrec.write_scenario(folder.read(), copy := folder.path / "copy")
    flightrec.write_scenario(folder.read(**NO_CREWS), copy)
    assert sorted(file.name for file in copy.iterdir()) == ["aircraft.csv", "flights.csv", "scenario.toml"]
    assert not any(word in (copy / "scenario.toml").read_text() for word in ("crew", "deadhead", "reserve"))


@pytest.mark.parametrize(
    "files",
    [
        {"crews": STAFF},
        {"crew": STAFF, "crews": "\0\1\2"},
        {"crews": "crew,timezone\nA,nowhere"},
        {"pairings": "City,Twin\nBOS,ORD", "crews": STAFF},
        {"duty_limits": "Rule,Text\n1,Be rested"},
    ],
)
def test_unrelated_tables_are_passed_over(folder, files):
    plain = folder.read(**NO_CREWS)
    scenario = folder.read(**NO_CREWS | files)
    assert scenario == plain
    assert _digest(scenario) == _digest(plain)
    assert all(any(text.startswith(f"{name}.csv is not read") for text in scenario.warnings) for name in files)


def test_writing_leaves_an_unrelated_table_alone(folder):
    flightrec.write_scenario(folder.read(pairings=None, crews=STAFF), folder.path)
    assert (folder.path / "crews.csv").read_text() == STAFF


def test_crews_without_pairings_are_not_used(folder):
    assert folder.crews(pairings=None) is None
    assert "`crews` is not used, since there are no pairings" in folder.warnings(pairings=None)


def test_inspect_with_the_flags(folder):
    cells = zip(folder.files["flights"].splitlines(), ["Captain", *"AABB", ""], strict=True)
    path = folder.write(flights="\n".join(map(",".join, cells)), pairings=None)
    shown = CliRunner().invoke(app, ["inspect", str(path), "--crew-column", "Captain", "--sick", "b"])
    assert "Crews: 3, with 1 in reserve, for 4 of 5 open flights." in shown.output
    assert "at most 9:00 to 14:00, by the far117 preset. Rest is 10:00." in shown.output
    refused = CliRunner().invoke(app, ["inspect", str(path), "--crew-column", "Captain", "--sick", "C"])
    assert '--sick, column target: "C" is not a known crew' in str(refused.exception) + refused.output
