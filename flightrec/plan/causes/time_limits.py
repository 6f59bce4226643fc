"""The flights that no aircraft can fly within `max_delay`, or before recovery ends, but that one could fly later."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple

from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.causes.reasons import Reason
from flightrec.plan.legs import last_leg
from flightrec.plan.rows import count
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import FOREVER, Aircraft, Day, Flight

NEVER = FOREVER // 2  # from here on, a minute comes of something that has no end

Setting = Literal["max_delay", "end"]


def last_minute(day: Day, flight: Flight) -> int:
    return min(flight.departure + flight.max_delay, day.end - 1)


def has_own_max_delay(day: Day, flight: Flight) -> bool:
    return day.circumstances.flights["max_delay"][flight.row].is_valid


def _exceeded(day: Day, flight: Flight, minute: int) -> list[Setting]:
    """An `end` that was not set only follows from the longest delays."""
    too_late: dict[Setting, bool] = {
        "max_delay": minute > flight.departure + flight.max_delay,
        "end": minute >= day.end and day.settings.end is not None,
    }
    return [setting for setting, is_exceeded in too_late.items() if is_exceeded]


def too_late_text(day: Day, flight: Flight, minute: int) -> str:
    """Of a flight that can leave no sooner than `minute`, which is after its last."""
    whose = "its own " if has_own_max_delay(day, flight) else ""
    limits = {
        "max_delay": f"{whose}max_delay is {flight.max_delay}",
        "end": f"the end of recovery is {clock_text(day, flight.origin, day.end)}",
    }
    exceeded = " and ".join(limits[setting] for setting in _exceeded(day, flight, minute))
    return f"it would be at least {count(minute - flight.departure, 'minute')} late, but {exceeded}"


class OutOfTime(NamedTuple):
    flight: Flight
    settings: list[Setting]  # the limits that stop it
    delay: int | None  # the least that it would take; None where only the flights that bring its aircraft are stopped
    text: str
    obstacle: Reason | None  # what holds the flight itself that long, whichever aircraft flies it


class _Reach:
    """How soon each flight could leave, were turns, crews and slots no matter. So no plan has it leave sooner."""

    def __init__(self, day: Day, obstacles: Obstacles, latest: Callable[[Flight], int]) -> None:
        self._day = day
        self._obstacles = obstacles
        self._latest = latest
        self._ready: dict[str, dict[str, int]] = {}

    def earliest(self, flight: Flight) -> int:
        if flight.type not in self._ready:
            self._ready[flight.type] = self._search({flight.type, *self._day.fliers[flight.type]})
        return self._leaves(flight, self._ready[flight.type].get(flight.origin, FOREVER))

    def allows(self, flight: Flight) -> bool:
        return self.earliest(flight) <= self._latest(flight)

    def _leaves(self, flight: Flight, ready: int) -> int:
        return self._obstacles.opening_for_any_aircraft(flight, max(ready, flight.departure), NEVER)[0]

    def _search(self, types: set[str]) -> dict[str, int]:
        """The first minute at which an aircraft of these types can be at each airport."""
        day = self._day
        flights = defaultdict(list)
        for flight in day.open.values():
            if flight.type in types:
                flights[flight.origin].append(flight)
        ferries = defaultdict(list)
        for (origin, destination), route in day.ferry_routes.items():
            ferries[origin].append((route.minutes, destination))
        waiting = sorted((_free_from(day, a), a.airport) for a in day.aircraft.values() if a.type in types)
        ready: dict[str, int] = {}
        while waiting:
            minute, airport = heapq.heappop(waiting)
            if airport in ready or minute >= NEVER:
                continue
            ready[airport] = minute
            for flight in flights[airport]:
                if flight.destination not in ready and (leaves := self._leaves(flight, minute)) <= self._latest(flight):
                    heapq.heappush(waiting, (leaves + flight.block, flight.destination))
            for minutes, destination in ferries[airport]:
                heapq.heappush(waiting, (minute + minutes, destination))
        return ready


def _free_from(day: Day, aircraft: Aircraft) -> int:
    inbound = last_leg(aircraft)
    minute = max(day.start, aircraft.available_from, inbound.arrival if inbound else day.start)
    for start, end in sorted(aircraft.outages):
        if start <= minute < end:
            minute = end
    return minute if minute < aircraft.available_until else FOREVER


class TimeLimits:
    def __init__(self, day: Day, obstacles: Obstacles) -> None:
        self._day = day
        self._obstacles = obstacles
        end = NEVER if day.settings.end is None else day.end
        self._within_limits = _Reach(day, obstacles, lambda flight: last_minute(day, flight))
        self._with_any_delay = _Reach(day, obstacles, lambda _: end - 1)
        self._with_no_limit = _Reach(day, obstacles, lambda _: NEVER - 1)

    def stop(self, flight: Flight) -> OutOfTime | None:
        """None if the flight may be possible within the limits, or if it is not possible without them either."""
        day = self._day
        if self._within_limits.allows(flight) or not self._with_no_limit.allows(flight):
            return None
        latest = last_minute(day, flight)
        minute = self._with_no_limit.earliest(flight)
        held_until, obstacle = self._obstacles.opening_for_any_aircraft(flight, flight.departure, NEVER)
        is_held = held_until > latest
        if not is_held and self._has_lost_its_aircraft(flight):
            return None
        if minute > latest:
            why = obstacle.text if obstacle and is_held else f"no aircraft is ready at {flight.origin} in time"
            text = f"{why}, so {too_late_text(day, flight, minute)}"
            settings = _exceeded(day, flight, minute)
            return OutOfTime(flight, settings, minute - flight.departure, text, obstacle if is_held else None)
        setting: Setting = "max_delay" if self._with_any_delay.allows(flight) else "end"
        limit = "within max_delay" if setting == "max_delay" else "before the end of recovery"
        text = f"no flight that could bring an aircraft to {flight.origin} in time can leave {limit}"
        return OutOfTime(flight, [setting], None, text, None)

    def _has_lost_its_aircraft(self, flight: Flight) -> bool:
        """That another could come for it much later does not make the limit its cause."""
        return flight.departure >= self._lost_from.get(flight.tail, FOREVER)

    @cached_property
    def _lost_from(self) -> dict[str | None, int]:
        """By tail: the first of its flights that no wait would let it fly."""
        lost: dict[str | None, int] = {}
        for flight in self._day.flights.values():
            if flight.tail and not flight.flown_by:
                aircraft = self._day.aircraft[flight.tail]
                gone = min([aircraft.available_until, *(start for start, end in aircraft.outages if end >= NEVER)])
                if flight.must_cancel or gone < max(flight.departure, self._day.start) + flight.block:
                    lost[flight.tail] = min(flight.departure, lost.get(flight.tail, FOREVER))
        return lost
