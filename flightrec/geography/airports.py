"""Airports' codes, zones and places. The tables ship with flightrec, since a data package renames and drops codes."""

import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from flightrec.geography.zones import load_zone

AIRPORTS_FILE = Path(__file__).with_name("airports.csv")
AIRFIELDS_FILE = Path(__file__).with_name("airfields.txt")  # those with no IATA code, by zone
_EARTH_RADIUS_KM = 6371
_FORMER_CODES = {"DJT": "PBI", "BSZ": "FRU", "RMO": "KIV", "NQZ": "TSE"}


class Airport(NamedTuple):
    iata: str
    zone: str
    latitude: float  # degrees, to a tenth
    longitude: float


@cache
def _lines(code_length: int) -> dict[str, str]:
    """By IATA or by ICAO code. A code's first row counts, so that adding rows changes nothing."""
    lines = AIRPORTS_FILE.read_text(encoding="ascii").splitlines()[:0:-1]
    if code_length == 3:
        return {line[:3]: line for line in lines}
    return {line[4:8]: line for line in lines if line[4] != ","}


@cache
def _airfield_zones() -> dict[str, str]:
    lines = [line.split() for line in AIRFIELDS_FILE.read_text(encoding="ascii").splitlines()]
    return {code: zone for zone, *codes in lines for code in codes}


def find_airport(code: str) -> Airport | None:
    """By its IATA or ICAO code, present or past."""
    line = _lines(len(code)).get(code) if len(code) in (3, 4) else None
    if line is None:
        return None
    iata, _, zone, latitude, longitude = line.split(",")
    return Airport(iata, zone, float(latitude), float(longitude))


def airport_code(code: str) -> str:
    """The IATA code for a known ICAO one; any other code as it is."""
    airport = find_airport(code) if len(code) == 4 else None
    return airport.iata if airport else code


def former_code(code: str) -> str:
    """The code that a renamed airport had; any other code as it is."""
    return _FORMER_CODES.get(code, code)


def zone_name(code: str) -> str | None:
    """None for a code that the tables lack."""
    if airport := find_airport(code):
        return airport.zone
    return _airfield_zones().get(code) if len(code) == 4 else None


def airport_zone(code: str, overrides: Mapping[str, str]) -> ZoneInfo | None:
    """The airport's local zone, from `overrides` or else from the tables."""
    name = overrides.get(code) or zone_name(code)
    return load_zone(name) if name else None


def distance_km(first: Airport, second: Airport) -> float:
    """Along the great circle."""
    north = math.radians(first.latitude)
    other_north = math.radians(second.latitude)
    east = math.radians(second.longitude) - math.radians(first.longitude)
    haversine = (
        math.sin((other_north - north) / 2) ** 2 + math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))
