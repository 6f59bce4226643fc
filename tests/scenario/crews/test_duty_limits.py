"""The presets, and an airline's own table of duty limits."""

import csv
from datetime import time, timedelta
from pathlib import Path

import pytest

from flightrec.scenario.day import FOREVER
from flightrec.scenario.duty_presets import preset

PUBLISHED = Path(__file__).parents[4] / "shared/data/duty-limits"
LIMITS = [(0, 1, 660, 480), (360, 1, 780, 540), (360, 3, 750, 540), (1020, 1, 660, 480)]


@pytest.mark.skipif(not PUBLISHED.is_dir(), reason="the published tables are not here")
@pytest.mark.parametrize("rules", ["far117", "easa"])
def test_a_preset_has_the_published_figures(rules):
    rows = list(csv.reader((PUBLISHED / f"{rules}.csv").read_text().splitlines()))[1:]
    assert preset(rules).duty_limits == [
        (int(report[:2]) * 60 + int(report[3:]), int(legs), int(minutes), int(flying or FOREVER))
        for report, legs, minutes, flying in rows
    ]


def test_some_figures_of_the_presets():
    assert {(420, 1, 840, 540), (420, 7, 690, 540), (1380, 4, 540, 480)} <= set(preset("far117").duty_limits)
    assert {(360, 1, 780, FOREVER), (360, 10, 540, FOREVER), (345, 9, 555, FOREVER)} <= set(preset("easa").duty_limits)


@pytest.mark.parametrize(
    "table",
    [
        "report_from,legs,minutes,flight_minutes|17:00,1,660,480|06:00,3,750,540|00:00,1,660,480|06:00,1,780,540",
        "Report Time,Sectors,Max FDP,Flight Time|0600,1,13:00,9:00|0600,3,12:30,9:00|1700,1,11:00,8:00",
        "Report,Legs,FDP,Max Block|0,1,11h,0800|600,1,13h,0900|600,3,12h30,0900|1700,1,11h,0800",
        "Start of FDP,Sectors,FDP (hours),Flight hours|0600-1659,1-2,13,9|0600-1659,3+,12.5,9|17:00–05:59,1,11,8",
        "report_from,legs,minutes,flight_minutes|0,1,660,480|0.25,1,780,540|0.25,3 or more,750,540|0.708333,1,660,480",
    ],
)
def test_ways_to_write_the_table(folder, table):
    scenario = folder.read(duty_limits=table.replace("|", "\n"))
    assert scenario._day.crews.duty_limits == LIMITS
    assert not scenario.warnings


def test_times_and_durations_from_memory(folder):
    rows = [{"report_from": time(6), "legs": 1, "minutes": timedelta(hours=13)}]
    assert folder.crews({"duty_limits": rows}).duty_limits == [(0, 1, 780, FOREVER), (360, 1, 780, FOREVER)]


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("06:00,1,13|0600,1,12", 'row 3, column report_from: "06:00" is a duplicate of row 2'),
        ("00:00,1,13|06:00,2,12|06:00,3,11", 'row 3, column report_from: "06:00" has no row for a duty of one leg'),
        ("0,1,11|6,1,13", 'row 3, column report_from: "6" may be an hour or a minute. Write it like 06:00'),
        ("0600-1159,1,13|1300-0559,1,12", '"0600-1159" ends where no other row starts'),
        ("06:00,1,12.30", '"12.30" may be hours and minutes, or hours and a fraction'),
        ("06:00Z,1,12", '"06:00Z" is not a time of day'),
        ("06:00,0,12", 'column legs: "0" is less than 1'),
        ("06:00,1,", "column FDP (h): is blank"),
    ],
)
def test_faults(folder, rows, fault):
    [found] = folder.faults(duty_limits="report_from,legs,FDP (h)\n" + rows.replace("|", "\n"))
    assert fault in found


@pytest.mark.parametrize("limit", [13, 1300])
def test_hours_that_are_read_as_minutes_are_named(folder, limit):
    warnings = folder.warnings(duty_limits=f"report_from,legs,minutes\n00:00,1,{limit}")
    assert f'row 2, column minutes: "{limit}" is read as minutes' in warnings
