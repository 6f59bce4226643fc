"""Where an aircraft leaves its planned rotation, and what would have gone wrong had it stayed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.obstacles import Obstacles, diversion, forced_cancellation
from flightrec.plan.causes.reasons import Change, Reason, in_turn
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
    baseline: Baseline  # which says what is planned


@dataclass
class Outlook:
    """How a rotation would have run, with each flight leaving as early as it could."""

    legs: list[Leg] = field(default_factory=list)
    late: dict[Flight, tuple[int, Reason]] = field(default_factory=dict)  # departures later than the plan's
    stuck: tuple[Flight, Reason] | None = None  # the first flight that could not be flown


def find_detours(day: Day, decisions: Decisions, baseline: Baseline) -> Iterator[Detour]:
    for tail, rotation in baseline.rotations.items():
        route = decisions.routes[tail]
        place = {leg.flight: index for index, leg in enumerate(route)}
        done = 0
        for kept, flights in groupby(rotation, place.__contains__):
            run = list(flights)
            if not kept:
                later = rotation[done + len(run) :]
                leaves = place[rotation[done - 1]] + 1 if done else 0
                returns = place[later[0]] if later else len(route)
                yield Detour(day.aircraft[tail], run, later, route[:leaves], route[leaves:returns], baseline)
            done += len(run)


def look_ahead(day: Day, obstacles: Obstacles, detour: Detour, departures: Mapping[str, int]) -> Outlook:
    """Fly the lost flights after all, and the later ones until the rotation runs no later than the plan."""
    aircraft = detour.aircraft
    baseline = detour.baseline
    outlook = Outlook()
    previous = last_leg(aircraft, detour.before)
    airport = previous.destination if previous else aircraft.airport
    inbound_reason = None
    for index, flight in enumerate((*detour.lost, *detour.later)):
        if flight.origin != airport:
            if (ferry := baseline.ferry(aircraft.tail, airport, flight.origin)) is None:
                outlook.stuck = flight, _elsewhere(day, detour, airport, flight)
                break
            minute, reason = obstacles.opening(aircraft, previous, ferry, NEVER)
            inbound_reason = reason and _knock_on(reason, previous, inbound_reason)
            if inbound_reason and minute >= NEVER:
                outlook.stuck = flight, inbound_reason
                break
            previous = flight_leg(ferry, minute)
        latest = last_minute(day, flight)
        if (lock := day.locks.get(flight.name)) and lock.departure is not None:
            latest = lock.departure
        minute = max(flight.departure, min(baseline.departure(flight), latest))
        reason = None
        while minute <= latest and (obstacle := obstacles.first(aircraft, previous, flight, minute)):
            minute, reason = obstacle
        if reason:
            reason = _knock_on(reason, previous, inbound_reason)
            if baseline.is_announced and (news := obstacles.at_baseline(aircraft, previous, flight)):
                reason = in_turn(_knock_on(news, previous, inbound_reason), reason)
        if reason and minute > latest:
            outlook.stuck = flight, reason._replace(text=reason.text + _too_long(day, flight, minute))
            break
        if reason and minute > departures.get(flight.name, baseline.departure(flight)):
            outlook.late[flight] = minute, reason
        elif index >= len(detour.lost):
            break
        previous = flight_leg(flight, minute)
        airport = flight.destination
        inbound_reason = reason
        outlook.legs.append(previous)
    return outlook


def _knock_on(reason: Reason, previous: Leg | None, inbound_reason: Reason | None) -> Reason:
    """The plan has no such delay to follow, so the inbound's own reason is carried on."""
    if previous and inbound_reason and Change("delay", previous.name) in reason.follows:
        return inbound_reason._replace(text=f"it would come in late on {previous.name}", indirect=True)
    return reason


def _too_long(day: Day, flight: Flight, minute: int) -> str:
    if minute >= NEVER:
        return ""
    is_over_limit = minute > last_minute(day, flight)  # or else it is locked to a time
    return f", so {too_late_text(day, flight, minute)}" if is_over_limit else ", which is too long to wait"


def _elsewhere(day: Day, detour: Detour, airport: str, flight: Flight) -> Reason:
    tail = detour.aircraft.tail
    is_announced = detour.baseline.is_announced
    text = f"it would be at {airport}, not at {flight.origin}"
    if (inbound := last_leg(detour.aircraft, detour.before)) and inbound.flight and inbound.flight.bound_for:
        return Reason(text, diversion(day, inbound.flight).root, indirect=True)
    for other in day.dropped:
        # The announced tail of a flight that is not open is not known.
        was_to_bring_it = other.origin == airport if is_announced else other.tail == tail
        if was_to_bring_it and other.destination == flight.origin and other.departure < flight.departure:
            return Reason(text, forced_cancellation(other).root, indirect=True)
    return Reason(text, f"a break in the rotation of {tail}", indirect=True)
