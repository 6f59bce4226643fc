"""A cause, in a sentence or two, for each change in a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.causes.crew_shortages import with_crew_shortages
from flightrec.plan.causes.crews import CrewCauses
from flightrec.plan.causes.moves import (
    detour_reasons,
    find_stand_ins,
    flier_reasons,
    flying_limit_root,
    maintenance_root,
    maintenance_saved,
)
from flightrec.plan.causes.obstacles import Obstacles, forced_cancellation
from flightrec.plan.causes.reasons import Change, Reason, Wait, follow
from flightrec.plan.causes.rotations import Detour, Outlook, find_detours, look_ahead
from flightrec.plan.causes.savings import saved_by_cancelling, saved_by_swapping, saved_in_risk
from flightrec.plan.causes.time_limits import TimeLimits
from flightrec.plan.causes.travellers import Travellers
from flightrec.plan.checker import CANCELLED_MEASURES, flown_measures
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.flying_limits import overruns
from flightrec.plan.legs import Leg, last_leg
from flightrec.plan.risk import route_risks
from flightrec.plan.rows import count
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.day import Aircraft, Day, Flight, Term
from flightrec.scenario.tolerance import limits_with_tolerance

_UNTRACED = "No cause was traced to a disruption."


class Cause(NamedTuple):
    sentence: str  # the change and its reason
    because: str  # the reason alone
    root: str | None  # the disruption or rule that it goes back to, if one was found
    borrowed: bool  # whether the root is that of another change
    held_for: tuple[Wait, ...] = ()


def sentences(causes: Mapping[Change, Cause]) -> dict[str, str]:
    joined: dict[str, str] = {}
    for (_, flight, _), cause in causes.items():
        joined[flight] = f"{joined[flight]} {cause.sentence}" if flight in joined else cause.sentence
    return joined


def find_causes(
    day: Day,
    decisions: Decisions,
    turns: pa.Table,
    travellers: Travellers | None = None,
    rosters: Rosters | None = None,
) -> dict[Change, Cause]:
    turn_times = TurnTimes(day, turns)
    obstacles = Obstacles(day, decisions, turn_times)
    crews = CrewCauses(day, decisions, rosters or {})
    tracer = _Tracer(day, decisions, obstacles, travellers or Travellers(day, decisions), crews)
    if day.settings.robust:
        tracer.weigh_risks(turn_times)
    changes = [*tracer.changes(), *crews.changes()]
    if rosters:
        changes = with_crew_shortages(changes, day, decisions, obstacles, crews, tracer.outlooks)
    reasons = {change: found for change, _, found in changes}
    # A flight is cancelled for want of an aircraft, so a missing one explains it better than a nearer delay does.
    shortages = follow({change: [r for r in found if not (r.weak or r.lateness)] for change, found in reasons.items()})
    for change in (Change("move", flight.name) for flight in decisions.cancelled):
        if change in shortages and not any(reason.lateness and not reason.weak for reason in reasons[change]):
            reasons[change] = [shortages[change]]
    traced = follow(reasons)
    return {
        change: _cause(headline, tracer.with_limit(change, traced.get(change) or next(iter(found), None)))
        for change, headline, found in changes
    }


def _cause(headline: str, reason: Reason | None) -> Cause:
    if reason is None:
        return Cause(f"{headline}. {_UNTRACED}", _UNTRACED, None, False)
    ending = f" {_UNTRACED}" if reason.root is None else f" Traced to {reason.root}." if reason.indirect else ""
    text = f"{reason.text}.{ending}"
    return Cause(f"{headline}: {text}", f"Because {text}", reason.root, bool(reason.follows), reason.held_for)


class _Tracer:
    def __init__(
        self, day: Day, decisions: Decisions, obstacles: Obstacles, travellers: Travellers, crews: CrewCauses
    ) -> None:
        self._crews = crews
        self._travellers = travellers
        self._day = day
        self._decisions = decisions
        self._obstacles = obstacles
        self._time_limits = TimeLimits(day, obstacles)
        self._tails = {leg.name: tail for tail, route in decisions.routes.items() for leg in route}
        self._departures = departures = {
            leg.name: leg.departure for route in decisions.routes.values() for leg in route
        }
        self._detours: defaultdict[str, list[Detour]] = defaultdict(list)
        self._lost: dict[Flight, list[Reason]] = {}
        self.outlooks: list[tuple[Detour, Outlook]] = []
        for detour in find_detours(day, decisions):
            self._detours[detour.aircraft.tail].append(detour)
            outlook = look_ahead(day, obstacles, detour, departures)
            self.outlooks.append((detour, outlook))
            flown = decisions.routes[detour.aircraft.tail]
            self._lost.update(detour_reasons(detour, outlook, flown, departures, obstacles.stands))
        self._cancelled_routes: defaultdict[tuple[str, str, str], list[Flight]] = defaultdict(list)
        for flight in decisions.cancelled:
            self._cancelled_routes[flight.type, flight.origin, flight.destination].append(flight)
        self._stand_ins = find_stand_ins(day, decisions.routes, self._detours)
        for tail, reasons in self._stand_ins.items():
            for detour in self._detours[tail][-1:]:
                for flight in () if detour.later else detour.lost:
                    self._lost[flight] += reasons
        # For each flight: its terms, with how far their constraint's total may fall and rise.
        self._terms: defaultdict[str, list[tuple[str, Term, float, float]]] = defaultdict(list)
        for constraint in day.constraints:
            terms = constraint.terms
            least, most = limits_with_tolerance(constraint)
            total = sum(term.coefficient * self._measures(term.flight)[term.measure] for term in terms)
            for term in terms:
                self._terms[term.flight].append((constraint.name, term, total - least, most - total))

    def weigh_risks(self, turns: TurnTimes) -> None:
        day = self._day
        routes = self._decisions.routes.items()
        risks = dict.fromkeys((leg.flight for _, route in routes for leg in route if leg.flight), 0)
        for tail, route in routes:
            risks.update(route_risks(day, turns, day.aircraft[tail], route))
        for detour, outlook in self.outlooks:
            reasons = list(saved_in_risk(day, turns, detour, outlook, risks))
            for flight in detour.lost:
                self._lost[flight] += reasons if flight in risks else []

    def with_limit(self, change: Change, reason: Reason | None) -> Reason | None:
        """Where a limit on time forces a cancellation, its reason says so, whatever that is."""
        flight = self._day.open.get(change.flight)
        if change.kind != "move" or flight is None or flight.name in self._tails:
            return reason
        if (stop := self._time_limits.stop(flight)) is None:
            return reason
        if reason is None:
            return Reason(stop.text)
        is_said = "max_delay" in reason.text or "end of recovery" in reason.text
        return reason if is_said else reason._replace(text=f"{reason.text}; {stop.text}")

    def _measures(self, name: str) -> Mapping[str, int]:
        if name not in self._tails:
            return CANCELLED_MEASURES
        return flown_measures(self._day, self._day.open[name], self._tails[name], self._departures[name])

    def changes(self) -> Iterator[tuple[Change, str, list[Reason]]]:
        for cancelled in self._decisions.cancelled:
            yield Change("move", cancelled.name), "Cancelled", list(self._cancellation(cancelled))
        for tail, route in self._decisions.routes.items():
            aircraft = self._day.aircraft[tail]
            for index, leg in enumerate(route):
                move = Change("move", leg.name)
                flight = leg.flight
                if flight is None:
                    headline = "An extra flight" if self._travellers.load(leg.name) else "Flown empty"
                    gains = [*self._gains(aircraft, route, index), *self._crews.ferry(leg)]
                    yield move, headline, [*self._travellers.extra_flight(leg), *gains]
                    continue
                if flight.tail is None:
                    yield (
                        move,
                        f"On {tail}",
                        [Reason(f"{flight.name} has no planned tail", "flights with no planned tail")],
                    )
                elif flight.tail != tail:
                    reasons = [*self._swap(flight, tail), *self._gains(aircraft, route, index)]
                    yield move, f"On {tail}, not {flight.tail}", reasons
                if leg.departure > flight.departure:
                    headline = f"{count(leg.departure - flight.departure, 'minute')} late"
                    yield Change("delay", leg.name), headline, list(self._delay(aircraft, route, index, flight))

    def _delay(self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight) -> Iterator[Reason]:
        """Whatever forbids the minute before is what the flight waits for."""
        leg = route[index]
        previous = last_leg(aircraft, route[:index])
        if obstacle := self._obstacles.first(aircraft, previous, flight, leg.departure - 1):
            yield obstacle[1]
            return
        opening = self._obstacles.opening(aircraft, previous, flight, leg.departure)
        if waits := self._crews.delay(leg, opening):
            yield from waits
            return
        holds = list(self._travellers.hold(leg, self._crews.first_minute(leg, opening[0])))
        if holds and self._travellers.last_ready(leg) == leg.departure:
            yield from holds
            return
        if aircraft.maintenance:
            sooner = leg._replace(departure=leg.departure - 1, arrival=leg.arrival - 1)
            hurried = [*route[:index], sooner, *route[index + 1 :]]
            for overrun in overruns(aircraft, hurried):
                text = f"{aircraft.tail} is in maintenance at {overrun.due.airport}, due before it flies {overrun.leg}"
                yield Reason(text, flying_limit_root(aircraft))
            for due in maintenance_saved(aircraft, route, hurried):
                yield Reason(f"{aircraft.tail} is in maintenance at {due.airport}", maintenance_root(aircraft, due))
        just_late = leg.departure - flight.departure == self._day.settings.on_time + 1
        yield from self._constraints(flight, ("delay", "late") if just_late else ("delay",))
        if self._as_announced(flight, aircraft.tail, leg.departure):
            yield Reason("that time was announced, and a change costs", "the announced plan")
        yield from holds  # it waits longer than they need

    def _cancellation(self, flight: Flight) -> Iterator[Reason]:
        if flight.must_cancel:
            yield forced_cancellation(flight)
            return
        if (first := flight.through_from) and first.name in self._day.open and first.name not in self._tails:
            yield Reason(f"it continues {first.name}, which is cancelled", follows=(Change("move", first.name),))
            return
        if (stop := self._time_limits.stop(flight)) and stop.obstacle:
            yield stop.obstacle._replace(text=stop.text)
        yield from self._constraints(flight, ("cancelled", "late"))
        if flight.tail is None:
            yield Reason("it has no planned tail, and the plan gives it none", "flights with no planned tail")
        for inbound in self._cancelled_routes[flight.type, flight.destination, flight.origin]:
            if inbound.departure + inbound.block <= flight.departure:
                text = f"{inbound.name} is cancelled, which leaves {flight.origin} an aircraft short"
                yield Reason(f"{text} and {flight.destination} one over", follows=(Change("move", inbound.name),))
        yield from self._lost.get(flight, ())
        yield from saved_by_cancelling(self._day, flight)
        if self._as_announced(flight, None, None):
            yield Reason("that was announced, and a change costs", "the announced plan", weak=True)

    def _swap(self, flight: Flight, tail: str) -> Iterator[Reason]:
        if (lock := self._day.locks.get(flight.name)) and lock.tail == tail:
            yield Reason(f"{flight.name} is locked to {tail}", f"the lock on {flight.name}")
        yield from self._constraints(flight, ("swapped",))
        yield from self._lost[flight]
        yield from self._crews.swap(flight)
        yield from self._travellers.larger_aircraft(flight, self._day.aircraft[tail])
        yield from saved_by_swapping(self._day, flight, self._day.aircraft[tail])
        announced = self._day.announced.get(flight.name)
        if announced and self._as_announced(flight, tail, announced.departure):
            yield Reason("that tail was announced, and a change costs", "the announced plan", weak=True)

    def _gains(self, aircraft: Aircraft, route: list[Leg], index: int) -> Iterator[Reason]:
        yield from self._obstacles.stands.made_room(aircraft, route, index)
        yield from flier_reasons(aircraft, route, index, self._detours[aircraft.tail])
        if index == len(route) - 1:
            yield from self._stand_ins.get(aircraft.tail, ())

    def _constraints(self, flight: Flight, lowered: tuple[str, ...]) -> Iterator[Reason]:
        """The side constraints that would break if each of the flight's `lowered` measures were one less."""
        falls: defaultdict[str, float] = defaultdict(float)
        room = {}
        for name, term, may_fall, may_rise in self._terms.get(flight.name, ()):
            falls[name] += term.coefficient * (term.measure in lowered)
            room[name] = may_fall, may_rise
        for name, (may_fall, may_rise) in room.items():
            if not -may_rise <= falls[name] <= may_fall:
                yield Reason(f"the constraint {name} would break without it", f"the constraint {name}")

    def _as_announced(self, flight: Flight, tail: str | None, departure: int | None) -> bool:
        return self._day.settings.costs.change > 0 and self._day.announced.get(flight.name) == (tail, departure)
