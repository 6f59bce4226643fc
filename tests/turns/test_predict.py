import logging
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import flightrec
from flightrec.turns.lookup import resolve_turns
from flightrec.turns.model import BUNDLED


def day(name="UA1", origin="ORD", kind="A320", **more):
    flight = {"flight": name, "origin": origin, "destination": "DEN", "tail": "N1", "type": kind}
    times = {"departure": "2026-02-03T18:00Z", "arrival": "2026-02-03T20:30Z"}
    return flightrec.Scenario([flight | times | more.pop("columns", {})], **{"confidence": 50} | more)


def minutes(scenario):
    return np.array(resolve_turns(scenario).table["minutes"].to_pylist())


def test_the_bundled_model_is_small_credited_and_meets_its_targets():
    model = flightrec.TurnModel.load()
    scores = {score["predictor"].partition(" (")[0]: score for score in model.scores.to_pylist()}
    assert BUNDLED.stat().st_size < 2_000_000
    assert "Bureau of Transportation Statistics" in str(model)
    assert model.training_period[1] < model.test_period[0]
    assert scores["model at 50%"]["mae"] <= 0.92 * scores["median by carrier and airport"]["mae"]
    assert scores["model at 50%"]["mae"] <= 0.70 * scores["best fixed turn"]["mae"]
    for level in (80, 90):
        assert scores[f"model at {level}%"]["met"] == pytest.approx(level / 100, abs=0.03)


def test_confidence_lengthens_turns():
    low, middle, high = (minutes(day(confidence=level)) for level in (50, 80, 90))
    assert (low < middle).all()
    assert (middle < high).all()


def test_quantiles_that_would_cross_do_not(model, history):
    crossing = flightrec.TurnModel(replace(model._predictor, offsets={"50": 0, "80": -30, "90": -60}), model._record)
    assert crossing.predict(history, confidence=90) == crossing.predict(history, confidence=50)


def test_spellings_of_a_type_and_an_airport_get_one_turn():
    assert minutes(day(kind="737-7H4")).tolist() == minutes(day(kind="73G", origin="KORD")).tolist()
    assert (minutes(day(kind="777-200")) > minutes(day(kind="CRJ2", name="OO1"))).all()


def test_the_carrier_comes_from_the_column_the_name_or_the_type():
    southwest = minutes(day("WN12", "MDW", "73G")).tolist()
    assert minutes(day("UA12", "MDW", "73G", columns={"carrier": "WN"})).tolist() == southwest
    assert minutes(day("12", "MDW", None, aircraft=[{"tail": "N1", "type": "WN-73G"}])).tolist() == southwest
    assert minutes(day("CO12", "MDW", "73G")).tolist() != southwest


def test_the_hour_is_the_airports_own_whatever_the_scenarios_clock():
    assert sorted(minutes(day(timezone="Asia/Tokyo"))) == sorted(minutes(day()))
    assert sorted(minutes(day(airports=[{"airport": "ORD", "timezone": "Asia/Tokyo"}]))) != sorted(minutes(day()))


def test_snow_lengthens_turns_and_unknown_weather_is_named(caplog):
    spell = {"airport": "ORD", "start": "2026-02-03T00:00Z", "end": "2026-02-05T00:00Z"}
    snow, clear = (minutes(day(weather=[spell | {"condition": kind}], confidence=80)) for kind in ("snow", "clear"))
    assert (snow > clear).all()
    with caplog.at_level(logging.WARNING):
        minutes(day(weather=[spell | {"condition": "frogs", "humidity": 90}]))
    assert "'frogs', 'humidity'" in caplog.text


def test_unseen_airports_and_types_are_counted():
    assert resolve_turns(day()).fallbacks == {"airports": 0, "types": 0}
    assert resolve_turns(day(origin="QQQQQ", kind="Zeppelin")).fallbacks == {"airports": 1, "types": 1}
    assert resolve_turns(day(name="1", kind=None)).fallbacks == {"airports": 0, "types": 1}


def test_the_fallback_is_on_the_slow_side_of_known_airports():
    model = flightrec.TurnModel.load()
    airports = ["TUN", *model._predictor.features.vocabulary["airport"]]
    flights = [{"origin": code, "departure": "2026-02-03T18:00Z", "type": "A320"} for code in airports]
    unseen, *known = model.predict(flights, confidence=50).to_pylist()
    assert unseen >= np.quantile(known, 0.8)


def test_a_scenario_plans_with_its_own_model_file(model, tmp_path):
    model.save(tmp_path / "own.model")
    own = resolve_turns(day(origin="LIS", turn=str(tmp_path / "own.model")))
    assert own.fallbacks == {"airports": 0, "types": 0}
    assert own.table["minutes"].to_pylist() == pytest.approx([51] * len(own.table), abs=5)


def test_predicting_does_not_import_lightgbm():
    code = (
        "import sys, flightrec;"
        "flightrec.TurnModel.load().predict([{'origin': 'ORD', 'departure': '2026-02-03T18:00Z'}]);"
        "sys.exit('lightgbm' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
