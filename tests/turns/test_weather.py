from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import SCHEMAS
from flightrec.turns.weather import fold_condition, weather_at


def test_each_departure_meets_the_latest_spell_that_still_lasts():
    spells = {
        "airport": ["ORD", "ORD", "ORD", "DEN"],
        "start": [120, 100, 130, 0],
        "end": [140, 200, 135, 150],
        "condition": ["rain", "clear", "snow", "fog"],
    }
    moments = {"airport": ["ORD"] * 6 + ["KDEN", "JFK"], "start": [99, 100, 130, 135, 140, 200, 149, 120]}
    weather, asked = (make_table(columns, SCHEMAS["weather"]) for columns in (spells, moments))
    met = weather_at(weather, asked["airport"], asked["start"])
    assert met["condition"].to_pylist() == [None, "clear", "snow", "rain", "clear", None, "fog", None]


def test_conditions_fold():
    texts = ("Light Snow", "-SN", "Rain, Thunderstorm", "CAVOK", "Dust", "")
    assert list(map(fold_condition, texts)) == ["snow", "snow", "thunderstorm", "clear", "dust", None]
