"""A scenario as the baselines see it. Times are minutes from the start of recovery."""

import itertools
from collections import Counter
from datetime import datetime
from functools import cache

import numpy as np
import pyarrow as pa

from flightrec import Scenario
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.schema import PLAN
from flightrec.turns.lookup import resolve_turns

LONG_AGO = -(10**6)
NOBODY = -1

Route = list[tuple[int, int]]  # each leg's flight and departure


class Unsupported(Exception):
    """The scenario uses a lever that this baseline does not model."""


def refuse_levers(day: Day, **further: object) -> None:
    flights = day.open.values()
    aircraft = day.aircraft.values()
    longest = max((flight.block for flight in flights), default=0)
    cabins = {(one.type, one.seats) for one in aircraft}
    levers = further | {
        "families": any(len(types) > 1 for types in day.fliers.values()),
        "maintenance": any(one.maintenance for one in aircraft),
        "parking limits": day.parking_limits,
        "restrictions": day.restrictions or any(one.range < longest for one in aircraft),
        "spill": len(cabins) > len({one.type for one in aircraft}) and any(f.passengers for f in flights),
        "through flights": any(flight.through_from for flight in flights),
        "ferries": day.ferry_routes,
        "locks": day.locks,
        "change costs": day.announced and day.settings.costs.change,
        "late costs": day.settings.costs.late,
        "side constraints": day.constraints,
    }
    if used := [name.replace("_", " ") for name, present in levers.items() if present]:
        raise Unsupported(", ".join(used))


class Problem:
    """Flights and aircraft are numbered in the day's order. A station is one type at one airport."""

    def __init__(self, scenario: Scenario) -> None:
        self.day = day = scenario._day
        refuse_levers(day)
        self.flights = flights = list(day.open.values())
        self.aircraft = aircraft = list(day.aircraft.values())
        stations: dict[tuple[str, str], int] = {}

        def station(fleet: str, airport: str) -> int:
            return stations.setdefault((fleet, airport), len(stations))

        tails = {one.tail: number for number, one in enumerate(aircraft)}
        self.origin = _whole([station(f.type, f.origin) for f in flights])
        self.destination = _whole([station(f.type, f.destination) for f in flights])
        self.scheduled = _whole([f.departure - day.start for f in flights])
        self.earliest = _whole([max(0, f.departure + f.held - day.start) for f in flights])
        self.latest = _whole([min(f.departure + f.max_delay, day.end - 1) - day.start for f in flights])
        self.block = _whole([f.block for f in flights])
        self.owner = _whole([tails[f.tail] if f.tail else NOBODY for f in flights])
        self.delay_cost = np.array([f.delay_cost for f in flights], float)
        self.cancel_cost = np.array([f.cancel_cost for f in flights], float)
        self.swap_cost = np.array([f.swap_cost for f in flights], float)

        self.first_station = _whole([station(one.type, one.airport) for one in aircraft])
        self.end_station = _whole([station(one.type, one.end_airport) for one in aircraft])
        self.landed = _whole([one.past[-1].landed - day.start if one.past else LONG_AGO for one in aircraft])
        self.needed = np.bincount(self.end_station, minlength=len(stations))
        self._find_planned_connections()
        self._fill_turns(resolve_turns(scenario).table)

    def _find_planned_connections(self) -> None:
        """`follower` is the flight that may leave `ground` minutes after this one lands, whatever its turn."""
        after: dict[Flight, int] = {}
        self.ground = np.zeros(len(self.flights), np.int64)
        for number, flight in enumerate(self.flights):
            if self.day.settings.trust_schedule and (before := flight.planned_previous):
                self.ground[number] = max(0, flight.departure - before.departure - before.block)
                if before.destination == flight.origin:
                    after[before] = number

        def follower(flight: Flight, fleet: str) -> int:
            return after[flight] if flight in after and self.flights[after[flight]].type == fleet else NOBODY

        self.follower = _whole([follower(flight, flight.type) for flight in self.flights])
        self.first_follower = _whole([follower(a.past[-1], a.type) if a.past else NOBODY for a in self.aircraft])

    def _fill_turns(self, table: pa.Table) -> None:
        """`turn` and `may_leave` have a row for each flight and a column for each minute from its earliest."""
        day = self.day
        keys = zip(*(table[name].to_pylist() for name in ("flight", "airport", "type", "hour")), strict=True)
        minutes = dict(zip(keys, table["minutes"].to_pylist(), strict=True))

        @cache
        def hours(airport: str) -> np.ndarray:
            # Every clock changes its hour on a quarter of UTC's.
            quarters = range(day.start // 15, day.end // 15 + 1)
            clock = [datetime.fromtimestamp(quarter * 900, day.clocks[airport]).hour for quarter in quarters]
            return np.repeat(clock, 15)[day.start % 15 :]

        width = int((self.latest - self.earliest).max(initial=0)) + 1
        self.turn = np.zeros((len(self.flights), width), np.int64)
        self.may_leave = np.zeros(self.turn.shape, bool)
        for number, flight in enumerate(self.flights):
            times = np.arange(self.earliest[number], self.latest[number] + 1)
            if flight.must_cancel or not len(times):
                continue
            hour_of = hours(flight.origin)[times]
            for hour in set(hour_of.tolist()):
                matches = itertools.product(*((v, None) for v in (flight.name, flight.origin, flight.type, hour)))
                self.turn[number, : len(times)][hour_of == hour] = next(minutes[k] for k in matches if k in minutes)
            allowed = np.ones(len(times), bool)
            for airport, moments in ((flight.origin, times), (flight.destination, times + flight.block)):
                for closes, opens in day.closures.get(airport, ()):
                    allowed &= (moments < closes - day.start) | (moments >= opens - day.start)
            self.may_leave[number, : len(times)] = allowed

    def groundings(self, aircraft: int) -> list[tuple[int, int]]:
        """The intervals in which it may not be in the air."""
        one = self.aircraft[aircraft]
        start = self.day.start
        spans = [(start + LONG_AGO, one.available_from), (one.available_until, one.available_until - LONG_AGO)]
        return [(begin - start, end - start) for begin, end in spans + one.outages if end > start]

    def last_station(self, aircraft: int, route: Route) -> int:
        return int(self.destination[route[-1][0]] if route else self.first_station[aircraft])

    def swaps(self, aircraft: int, route: Route) -> list[int]:
        return [flight for flight, _ in route if self.owner[flight] not in (aircraft, NOBODY)]

    def route_cost(self, aircraft: int, route: Route) -> float:
        delay = sum(self.delay_cost[flight] * (departure - self.scheduled[flight]) for flight, departure in route)
        away = self.last_station(aircraft, route) != self.end_station[aircraft]
        swap = sum(self.swap_cost[flight] for flight in self.swaps(aircraft, route))
        return float(delay + swap + away * self.day.settings.costs.position)

    def cost(self, routes: dict[int, Route]) -> float:
        """Of a route for every aircraft."""
        flown = [flight for route in routes.values() for flight, _ in route]
        short = Counter(self.end_station.tolist()) - Counter(self.last_station(*pair) for pair in routes.items())
        unflown = np.delete(self.cancel_cost, flown).sum() + short.total() * self.day.settings.costs.imbalance
        return float(unflown + sum(self.route_cost(*pair) for pair in routes.items()))

    def plan(self, routes: dict[int, Route]) -> pa.Table:
        legs = {
            self.flights[flight].name: (self.aircraft[aircraft].tail, departure + self.day.start)
            for aircraft, route in routes.items()
            for flight, departure in route
        }
        return plan_table(self.day, legs)


def plan_table(day: Day, legs: dict[str, tuple[str, int]]) -> pa.Table:
    """From each flown flight's tail and departure, in Unix minutes. The other open flights are cancelled."""
    rows = []
    for name, flight in day.open.items():
        row: dict[str, object] = {"flight": name, "status": "cancelled", "planned_tail": flight.tail}
        row |= {"origin": flight.origin, "destination": flight.destination}
        if name in legs:
            tail, departure = legs[name]
            row |= {"status": "flown", "tail": tail, "delay": departure - flight.departure}
            row |= {"departure": 60 * departure, "arrival": 60 * (departure + flight.block)}
        rows.append(row)
    return pa.Table.from_pylist(rows, PLAN)


def _whole(values: list[int]) -> np.ndarray:
    return np.array(values, np.int64)
