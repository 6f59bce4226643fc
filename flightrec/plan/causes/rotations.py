"""Where an aircraft leaves its planned rotation, and what would have gone wrong had it stayed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from flightrec.plan.causes.obstacles import Obstacles, forced_cancellation
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.causes.time_limits import NEVER, last_minute, too_late_text
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg, last_leg
from flightrec.scenario.day import Aircraft, Day, Flight


@dataclass
class Detour:
    """A run of an aircraft's planned flights that it does not fly."""

    aircraft: Aircraft
    lost: list[Flight]
    later: list[Flight]  # the rest of its planned rotation
    before: list[Leg]  # what it flies up to here
    instead: list[Leg]  # what it flies until it is back on its rotation


@dataclass
class Outlook:
    """How a rotation would have run, with each flight leaving as early as it could."""

    legs: list[Leg] = field(default_factory=list)
    late: dict[Flight, tuple[int, Reason]] = field(default_factory=dict)  # departures later than the plan's
    stuck: tuple[Flight, Reason] | None = None  # the first flight that could not be flown


def find_detours(day: Day, decisions: Decisions) -> Iterator[Detour]:
    rotations: defaultdict[str, list[Flight]] = defaultdict(list)
    for flight in day.open.values():
        if flight.tail is not None:
            rotations[flight.tail].append(flight)
    for tail, rotation in rotations.items():
        route = decisions.routes[tail]
        place = {leg.flight: index for index, leg in enumerate(route)}
        done = 0
        for kept, flights in groupby(rotation, place.__contains__):
            run = list(flights)
            if not kept:
                later = rotation[done + len(run) :]
                leaves = place[rotation[done - 1]] + 1 if done else 0
                returns = place[later[0]] if later else len(route)
                yield Detour(day.aircraft[tail], run, later, route[:leaves], route[leaves:returns])
            done += len(run)


def look_ahead(day: Day, obstacles: Obstacles, detour: Detour, departures: Mapping[str, int]) -> Outlook:
    """Fly the lost flights after all, and the later ones until the rotation runs no later than the plan."""
    aircraft = detour.aircraft
    outlook = Outlook()
    previous = last_leg(aircraft, detour.before)
    airport = previous.destination if previous else aircraft.airport
    inbound_reason = None
    for index, flight in enumerate((*detour.lost, *detour.later)):
        if flight.origin != airport:
            outlook.stuck = flight, _elsewhere(day, aircraft, airport, flight)
            break
        latest = last_minute(day, flight)
        if (lock := day.locks.get(flight.name)) and lock.departure is not None:
            latest = lock.departure
        minute = flight.departure
        reason = None
        while minute <= latest and (obstacle := obstacles.first(aircraft, previous, flight, minute)):
            minute, reason = obstacle
        if reason and previous and inbound_reason and Change("delay", previous.name) in reason.follows:
            reason = inbound_reason._replace(text=f"it would come in late on {previous.name}", indirect=True)
        if reason and minute > latest:
            outlook.stuck = flight, reason._replace(text=reason.text + _too_long(day, flight, minute))
            break
        if reason and minute > departures.get(flight.name, flight.departure):
            outlook.late[flight] = minute, reason
        elif index >= len(detour.lost):
            break
        previous = flight_leg(flight, minute)
        airport = flight.destination
        inbound_reason = reason
        outlook.legs.append(previous)
    return outlook


def _too_long(day: Day, flight: Flight, minute: int) -> str:
    if minute >= NEVER:
        return ""
    is_over_limit = minute > last_minute(day, flight)  # or else it is locked to a time
    return f", so {too_late_text(day, flight, minute)}" if is_over_limit else ", which is too long to wait"


def _elsewhere(day: Day, aircraft: Aircraft, airport: str, flight: Flight) -> Reason:
    text = f"it would be at {airport}, not at {flight.origin}"
    for other in day.flights.values():
        dropped = other.must_cancel and other.name not in day.open and other.departure < flight.departure
        if dropped and (other.tail, other.destination) == (aircraft.tail, flight.origin):
            return Reason(text, forced_cancellation(other).root, indirect=True)
    return Reason(text, f"a break in the rotation of {aircraft.tail}", indirect=True)


def as_scheduled(flights: Sequence[Flight]) -> list[Leg]:
    return [flight_leg(flight, flight.departure) for flight in flights]
