"""A plan that needs no network, for when there was no time or memory to build one."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator

from flightrec.scenario.day import FOREVER, Aircraft, Flight
from flightrec.solver.instance.instance import Instance
from flightrec.turns.lookup import QUARTER

_Flown = tuple[str, int, int]  # the tail, the leg and the Unix minute


def stopgap_legs(instance: Instance, types: Container[str]) -> list[_Flown]:
    """Each aircraft flies its own flights as soon as it may, and skips the rest.

    It is blind to maintenance, parking limits, side constraints and notice, so only the checker can say if it will do.
    """
    rotations = defaultdict(list)
    for flight in instance.day.open.values():
        rotations[flight.tail].append(flight)
    airports = _Airports(instance)
    planes = (plane for plane in instance.day.aircraft.values() if plane.type in types)
    return [leg for plane in planes for leg in _fly(instance, airports, plane, rotations[plane.tail])]


def _fly(instance: Instance, airports: "_Airports", plane: Aircraft, rotation: list[Flight]) -> Iterator[_Flown]:
    legs = instance.legs
    previous = plane.past[-1] if plane.past else None
    landed = previous.landed if previous else -FOREVER
    for flight in rotation:
        is_there = flight.origin == (previous.destination if previous else plane.airport)
        if not is_there or flight.through_from not in (None, previous) or _is_barred(instance, plane, flight):
            continue
        leg = legs.index[flight.name]
        leaves = max(legs.zero + int(legs.earliest[leg]), plane.available_from, landed)
        latest = min(legs.zero + int(legs.latest[leg]), plane.available_until - flight.block)
        while leaves <= latest:
            # The next quarter hour may have a shorter turn.
            ready = min(landed + _turn(instance, previous, flight, leaves), (leaves // QUARTER + 1) * QUARTER)
            outages = (end for start, end in plane.outages if leaves < end and start < leaves + flight.block)
            later = max(ready, airports.not_before(flight, leaves), *outages)
            if later == leaves:
                airports.take_slots(flight, leaves)
                yield plane.tail, leg, leaves
                previous = flight
                landed = leaves + flight.block
                break
            leaves = later


def _turn(instance: Instance, previous: Flight | None, flight: Flight, leaves: int) -> int:
    turns = instance.turns
    hour = turns.clock.hours[turns.clock.zone_of[flight.origin], (leaves - turns.clock.zero) // QUARTER]
    turn = int(turns.minutes[flight.type][turns.legs[flight.type].searchsorted(instance.legs.index[flight.name]), hour])
    if previous is None:
        return turn
    planned = max(0, flight.departure - previous.departure - previous.block)
    if flight.through_from:
        turn = min(turn, planned) if flight.through_turn is None else flight.through_turn
    is_trusted = instance.day.settings.trust_schedule and flight.planned_previous is previous
    return min(turn, planned) if is_trusted else turn


def _is_barred(instance: Instance, plane: Aircraft, flight: Flight) -> bool:
    return flight.block > plane.range or any(
        rule.tail in (None, plane.tail)
        and rule.type in (None, plane.type)
        and rule.airport in (None, flight.origin, flight.destination)
        and rule.origin in (None, flight.origin)
        and rule.destination in (None, flight.destination)
        and rule.flight in (None, flight.name)
        for rule in instance.day.restrictions
    )


class _Airports:
    """Closures and slots. A closure is a slot with no room."""

    def __init__(self, instance: Instance) -> None:
        day = instance.day
        periods = [(slot.kind, slot.airport, slot.start, slot.end, slot.limit) for slot in day.slots]
        periods += [("closure", airport, *times, 0) for airport, closed in day.closures.items() for times in closed]
        self._room = [room for *_, room in periods]
        # By airport and whether it is a landing, in order: the start, the latest end so far, the end and the place.
        self._periods = defaultdict[tuple[str, bool], list[tuple[int, int, int, int]]](list)
        for place, (kind, airport, start, end, _) in sorted(enumerate(periods), key=lambda each: each[1][2]):
            for is_landing, exempt in ((False, "arrival_limit"), (True, "departure_limit")):
                if kind != exempt:
                    own = self._periods[airport, is_landing]
                    own.append((start, max(end, own[-1][1]) if own else end, end, place))
        for flight in day.past if day.slots else ():
            self._take(flight.origin, False, flight.left)
            self._take(flight.destination, True, flight.landed)

    def not_before(self, flight: Flight, leaves: int) -> int:
        """The same minute if the flight can leave in it, or else a later one to try."""
        later = leaves
        for airport, is_landing, after in ((flight.origin, False, 0), (flight.destination, True, flight.block)):
            for end, place in self._around(airport, is_landing, leaves + after):
                if self._room[place] <= 0:
                    later = max(later, end - after)
        return later

    def take_slots(self, flight: Flight, leaves: int) -> None:
        self._take(flight.origin, False, leaves)
        self._take(flight.destination, True, leaves + flight.block)

    def _take(self, airport: str, is_landing: bool, minute: int) -> None:
        for _, place in self._around(airport, is_landing, minute):
            self._room[place] -= 1

    def _around(self, airport: str, is_landing: bool, minute: int) -> Iterator[tuple[int, int]]:
        periods = self._periods.get((airport, is_landing), [])
        for at in reversed(range(bisect_right(periods, minute, key=lambda period: period[0]))):
            _, reach, end, place = periods[at]
            if reach <= minute:
                return
            if minute < end:
                yield end, place
