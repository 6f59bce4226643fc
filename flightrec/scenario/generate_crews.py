"""Invented pairings that cover each flight of an invented day, and reserves. Times are Unix minutes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC
from random import Random
from typing import Any

from flightrec.geography.airports import airport_zone
from flightrec.scenario.crews import Crew, Crews
from flightrec.scenario.day import FOREVER, Day, Flight
from flightrec.scenario.duties import CrewLeg, Roster
from flightrec.scenario.duty_presets import preset

_BUFFER = 45  # the minutes that a planned duty leaves to its limit, and a planned rest has to spare
_LONGEST_SIT = 180
_STAYING_SHARE = 0.7  # of the crews that could change aircraft at a hub
_CREWS_A_RESERVE = 12

Row = dict[str, Any]


@dataclass(eq=False)
class _Pairing:
    crew: Crew
    duties: list[list[Flight]] = field(default_factory=list)

    @property
    def last(self) -> Flight:
        return self.duties[-1][-1]


def crew_tables(random: Random, day: Day, hubs: Mapping[str, str]) -> dict[str, list[Row]]:
    """`hubs` has each tail's. The pairings are legal as scheduled, under the day's preset."""
    planner = _Planner(random, day, hubs)
    for flight in sorted(day.flights.values(), key=lambda flight: flight.departure):
        planner.cover(flight)
    crews = [{"crew": p.crew.name, "type": p.last.type, "base": p.crew.base} for p in planner.pairings]
    based = Counter((row["type"], row["base"]) for row in crews)
    standing_by = [place for place, count in sorted(based.items()) for _ in range(0, count, _CREWS_A_RESERVE)]
    crews += [{"crew": f"R{number}", "type": kind, "base": hub} for number, (kind, hub) in enumerate(standing_by, 101)]
    legs = [{"crew": p.crew.name, "flight": leg.name} for p in planner.pairings for duty in p.duties for leg in duty]
    return {"crews": crews, "pairings": legs}


class _Planner:
    """Gives each flight in turn to a crew that is on duty there, or else to a rested one, or else to a new one."""

    def __init__(self, random: Random, day: Day, hubs: Mapping[str, str]) -> None:
        rules = day.settings.crew
        usual = preset(rules.rules)
        crews = Crews({}, {}, usual.duty_limits, usual.rest, usual.rest_at_base, usual.rest_as_long_as_duty)
        self.pairings: list[_Pairing] = []
        self._random = random
        self._day = replace(day, crews=crews)
        self._hubs = hubs
        self._hub_airports = set(hubs.values())
        self._night = rules.release + max(usual.rest, usual.rest_at_base) + rules.report + _BUFFER
        self._following = {f.planned_previous: f for f in day.flights.values() if f.planned_previous}
        self._waiting: defaultdict[tuple[str, str], list[_Pairing]] = defaultdict(list)  # by airport and type

    def cover(self, flight: Flight) -> None:
        waiting = self._waiting[flight.origin, flight.type]
        if pairing := self._on_duty(flight, waiting):
            pairing.duties[-1].append(flight)
        else:
            rested = (each for each in waiting if _ground(each.last, flight) >= self._night)
            pairing = next(rested, None) or self._hire(flight)
            pairing.duties.append([flight])
        if pairing in waiting:
            waiting.remove(pairing)
        self._waiting[flight.destination, flight.type].append(pairing)

    def _on_duty(self, flight: Flight, waiting: Sequence[_Pairing]) -> _Pairing | None:
        sitting = [pairing for pairing in waiting if _ground(pairing.last, flight) <= _LONGEST_SIT]
        staying = [pairing for pairing in sitting if pairing.last is flight.planned_previous]
        if flight.origin not in self._hub_airports:
            return next((pairing for pairing in staying if self._has_time(pairing, [flight])), None)
        changing = [each for each in sitting if _ground(each.last, flight) >= self._day.settings.crew.connection]
        choices = [*staying, *changing] if self._random.random() < _STAYING_SHARE else [*changing, *staying]
        # No crew is sent out that could not bring the aircraft back.
        back = self._following.get(flight)
        trip = [flight, back] if back and _ground(flight, back) <= _LONGEST_SIT else [flight]
        return next((pairing for pairing in choices if self._has_time(pairing, trip)), None)

    def _has_time(self, pairing: _Pairing, more: Sequence[Flight]) -> bool:
        roster = Roster(self._day, pairing.crew)
        for flight in (*pairing.duties[-1], *more):
            times = (flight.departure, flight.departure + flight.block)
            if roster.add(CrewLeg(flight.name, flight.origin, flight.destination, *times, flight.tail, True), "open"):
                return False
        return (roster.duties[-1].minutes_left or 0) >= _BUFFER

    def _hire(self, flight: Flight) -> _Pairing:
        assert flight.tail
        crew = Crew(
            name=f"C{101 + len(self.pairings)}",
            types=frozenset([flight.type]),
            base=self._hubs[flight.tail],
            clock=airport_zone(flight.origin, {}) or UTC,
            first_airport=flight.origin,
            airport=flight.origin,
            end_airport=flight.origin,
            available_from=-FOREVER,
            available_until=FOREVER,
            flight_minutes_left=FOREVER,
            duty_minutes_left=FOREVER,
            is_reserve=False,
        )
        self.pairings.append(_Pairing(crew))
        return self.pairings[-1]


def _ground(first: Flight, second: Flight) -> int:
    return second.departure - first.departure - first.block
