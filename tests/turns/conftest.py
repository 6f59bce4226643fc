"""An invented airline whose true turn times are known."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

import flightrec

FIRST_DAY = datetime(2025, 6, 2, tzinfo=UTC)
AIRPORT_TURNS = {"LIS": 45, "OPO": 25, "FAO": 30}
TYPE_TURNS = {"A320-214": 0, "A330-200": 20}
FOG_TURN = 15


def invent_history(days=40, tails=8):
    """Shuttles from LIS, timetabled with 20 minutes on the ground, so that nearly every turn is pressed."""
    random, rows = np.random.default_rng(1), []
    for day in range(days):
        for number in range(tails):
            kind, away = list(TYPE_TURNS)[number // 2 % 2], ("OPO", "FAO")[number % 2]
            departure = left = FIRST_DAY + timedelta(days=day, hours=6, minutes=5 * number)
            for origin, destination in [("LIS", away), (away, "LIS")] * 3:
                if left > departure:
                    fog = FOG_TURN * (origin == "OPO" and day % 3 == 0)
                    left += timedelta(minutes=AIRPORT_TURNS[origin] + TYPE_TURNS[kind] + fog + int(random.gamma(2, 4)))
                landed = left + timedelta(minutes=62)
                rows.append(
                    {
                        "flight": f"{day}-{len(rows)}",
                        "origin": origin,
                        "destination": destination,
                        "departure": departure,
                        "arrival": departure + timedelta(minutes=40),
                        "tail": f"T{number}",
                        "type": kind,
                        "actual_departure": left,
                        "actual_arrival": landed,
                    }
                )
                departure, left = departure + timedelta(minutes=60), landed
    return pa.Table.from_pylist(rows)


def invent_weather(days=40):
    starts = [FIRST_DAY + timedelta(days=day) for day in range(days)]
    return pa.Table.from_pylist(
        [
            {
                "airport": "OPO",
                "start": start,
                "end": start + timedelta(days=1),
                "condition": "clear" if day % 3 else "FG",
            }
            for day, start in enumerate(starts)
        ]
    )


@pytest.fixture(scope="session")
def history():
    return invent_history()


@pytest.fixture(scope="session")
def weather():
    return invent_weather()


@pytest.fixture(scope="session")
def model(history, weather):
    return flightrec.train(history, weather=weather, threads=1, credit="Invented")
