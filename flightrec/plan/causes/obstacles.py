"""What keeps an aircraft from flying a flight at a given minute, the rest of the plan being as it is."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.causes.stands import Stands, parking_root
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg, past_leg
from flightrec.plan.notice import change_needing_notice
from flightrec.plan.route import route_violations
from flightrec.plan.rows import count
from flightrec.plan.stays import Stay
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.clocks import clock_text, until
from flightrec.scenario.day import FOREVER, Aircraft, Day, Flight, Slot

Obstacle = tuple[int, Reason]  # the next minute that is worth trying, and why this one fails
Opening = tuple[int, Reason | None]  # a flight's first minute, crews apart, and why it is no sooner

_COUNTED = {"departure_limit": "departure", "arrival_limit": "arrival", "movement_limit": "movement"}
_SHORTEST_CLOCK_STEP = 15  # every zone's hours begin on a quarter of an hour


def slot_users(day: Day, decisions: Decisions) -> dict[Slot, set[str]]:
    """The legs, past ones included, that count against each period of each airport limit."""
    if not day.slots:
        return {}
    moves: defaultdict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for leg in chain(map(past_leg, day.past), *decisions.routes.values()):
        for kind, airport, minute in _movements(leg.origin, leg.departure, leg.destination, leg.arrival):
            moves[kind, airport].append((minute, leg.name))
    for times in moves.values():
        times.sort()
    users = {}
    for slot in day.slots:
        times = moves[slot.kind, slot.airport]
        users[slot] = {name for _, name in times[bisect_left(times, (slot.start,)) : bisect_left(times, (slot.end,))]}
    return users


def _movements(origin: str, departure: int, destination: str, arrival: int) -> Iterator[tuple[str, str, int]]:
    yield from (("departure_limit", origin, departure), ("movement_limit", origin, departure))
    yield from (("arrival_limit", destination, arrival), ("movement_limit", destination, arrival))


def forced_cancellation(flight: Flight) -> Reason:
    return Reason("a disruption cancels it", f"the cancellation of {flight.name}")


def diversion(day: Day, flight: Flight) -> Reason:
    lands = clock_text(day, flight.destination, flight.landed)
    text = f"{flight.name} was diverted, to land at {flight.destination} at {lands}"
    return Reason(text, f"the diversion of {flight.name}")


def _hold(flight: Flight) -> str:
    return f"the {flight.held}-minute hold on {flight.name}"


class Obstacles:
    def __init__(self, day: Day, decisions: Decisions, turns: TurnTimes, baseline: Baseline | None = None) -> None:
        self.baseline = baseline or Baseline(day)
        self._day = day
        self._turns = turns
        self.stands = Stands(day, decisions.routes)
        self._full: defaultdict[tuple[str, str], list[tuple[Slot, set[str]]]] = defaultdict(list)
        for slot, users in slot_users(day, decisions).items():
            if len(users) >= slot.limit:
                self._full[slot.kind, slot.airport].append((slot, users))
        self._announced_users: dict[Slot, set[str]] = {}
        if self.baseline.is_announced and self._full:
            routes = {tail: self.baseline.legs(rotation) for tail, rotation in self.baseline.rotations.items()}
            self._announced_users = slot_users(day, Decisions(routes))

    def first(self, aircraft: Aircraft, previous: Leg | None, flight: Flight, minute: int) -> Obstacle | None:
        """Disruptions come before knock-on effects, which would only lead back to one."""
        found = chain(
            self._lock(aircraft, flight, minute),
            self._of_flight(flight, minute),
            self._of_aircraft(aircraft, flight, minute),
            self._closures(flight, minute),
            self.notice(aircraft, flight, minute),
            self._turn(aircraft, previous, flight, minute) if previous else (),
            self._limits(flight, minute) if self._full else (),
            self._parking(aircraft, flight, minute),
        )
        return next(found, None)

    def opening(self, aircraft: Aircraft, previous: Leg | None, flight: Flight, latest: int) -> Opening:
        """The search ends at `latest`."""
        found: Opening = self.baseline.departure(flight), None
        while found[0] < latest and (obstacle := self.first(aircraft, previous, flight, found[0])):
            found = obstacle
        return found

    def opening_for_any_aircraft(self, flight: Flight, minute: int, latest: int) -> Opening:
        """From `minute` on. The search ends once it is past `latest`."""
        found: Opening = minute, None
        while found[0] <= latest and (obstacle := self.for_any_aircraft(flight, found[0])):
            found = obstacle
        return found

    def for_any_aircraft(self, flight: Flight, minute: int) -> Obstacle | None:
        """What no other choice of aircraft, nor any change to other flights, gets round."""
        return next(chain(self._of_flight(flight, minute), self._closures(flight, minute)), None)

    def at_baseline(self, aircraft: Aircraft, previous: Leg | None, flight: Flight) -> Reason | None:
        """What forbids the baseline's minute, or the start of recovery if that minute is past."""
        obstacle = self.first(aircraft, previous, flight, self._due(flight))
        return obstacle[1] if obstacle else None

    def at_baseline_for_any_aircraft(self, flight: Flight) -> Reason | None:
        obstacle = self.for_any_aircraft(flight, self._due(flight))
        return obstacle[1] if obstacle else None

    def _due(self, flight: Flight) -> int:
        return max(self.baseline.departure(flight), self._day.start)

    def notice(self, aircraft: Aircraft, flight: Flight, minute: int) -> Iterator[Obstacle]:
        day = self._day
        if day.start <= minute < day.notice_ends and (
            change := change_needing_notice(day, aircraft.tail, flight_leg(flight, minute))
        ):
            text = f"it is {change}, and the notice runs {until(self._day, flight.origin, day.notice_ends)}"
            yield day.notice_ends, Reason(text, f"the notice of {count(day.settings.notice, 'minute')}")

    def _lock(self, aircraft: Aircraft, flight: Flight, minute: int) -> Iterator[Obstacle]:
        if lock := self._day.locks.get(flight.name):
            root = f"the lock on {flight.name}"
            if lock.tail not in (None, aircraft.tail):
                yield FOREVER, Reason(f"it is locked to {lock.tail}", root)
            if lock.departure is not None and minute < lock.departure:
                time = clock_text(self._day, flight.origin, lock.departure)
                yield lock.departure, Reason(f"it is locked to leave at {time}", root)

    def _of_flight(self, flight: Flight, minute: int) -> Iterator[Obstacle]:
        if flight.must_cancel:
            yield FOREVER, forced_cancellation(flight)
        if flight.held and minute < flight.departure + flight.held:
            text = f"a disruption holds it for {count(flight.held, 'minute')}"
            yield flight.departure + flight.held, Reason(text, _hold(flight))
        if (diverted := flight.recovers) and minute < max(diverted.landed, self._day.start):
            yield max(diverted.landed, self._day.start), diversion(self._day, diverted)
        if minute < self._day.start:
            yield self._day.start, Reason("it had not left when recovery began", "flights overdue at the start")

    def _of_aircraft(self, aircraft: Aircraft, flight: Flight, minute: int) -> Iterator[Obstacle]:
        tail = aircraft.tail
        if self._day.restrictions:
            broken = route_violations(self._day, self._turns, aircraft, [flight_leg(flight, minute)])
            if any(violation.rule == "restriction" for violation in broken):
                yield FOREVER, Reason(f"a restriction bars {tail} from it", f"a restriction on {tail}")
        if flight.block > aircraft.range:
            yield FOREVER, Reason(f"it is beyond the range of {tail}", f"the range of {tail}")
        for start, end in aircraft.outages:
            if minute < end and start < minute + flight.block:
                since = f"from {clock_text(self._day, flight.origin, start)} " if start > minute else ""
                text = f"{tail} is out of service {since}{until(self._day, flight.origin, end)}"
                yield end, Reason(text, f"the outage of {tail}")
        if minute < aircraft.available_from:
            text = f"{tail} is not available {until(self._day, flight.origin, aircraft.available_from)}"
            yield aircraft.available_from, Reason(text, f"the availability of {tail}")
        if minute + flight.block > aircraft.available_until:
            text = f"{tail} is only available {until(self._day, flight.destination, aircraft.available_until)}"
            yield FOREVER, Reason(text, f"the availability of {tail}")

    def _closures(self, flight: Flight, minute: int) -> Iterator[Obstacle]:
        for role, airport, after in (("", flight.origin, 0), ("its destination ", flight.destination, flight.block)):
            for start, end in self._day.closures.get(airport, ()):
                if start <= minute + after < end:
                    text = f"{role}{airport} is closed {until(self._day, airport, end)}"
                    yield end - after, Reason(text, f"the closure of {airport}")

    def _limits(self, flight: Flight, minute: int) -> Iterator[Obstacle]:
        for kind, airport, moment in _movements(flight.origin, minute, flight.destination, minute + flight.block):
            for slot, users in self._full.get((kind, airport), ()):
                if slot.start <= moment < slot.end and len(users) - (flight.name in users) >= slot.limit:
                    text = f"no {_COUNTED[kind]} slot is free at {airport} just before"
                    text = f"{text} {clock_text(self._day, airport, slot.end)}"
                    limit = "reopening_rate" if slot.is_reopening else f"{_COUNTED[kind]} limit"
                    reason = Reason(text, f"the {limit} at {airport}", indirect=slot.is_reopening)
                    if newcomers := self._newcomers(slot, users, flight):
                        reason = Reason(text, follows=newcomers)
                    yield slot.end - (moment - minute), reason

    def vacated(self, leg: Leg) -> Iterator[Reason]:
        """For a leg that takes a slot which the announced plan gave to another."""
        for kind, airport, _ in _movements(leg.origin, leg.departure, leg.destination, leg.arrival):
            for slot, users in self._full.get((kind, airport), ()):
                announced = self._announced_users.get(slot, set())
                for name in sorted(announced - users) if leg.name in users - announced else ():
                    text = f"{name} gives up its {_COUNTED[kind]} slot at {airport}"
                    yield Reason(text, follows=(Change("delay", name), Change("move", name)))

    def _newcomers(self, slot: Slot, users: set[str], flight: Flight) -> tuple[Change, ...]:
        """Those that take the flight's place, if the announced plan gave it one within the limit."""
        announced = self._announced_users.get(slot, set())
        had_place = flight.name in announced and len(announced) <= slot.limit
        return tuple(Change("delay", name) for name in sorted(users - announced)) if had_place else ()

    def _parking(self, aircraft: Aircraft, flight: Flight, minute: int) -> Iterator[Obstacle]:
        airport = flight.destination
        lands = minute + flight.block
        crowding = self.stands.crowding(Stay(aircraft.tail, airport, lands, FOREVER, flight.name), [flight.name])
        if crowding and crowding.start == lands:
            text = f"no stand is free at {airport} {until(self._day, airport, crowding.end)}"
            yield crowding.end - flight.block, Reason(text, parking_root(airport))

    def _turn(self, aircraft: Aircraft, previous: Leg, flight: Flight, minute: int) -> Iterator[Obstacle]:
        cap = self._turns.cap(previous.flight, flight)
        if cap is not None and minute >= previous.arrival + cap:
            return
        turn = self._turns.needed(previous.flight, flight, aircraft.type, minute) or 0
        if minute < previous.arrival + turn:
            # The next hour may have a shorter turn.
            next_step = minute - minute % _SHORTEST_CLOCK_STEP + _SHORTEST_CLOCK_STEP
            ready = max(previous.arrival, min(previous.arrival + turn, next_step))
            yield ready, self._inbound(aircraft.tail, previous, flight, minute, turn)

    def _inbound(self, tail: str, previous: Leg, flight: Flight, minute: int, turn: int) -> Reason:
        inbound = previous.flight
        lands = f"on {previous.name} at {clock_text(self._day, flight.origin, previous.arrival)}"
        if inbound is None:
            return Reason(f"it waits for {tail}, in {lands}", follows=(Change("move", previous.name),))
        if inbound.bound_for:
            return diversion(self._day, inbound)
        due = self.baseline.departure(inbound) + inbound.block
        planned = self.baseline.previous(flight)
        is_announced = self.baseline.is_announced
        # How late a past flight was announced is not known. It is news only to the flight that was to follow it.
        may_be_old = is_announced and inbound.flown_by is not None and inbound is not planned
        # Lateness is to blame only if a punctual inbound would have let the flight leave sooner.
        if previous.arrival > due and minute >= due + turn and not may_be_old:
            text = f"{tail} comes in late, {lands}"
            if inbound.flown_by is None:
                return Reason(text, follows=(Change("delay", inbound.name),))
            if inbound.held and previous.arrival <= due + inbound.held:
                return Reason(text, _hold(inbound), indirect=True)
            return Reason(text, f"the late running of {inbound.name}")
        if planned is inbound and not is_announced:
            if flight.departure < due:
                return Reason(f"the timetable has it leave before {inbound.name} lands", "overlaps in the timetable")
            text = f"the timetable leaves {count(flight.departure - due, 'minute')} after {inbound.name}"
            return Reason(f"{text}, and the turn takes {turn}", "turns longer than the timetable allows")
        changes = [Change("move", moved.name) for moved in (flight, inbound, planned) if moved]
        changes += [Change("delay", inbound.name)] if is_announced else []
        return Reason(f"it waits for {tail}, in {lands}", follows=tuple(changes))
