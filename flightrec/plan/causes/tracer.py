"""Each change in a plan's flights and ferries, with every reason that may lie behind it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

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
from flightrec.plan.causes.reasons import Change, Reason, in_turn
from flightrec.plan.causes.rotations import Detour, Outlook, find_detours, look_ahead
from flightrec.plan.causes.savings import saved_by_cancelling, saved_by_swapping, saved_in_risk
from flightrec.plan.causes.time_limits import TimeLimits
from flightrec.plan.causes.travellers import Travellers
from flightrec.plan.checker import CANCELLED_MEASURES, flown_measures
from flightrec.plan.decisions import Decisions
from flightrec.plan.flying_limits import overruns
from flightrec.plan.legs import Leg, last_leg
from flightrec.plan.risk import route_risks
from flightrec.plan.rows import count
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.day import Aircraft, Day, Flight, Term
from flightrec.scenario.tolerance import limits_with_tolerance


class Tracer:
    def __init__(
        self, day: Day, decisions: Decisions, obstacles: Obstacles, travellers: Travellers, crews: CrewCauses
    ) -> None:
        self._crews = crews
        self._travellers = travellers
        self._day = day
        self._decisions = decisions
        self._obstacles = obstacles
        self._baseline = baseline = obstacles.baseline
        self._time_limits = TimeLimits(day, obstacles)
        self._tails = {leg.name: tail for tail, route in decisions.routes.items() for leg in route}
        self._departures = departures = {
            leg.name: leg.departure for route in decisions.routes.values() for leg in route
        }
        self._detours: defaultdict[str, list[Detour]] = defaultdict(list)
        self._lost: dict[Flight, list[Reason]] = {}
        self.outlooks: list[tuple[Detour, Outlook]] = []
        for detour in find_detours(day, decisions, baseline):
            self._detours[detour.aircraft.tail].append(detour)
            outlook = look_ahead(day, obstacles, detour, departures)
            self.outlooks.append((detour, outlook))
            flown = decisions.routes[detour.aircraft.tail]
            self._lost.update(detour_reasons(detour, outlook, flown, departures, obstacles.stands))
        self._cancelled_routes: defaultdict[tuple[str, str, str], list[Flight]] = defaultdict(list)
        self._cancelled = [flight for flight in decisions.cancelled if not baseline.cancels(flight)]
        for flight in self._cancelled:
            self._cancelled_routes[flight.type, flight.origin, flight.destination].append(flight)
        self._stand_ins = find_stand_ins(day, decisions.routes, self._detours, baseline)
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
        for cancelled in self._cancelled:
            yield Change("move", cancelled.name), "Cancelled", list(self._cancellation(cancelled))
        for tail, route in self._decisions.routes.items():
            aircraft = self._day.aircraft[tail]
            for index, leg in enumerate(route):
                if leg.flight:
                    yield from self._flight_changes(aircraft, route, index, leg.flight)
                    continue
                headline = "An extra flight" if self._travellers.load(leg.name) else "Flown empty"
                yield Change("move", leg.name), headline, list(self._ferry(aircraft, route, index))

    def _ferry(self, aircraft: Aircraft, route: list[Leg], index: int) -> Iterator[Reason]:
        yield from self._travellers.extra_flight(route[index])
        yield from self._gains(aircraft, route, index)
        yield from self._crews.ferry(route[index])

    def _flight_changes(
        self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight
    ) -> Iterator[tuple[Change, str, list[Reason]]]:
        tail = aircraft.tail
        move = Change("move", flight.name)
        if flight.tail is None:
            yield move, f"On {tail}", [Reason(f"{flight.name} has no planned tail", "flights with no planned tail")]
        elif flight.tail != tail:
            reasons = [*self._swap(flight, tail), *self._gains(aircraft, route, index)]
            yield move, f"On {tail}, not {flight.tail}", reasons
        if (late := route[index].departure - flight.departure) > 0:
            reasons = list(self._delay(aircraft, route, index, flight))
            yield Change("delay", flight.name), f"{count(late, 'minute')} late", reasons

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
            reason = stop.obstacle._replace(text=stop.text)
            news = self._baseline.is_announced and self._obstacles.at_baseline_for_any_aircraft(flight)
            yield in_turn(news, reason) if news else reason
        yield from self._constraints(flight, ("cancelled", "late"))
        if self._baseline.tail(flight) is None:
            yield Reason("it has no planned tail, and the plan gives it none", "flights with no planned tail")
        for inbound in self._cancelled_routes[flight.type, flight.destination, flight.origin]:
            if self._baseline.departure(inbound) + inbound.block <= self._baseline.departure(flight):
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
        yield from self._travellers.larger_aircraft(flight, self._day.aircraft[tail], self._baseline.tail(flight))
        if self._baseline.tail(flight) == flight.tail:
            yield from saved_by_swapping(self._day, flight, self._day.aircraft[tail])
        announced = self._day.announced.get(flight.name)
        if announced and self._as_announced(flight, tail, announced.departure):
            yield Reason("that tail was announced, and a change costs", "the announced plan", weak=True)

    def _gains(self, aircraft: Aircraft, route: list[Leg], index: int) -> Iterator[Reason]:
        yield from self._obstacles.stands.made_room(aircraft, route, index)
        yield from flier_reasons(aircraft, route, index, self._detours[aircraft.tail], self._baseline)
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
