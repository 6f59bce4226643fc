"""Seeded, invented days of any size. Times are minutes from midnight UTC until the tables are written."""

import itertools
import math
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from numbers import Integral
from random import Random
from typing import Any, Literal, NamedTuple

from flightrec.scenario.day import unix_minute
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.generate_bookings import SoldFlight, cabin_rows, itinerary_columns
from flightrec.scenario.generate_crews import crew_tables
from flightrec.scenario.generate_network import HUBS, SPOKES, Model, block_minutes, fleet_model, local_midnight
from flightrec.scenario.scenario import Scenario

_MIDNIGHT = datetime(2026, 4, 14, tzinfo=UTC)
_START = 15 * 60  # mid-morning in the Midwest
_END = 35 * 60  # until the next day's first departures
_DAY = 24 * 60
_MOST_DAYS = 14
_FIRST_DEPARTURE = 6 * 60  # local
_LAST_DEPARTURE = 21 * 60  # local
_BANK_EVERY = 100
_BANK_LENGTH = 45
_FLIGHTS_A_HUB = 400
_FLIGHTS_A_FLEET = 200
_FLIGHTS_A_SPOKE = 10
_FLIGHTS_A_SPARE = 400
_FLIGHTS_AN_OUTAGE = 130
_FLIGHTS_A_DELAY = 80
_NETWORKS = ("hub", "point-to-point")

Row = dict[str, Any]


class _Leg(NamedTuple):
    origin: str
    destination: str
    departure: int
    arrival: int


class _Rotation(NamedTuple):
    tail: str
    model: Model
    hub: str
    legs: list[_Leg]


def generate_scenario(
    flights: int = 800,
    *,
    seed: int = 0,
    network: Literal["hub", "point-to-point"] = "hub",
    hubs: int | None = None,
    fleets: int | None = None,
    passengers: bool = False,
    crews: bool = False,
    days: int = 1,
) -> Scenario:
    """Invent a disrupted day between real US airports.

    Every other hub closes for a while, and outages and delays grow with `flights`.

    Args:
        flights: The number of open flights, from 1 up. Some past ones come on top.
        seed: From 0 up. The same arguments give the same day.
        network: A "point-to-point" day has focus cities in place of hubs.
        hubs: From 1 to 40. None is one for every 400 flights a day, within that range.
        fleets: From 1 up. None is one for every 200 flights a day.
        passengers: Whether to invent `itineraries` and `cabins` too, for the same flights. Four seats in five are
            sold, and up to a third of the passengers connect.
        crews: Whether to invent `pairings` and `crews` too, for the same flights. The pairings are legal as scheduled
            under the default rules, and each hub has reserves.
        days: From 1 to 14: how many days the flights are spread over. The disruptions are on the first.

    Returns:
        The day, with its aircraft and disruptions.

    Raises:
        InputError: `network` is unknown, or a number is not whole or is out of range.
    """
    _check_arguments(flights, seed, network, hubs, fleets, days)
    daily = math.ceil(flights / days)
    hubs = hubs or min(len(HUBS), max(1, round(daily / _FLIGHTS_A_HUB)))
    fleets = fleets or max(1, round(daily / _FLIGHTS_A_FLEET))
    random = Random(int(seed))
    airline = _Airline(random, HUBS[:hubs], min(60, max(3, daily // hubs // _FLIGHTS_A_SPOKE)), network == "hub")
    rotations = list(airline.rotations(flights, fleets, days))
    rows = _flight_rows(random, rotations)
    tables: dict[str, Any] = {
        "aircraft": _aircraft_rows(rotations, spares=math.ceil(daily / _FLIGHTS_A_SPARE)),
        "disruptions": _disruption_rows(random, rows, airline.hubs),
    }
    if passengers:  # drawn last, so that the rest of the day is the same without them
        tables["itineraries"] = itinerary_columns(random, _sold_flights(rows, rotations))
        tables["cabins"] = cabin_rows({rotation.model.name: rotation.model.seats for rotation in rotations})
    scenario = Scenario(rows, **tables, start=_moment(_START), end=_moment(_END + _DAY * (int(days) - 1)))
    if not crews:
        return scenario
    homes = {rotation.tail: rotation.hub for rotation in rotations}
    # With numbers of their own, so that they are the same with passengers and without.
    return scenario.replace(**crew_tables(Random(int(seed)), scenario._day, homes))


def _check_arguments(
    flights: object, seed: object, network: object, hubs: object, fleets: object, days: object
) -> None:
    faults = []
    if network not in _NETWORKS:
        faults.append(Fault("is no kind of network", value=network, fix='Use "hub" or "point-to-point"'))
    for name, value, least, most in (
        ("flights", flights, 1, math.inf),
        ("seed", seed, 0, math.inf),
        ("hubs", 1 if hubs is None else hubs, 1, len(HUBS)),
        ("fleets", 1 if fleets is None else fleets, 1, math.inf),
        ("days", days, 1, _MOST_DAYS),
    ):
        if not isinstance(value, Integral) or not least <= int(value) <= most:
            span = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
            faults.append(Fault(f"cannot be used for {name}", value=str(value), fix=f"Give a whole number {span}"))
    if faults:
        raise InputError(faults)


class _Airline:
    """Draws a route network, then rotations on it."""

    def __init__(self, random: Random, hubs: tuple[str, ...], spokes_a_hub: int, banked: bool) -> None:
        self.random = random
        self.hubs = hubs
        self.banked = banked
        self.block = cache(block_minutes)
        self.midnight = {airport: local_midnight(airport, _MIDNIGHT) for airport in HUBS + SPOKES}
        self.traffic = {airport: 1 / (20 + rank) for rank, airport in enumerate(HUBS + SPOKES)}
        self.spokes = {hub: self._draw_spokes(hub, spokes_a_hub if banked else spokes_a_hub // 2 + 2) for hub in hubs}

    def rotations(self, flights: int, fleets: int, days: int) -> Iterator[_Rotation]:
        """Aircraft, until they have `flights` open flights between them."""
        left = flights
        for number in itertools.count():
            # One share picks fleet and hub, so that each fleet keeps to its part of a large network.
            share = (flights - left) / flights
            model = fleet_model(int(share * fleets))
            home = int(share * len(self.hubs))
            if self.random.random() < 0.3 and home ^ 1 < len(self.hubs):
                home ^= 1
            legs = []
            for leg in self._legs(model, home, days):
                legs.append(leg)
                left -= leg.departure >= _START
                if not left:
                    break
            yield _Rotation(f"N{101 + number}ZZ", model, self.hubs[home], legs)
            if not left:
                return

    def _draw_spokes(self, hub: str, count: int) -> list[str]:
        """Busy, near airports are the likeliest to be served."""
        others = [airport for airport in HUBS + SPOKES if airport != hub and self.block(hub, airport) >= 50]
        return sorted(others, key=lambda a: self.random.expovariate(self.traffic[a] / self.block(hub, a) ** 2))[:count]

    def _legs(self, model: Model, home: int, days: int) -> Iterator[_Leg]:
        hub = self.hubs[home]
        airport = hub if self.random.random() < 0.3 else self._next_airport(model, home, hub)
        ready = 0
        for night in range(0, days * _DAY, _DAY):
            ready = max(ready, night + self.midnight[airport] + _FIRST_DEPARTURE + self.random.randrange(0, 150, 5))
            while True:
                departure = ready + self.random.choice((0, 0, 5, 5, 10, 15, 25))
                if self.banked and airport == hub:
                    departure = self._in_bank(hub, departure)
                if departure > night + self.midnight[airport] + _LAST_DEPARTURE:
                    break
                destination = self._next_airport(model, home, airport)
                arrival = departure + self.block(airport, destination)
                yield _Leg(airport, destination, departure, arrival)
                airport = destination
                ready = arrival + model.ground

    def _in_bank(self, hub: str, earliest: int) -> int:
        into_bank = (earliest - self.midnight[hub] - _FIRST_DEPARTURE) % _BANK_EVERY
        if into_bank < _BANK_LENGTH:
            return earliest
        return earliest - into_bank + _BANK_EVERY + self.random.randrange(0, _BANK_LENGTH, 5)

    def _next_airport(self, model: Model, home: int, airport: str) -> str:
        hub = self.hubs[home]
        if airport != hub and (self.banked or self.random.random() < 0.35):
            return hub
        choices = [
            a for a in dict.fromkeys(self.spokes[hub] + list(self.hubs[home ^ 1 :][:1])) if a not in (airport, hub)
        ]
        reachable = [a for a in choices if 45 <= self.block(airport, a) <= model.reach]
        choices = reachable or [min(choices, key=lambda a: self.block(airport, a))]
        return self.random.choices(choices, [self.traffic[a] for a in choices])[0]


def _flight_rows(random: Random, rotations: list[_Rotation]) -> list[Row]:
    legs = sorted(((leg, rotation) for rotation in rotations for leg in rotation.legs), key=lambda x: x[0].departure)
    return [
        {
            "flight": f"ZZ{number}",
            "origin": leg.origin,
            "destination": leg.destination,
            "departure": _moment(leg.departure),
            "arrival": _moment(leg.arrival),
            "tail": rotation.tail,
            "passengers": round(rotation.model.seats * random.triangular(0.5, 1, 0.9)),
        }
        for number, (leg, rotation) in enumerate(legs, start=101)
    ]


def _sold_flights(flights: list[Row], rotations: list[_Rotation]) -> list[SoldFlight]:
    seats = {rotation.tail: rotation.model.seats for rotation in rotations}
    return [
        SoldFlight(
            name=row["flight"],
            origin=row["origin"],
            destination=row["destination"],
            departure=unix_minute(row["departure"]),
            arrival=unix_minute(row["arrival"]),
            seats=seats[row["tail"]],
            passengers=row["passengers"],
        )
        for row in flights
    ]


def _aircraft_rows(rotations: list[_Rotation], spares: int) -> list[Row]:
    def row(tail: str, like: _Rotation, airport: str) -> Row:
        return {"tail": tail, "type": like.model.name, "seats": like.model.seats, "airport": airport}

    rows = [row(rotation.tail, rotation, rotation.legs[0].origin) for rotation in rotations]
    for number in range(spares):
        like = rotations[number * len(rotations) // spares]
        rows.append(row(f"N{101 + len(rows)}ZZ", like, like.hub))
    return rows


def _disruption_rows(random: Random, flights: list[Row], hubs: tuple[str, ...]) -> list[Row]:
    open_flights = [row for row in flights if _moment(_START) <= row["departure"] < _moment(_END)]
    tails = sorted({row["tail"] for row in open_flights})
    served = {row[end] for row in flights for end in ("origin", "destination")}

    def during(kind: str, target: str, start: int, minutes: int) -> Row:
        return {"kind": kind, "target": target, "start": _moment(start), "end": _moment(start + minutes), "value": None}

    closures = [
        during("closure", hub, _START + random.choice((90, 120, 150)), random.choice((75, 90, 105)))
        for hub in hubs[::2]
        if hub in served
    ]
    outages = [
        during("outage", tail, _START, random.choice((180, 300, 480, _END - _START)))
        for tail in random.sample(tails, math.ceil(len(open_flights) / _FLIGHTS_AN_OUTAGE))
    ]
    delays = [
        {"kind": "delay", "target": row["flight"], "start": None, "end": None, "value": random.randint(20, 140)}
        for row in random.sample(open_flights, math.ceil(len(open_flights) / _FLIGHTS_A_DELAY))
    ]
    return closures + outages + delays


def _moment(minutes: int) -> datetime:
    return _MIDNIGHT + timedelta(minutes=minutes)
