"""The reasons for what a plan changes in the announced one.

That plan could be flown when it was made, so whatever stops it now is new.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

from flightrec.plan.causes.reasons import Change, Reason, in_turn
from flightrec.plan.causes.tracer import Tracer
from flightrec.plan.legs import Leg, last_leg, past_leg
from flightrec.plan.rows import count
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Aircraft, Flight


class NewsTracer(Tracer):
    """Its baseline is the announced plan."""

    def _flight_changes(
        self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight
    ) -> Iterator[tuple[Change, str, list[Reason]]]:
        leg = route[index]
        move = Change("move", leg.name)
        delay = Change("delay", leg.name)
        late = leg.departure - flight.departure
        timing = f"{count(late, 'minute')} late" if late else "on time"
        if self._baseline.cancels(flight):
            reasons = self._with_notice(aircraft, leg, flight, self._reinstatement(aircraft, route, index, flight))
            yield move, f"Reinstated on {aircraft.tail}", reasons
            yield delay, f"Reinstated, {timing}", reasons
            return
        if (owner := self._baseline.tail(flight)) and owner != aircraft.tail:
            reasons = [*self._swap(flight, aircraft.tail), *self._gains(aircraft, route, index)]
            yield move, f"On {aircraft.tail}, not {owner} as announced", reasons
        announced = self._baseline.departure(flight)
        later = leg.departure - announced
        if later > 0:
            headline = timing if announced == flight.departure else f"{timing}, {later} more than announced"
            yield delay, headline, list(self._further_delay(aircraft, route, index, flight))
        elif later < 0:
            headline = f"Brought forward by {count(-later, 'minute')}, to leave {timing}"
            yield (
                delay,
                headline,
                self._with_notice(aircraft, leg, flight, self._earlier(aircraft, route, index, flight)),
            )

    def _with_notice(self, aircraft: Aircraft, leg: Leg, flight: Flight, reasons: Iterable[Reason]) -> list[Reason]:
        """Where that is why it leaves no sooner."""
        if leg.departure > flight.departure and any(self._obstacles.notice(aircraft, flight, leg.departure - 1)):
            return [reason._replace(text=f"{reason.text}, and it waits out the notice") for reason in reasons]
        return list(reasons)

    def _ferry(self, aircraft: Aircraft, route: list[Leg], index: int) -> Iterator[Reason]:
        leg = route[index]
        ordered = self._baseline.ferry(aircraft.tail, leg.origin, leg.destination)
        if ordered and ordered.departure == leg.departure:
            return
        previous = last_leg(aircraft, route[:index])
        if ordered and (news := self._obstacles.at_baseline(aircraft, previous, ordered)):
            yield news
        yield from super()._ferry(aircraft, route, index)

    def _further_delay(self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight) -> Iterator[Reason]:
        """What it waits for last may be old. What forbids the announced minute is not, unless the tail is another."""
        waits = list(self._delay(aircraft, route, index, flight))
        news = self._obstacles.at_baseline(aircraft, last_leg(aircraft, route[:index]), flight)
        is_own = self._baseline.tail(flight) in (aircraft.tail, None)
        if news and (is_own or news.follows or news == self._obstacles.at_baseline_for_any_aircraft(flight)):
            yield in_turn(news, waits[0]) if waits else news
        elif waits and not is_own:
            yield waits[0]._replace(root=None, follows=(Change("move", flight.name),))
        elif not news:
            yield from waits
        yield from (reason._replace(weak=True) for reason in waits)

    def _earlier(self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight) -> Iterator[Reason]:
        if self._baseline.tail(flight) != aircraft.tail:
            yield Reason(f"it is on {aircraft.tail}, which can leave then", follows=(Change("move", flight.name),))
        yield from self._inbound_changed(aircraft, route, index)
        if (awaited := self._baseline.previous(flight)) and awaited not in {leg.flight for leg in route}:
            yield Reason(f"it no longer waits for {awaited.name}", follows=(Change("move", awaited.name),))
        yield from self._crews.sooner(route[index])
        yield from self._obstacles.vacated(route[index])
        yield from self._lifted(aircraft, route[index])

    def _reinstatement(self, aircraft: Aircraft, route: list[Leg], index: int, flight: Flight) -> Iterator[Reason]:
        yield from self._lifted(aircraft, route[index])
        yield from self._inbound_changed(aircraft, route, index)
        yield from self._gains(aircraft, route, index)
        yield from self._obstacles.vacated(route[index])
        for onward in route[index + 1 : index + 2]:
            text = f"{flight.name} brings {aircraft.tail} to {onward.name}"
            yield Reason(text, follows=(Change("move", onward.name), Change("delay", onward.name)), weak=True)

    def _inbound_changed(self, aircraft: Aircraft, route: list[Leg], index: int) -> Iterator[Reason]:
        if not index or (inbound := route[index - 1]).flight is None:
            return
        lands = f"on {inbound.name} at {clock_text(self._day, inbound.destination, inbound.arrival)}"
        if self._baseline.tail(inbound.flight) != aircraft.tail:
            yield Reason(f"{aircraft.tail} now comes in {lands}", follows=(Change("move", inbound.name),))
        elif inbound.departure < self._baseline.departure(inbound.flight):
            yield Reason(f"{aircraft.tail} comes in sooner, {lands}", follows=(Change("delay", inbound.name),))

    def _lifted(self, aircraft: Aircraft, leg: Leg) -> Iterator[Reason]:
        """A scenario does not say that an end is new. It shows in a time after it that the announced plan left idle."""
        day = self._day
        for airport, minute in ((leg.origin, leg.departure), (leg.destination, leg.arrival)):
            for _, end in day.closures.get(airport, ()):
                if _is_first_use(self._movements[airport], end, minute):
                    text = f"{airport} is open again from {clock_text(day, airport, end)}"
                    yield Reason(text, f"the reopening of {airport}", weak=True, is_relief=True)
        for _, end in aircraft.outages:
            own = [*map(past_leg, aircraft.past), *self._baseline.legs(self._baseline.rotations.get(aircraft.tail, ()))]
            leaves_at_once = leg.departure == max(end, day.start) or (
                leg.flight and leg.departure == leg.flight.departure
            )
            if leaves_at_once and _is_first_use([each.departure for each in own], end, leg.departure):
                text = f"{aircraft.tail} is back in service from {clock_text(day, leg.origin, end)}"
                yield Reason(text, f"the return of {aircraft.tail} to service", weak=True, is_relief=True)

    @cached_property
    def _movements(self) -> defaultdict[str, list[int]]:
        """By airport: the minutes of the past and the announced departures and arrivals."""
        announced = self._baseline.legs(chain.from_iterable(self._baseline.rotations.values()))
        # One that is still in the air lands whether the airport is closed or not, and so shows nothing.
        landed = [past_leg(flight) for flight in self._day.past if flight.landed < self._day.start]
        movements = defaultdict(list)
        for leg in (*landed, *announced):
            movements[leg.origin].append(leg.departure)
            movements[leg.destination].append(leg.arrival)
        return movements


def _is_first_use(uses: Iterable[int], since: int, minute: int) -> bool:
    return since <= minute and not any(since <= use <= minute for use in uses)
