import pytest

from flightrec import Scenario

FLIGHT = {"flight": "1", "origin": "ORD", "destination": "MSP", "departure": "08:00", "arrival": "09:30", "tail": "N1"}


def weather(rows, **settings):
    return Scenario([FLIGHT], date="2026-01-12", weather=rows, **settings).weather.to_pylist()


@pytest.mark.parametrize(
    ("report", "condition"),
    [
        ("-SHRASN", "snow"),
        ("+TSRA BR", "thunderstorm"),
        ("BCFG", "fog"),
        ("FZFG", "fog"),
        ("-FZDZ", "snow"),
        ("VCSH", "rain"),
        ("HZ", "clear"),
        ("M", "clear"),
        ("KORD 121351Z 27012KT 2SM -SN BR OVC008 M03/M05 A2992 RMK AO2 TSNO", "snow"),
        ("KORD 121351Z 27012KT 10SM FEW250 M03/M05 A2992 RMK AO2 SNE20", "clear"),
        ("LIGHT RAIN", "LIGHT RAIN"),
    ],
)
def test_the_condition_of_an_observation(report, condition):
    assert weather([{"station": "KORD", "valid": "2026-01-12 13:51", "wxcodes": report}])[0]["condition"] == condition


def test_each_holds_until_its_stations_next_and_metar_times_are_utc():
    rows = [
        {
            "station_id": station,
            "observation_time": f"2026-01-12 {time}",
            "temp_c": degrees,
            "visibility_statute_mi": "10+",
            "latitude": 42,
        }
        for station, time, degrees in [("KORD", "15:51", "M"), ("KMSP", "14:00", "-9"), ("KORD", "13:51", "-3")]
    ]
    found = weather(rows, timezone="America/Chicago")
    assert [f"{row['airport']} {row['start']:%H:%M} {row['end']:%H:%M}" for row in found] == [
        "ORD 15:51 17:51",
        "MSP 14:00 15:00",
        "ORD 13:51 15:51",
    ]
    assert [list(row.values())[4:] for row in found] == [[None, 16.09], [-9, 16.09], [-3, 16.09]]


@pytest.mark.parametrize(
    "when", [{"time": "2026-01-12 07:00"}, {"date": "2026-01-12", "time": "07:00"}, {"start": "07:00"}]
)
def test_other_observations_are_on_the_scenarios_clock(when):
    (row,) = weather([{"airport": "ORD", "condition": "snow", **when}], timezone="America/Chicago")
    assert (f"{row['start']:%d %H:%M}", row["condition"]) == ("12 13:00", "snow")


def test_a_station_that_is_mistyped_is_told():
    scenario = Scenario([FLIGHT], date="2026-01-12", weather=[{"station": "KORD.", "valid": "2026-01-12 07:00"}])
    assert 'row 2, column station: "KORD." is no airport of the flights. Did you mean "ORD"' in scenario.warnings[0]
