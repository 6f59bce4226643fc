import hashlib

import pytest

from flightrec.geography import airports
from flightrec.geography.airports import airport_code, airport_zone, distance_km, find_airport
from flightrec.geography.zones import load_zone

ZONES = {
    "PBI": "America/New_York",
    "DJT": "America/New_York",
    "ISN": "America/Chicago",
    "PFN": "America/Chicago",
    "FRU": "Asia/Bishkek",
    "BSZ": "Asia/Bishkek",
    "KIV": "Europe/Chisinau",
    "SXF": "Europe/Berlin",
    "TSE": "Asia/Almaty",
    "EGLM": "Europe/London",  # an airfield with no IATA code
}


def test_renamed_and_retired_codes_keep_their_zones():
    assert {code: airport_zone(code, {}).key for code in ZONES} == ZONES
    assert list(map(airport_code, ["KPBI", "KDJT", "KISN", "EGLM", "QQQQ"])) == ["PBI", "PBI", "ISN", "EGLM", "QQQQ"]
    assert airport_zone("QQQQ", {}) is None


def test_rows_are_only_ever_added():
    first_rows = airports.AIRPORTS_FILE.read_text().splitlines()[:8451]
    assert hashlib.sha256("".join(first_rows).encode()).hexdigest()[:16] == "91bec4246c3a07a7"


def test_every_zone_of_the_tables_loads():
    names = {line.split(",")[2] for line in airports._lines(3).values()} | set(airports._airfield_zones().values())
    assert {load_zone(name).key for name in names} == names


def test_distance():
    assert distance_km(find_airport("LHR"), find_airport("KJFK")) == pytest.approx(5540, abs=20)
