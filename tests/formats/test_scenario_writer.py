import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flightrec import InputError, Scenario, read_scenario, write_scenario


def scenario_named(flight="F1", tail="N1", **more):
    leg = {
        "flight": flight,
        "origin": "ORD",
        "destination": "DEN",
        "departure": "08:00",
        "arrival": "10:00",
        "tail": tail,
    }
    return Scenario([leg | {"delay_cost": 1.125}], date="2026-03-02", **more)


def test_every_table_and_setting_reads_back_equal(tmp_path):
    scenario = scenario_named(
        aircraft=[{"tail": "N1", "type": "007", "seats": 150, "available_until": "23:00Z"}],
        turns=[{"minutes": 0}],
        weather=[{"airport": "ORD", "start": "08:00", "end": "09:00", "temperature_c": -1e-07, "wind_kt": None}],
        airports=[{"airport": "DEN", "timezone": "UTC"}],
        restrictions=[{"type": "007", "origin": "DEN"}],
        ferries=[{"origin": "DEN", "destination": "ORD", "minutes": 90}],
        locks=[{"flight": "F1"}],
        announced=[{"flight": "F1", "status": "flown"}],
        start="07:00Z",
        timezone="local",
        max_swaps=0,
        costs={"late": 0.1},
    )
    scenario = scenario.disrupt("curfew", "ORD", daily_start="23:00", daily_end="00:00")
    scenario = scenario.constrain("c", delay={"F1": -2.5}, at_least=-100)
    write_scenario(scenario, tmp_path, comment="Invented.\nTwo lines.")
    assert read_scenario(tmp_path) == scenario
    assert (tmp_path / "scenario.toml").read_text().startswith("# Invented.\n# Two lines.\nformat = 1\n")


NAMES = st.text("=+-@'\",;\t\r\n aé0#", max_size=6).map(lambda text: f"{text}x")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(NAMES, NAMES)
def test_names_are_no_formulas_and_read_back_equal(tmp_path_factory, flight, tail):
    folder, scenario = tmp_path_factory.mktemp("scenario"), scenario_named(flight, tail, locks=[{"flight": flight}])
    write_scenario(scenario, folder)
    assert read_scenario(folder) == scenario
    with (folder / "flights.csv").open(newline="", encoding="utf-8") as file:
        assert not any(cell.startswith(tuple("=+-@\t\r")) for row in csv.reader(file) for cell in row)


def test_an_earlier_scenario_leaves_no_table_behind(tmp_path):
    write_scenario(scenario_named().disrupt("cancel", "F1"), tmp_path)
    write_scenario(scenario_named(), tmp_path)
    assert read_scenario(tmp_path) == scenario_named()


def test_a_table_under_another_name_is_not_overruled(tmp_path):
    (tmp_path / "Schedule.xlsx").write_text("")
    with pytest.raises(InputError, match=r"Schedule\.xlsx"):
        write_scenario(scenario_named(), tmp_path)


@pytest.mark.parametrize(
    "name", ["a\x1b[2Jb", "a\x00\x07b", "a\x9b\u2067b", "a\nb", "a_x001B_b", "_x005F_", "a_x0041_"]
)
def test_control_characters_stay_out_of_the_files_and_read_back_equal(tmp_path, name):
    scenario = scenario_named(name, name)
    write_scenario(scenario, tmp_path)
    lines = (tmp_path / "flights.csv").read_bytes().decode().split("\n")
    assert (len(lines), all(map(str.isprintable, lines))) == (3, True)
    assert read_scenario(tmp_path).flights["flight"].to_pylist() == [name]
