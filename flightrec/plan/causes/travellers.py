"""The reasons that lie with the passengers: a hold, a larger aircraft, an extra flight."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from flightrec.plan.causes.reasons import Change, Reason, Wait
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg
from flightrec.plan.passengers.figures import count_passengers, in_words
from flightrec.plan.passengers.groups import Group
from flightrec.plan.passengers.rides import Ride, connection_time
from flightrec.plan.rows import count
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Aircraft, Day, Flight

_MOST_NAMED = 3
_CONNECTIONS = "passengers' connections"
_SEATS = "the need for seats"


class Travellers:
    """Who is on each leg, and who was booked on it. With no groups it has nothing to say."""

    def __init__(self, day: Day, decisions: Decisions, groups: Sequence[Group] = ()) -> None:
        self._day = day
        self._cancelled = {flight.name for flight in day.flights.values() if flight.must_cancel}
        self._cancelled.update(flight.name for flight in decisions.cancelled)
        self._departures = {leg.name: leg.departure for route in decisions.routes.values() for leg in route}
        self._aboard: defaultdict[str, list[tuple[Group, int]]] = defaultdict(list)  # with the leg's place in the trip
        self._booked: defaultdict[str, list[Group]] = defaultdict(list)
        for group in groups:
            for place, seat in enumerate(group.seats):
                self._aboard[seat.ride.name].append((group, place))
            for leg in group.booking.legs:
                self._booked[leg.flight].append(group)

    def load(self, name: str) -> int:
        return sum(group.size for group, _ in self._aboard.get(name, ()))

    def booked_on(self, name: str) -> list[Group]:
        return self._booked.get(name, [])

    def fate(self, name: str) -> str | None:
        """Of those booked on a flight that is cancelled, as a clause."""
        counts = count_passengers(self.booked_on(name))
        fates = [fate for fate in ("rebooked", "stranded") if counts[fate]]
        if not fates:
            return None
        whose = f"its {count(counts['booked'], 'passenger')}"
        if len(fates) == 1:
            return f"{whose} {_are(counts['booked'])} {fates[0]}"
        return f"of {whose}, " + in_words([f"{counts[fate]} {_are(counts[fate])} {fate}" for fate in fates])

    def last_ready(self, leg: Leg) -> int | None:
        """The first minute at which all who are aboard could leave."""
        return max((self._ready(group, place) for group, place in self._aboard.get(leg.name, ())), default=None)

    def _ready(self, group: Group, place: int) -> int:
        if not place:
            return group.booking.earliest
        inbound = group.seats[place - 1].ride
        assert self._day.passengers
        return inbound.arrival + connection_time(self._day, self._day.passengers, inbound.destination)

    def hold(self, leg: Leg, soonest: int) -> Iterator[Reason]:
        """For those who would miss the flight if it left at `soonest`."""
        awaited = [(self._ready(*aboard), *aboard) for aboard in self._aboard.get(leg.name, ())]
        awaited = sorted((each for each in awaited if each[0] > soonest), key=lambda each: -each[0])
        if not awaited:
            return
        sizes: Counter[tuple[str, bool]] = Counter()
        for _, group, place in awaited:
            sizes[group.seats[place - 1].ride.name if place else group.booking.legs[0].flight, place > 0] += group.size
        waits = tuple(Wait(size, *source) for source, size in sizes.items())
        ready, last, place = awaited[0]
        time = clock_text(self._day, leg.origin, ready)
        reason = Reason(f"it is held for {waits_text(waits)}, who can leave at {time}", held_for=waits)
        if place and (late := self._late(last.seats[place - 1].ride)):
            yield late._replace(text=reason.text, held_for=waits)
        first = last.booking.legs[0].flight
        is_overtaken = not place and self._departures.get(first, leg.departure) > leg.departure
        if changes := (*self._cancellations([last]), *[Change("delay", first)] * is_overtaken):
            yield reason._replace(follows=changes)
        yield reason._replace(root=_CONNECTIONS, weak=True)

    def _late(self, inbound: Ride) -> Reason | None:
        flight = self._day.flights.get(inbound.name)
        if flight is None or inbound.arrival <= flight.departure + flight.block:
            return None
        if inbound.has_left:
            return Reason("", f"the late running of {flight.name}", indirect=True)
        return Reason("", follows=(Change("delay", flight.name),))

    def _cancellations(self, groups: Iterable[Group]) -> tuple[Change, ...]:
        names = dict.fromkeys(leg.flight for group in groups for leg in group.booking.legs)
        return tuple(Change("move", name) for name in names if name in self._cancelled)

    def larger_aircraft(self, flight: Flight, aircraft: Aircraft, planned_tail: str | None) -> Iterator[Reason]:
        passengers = self._day.passengers
        if passengers is None or planned_tail is None:
            return
        seats = self._day.aircraft[planned_tail].cabin_seats or passengers.booked_seats[flight.name]
        loads: Counter[int] = Counter()
        for group, place in self._aboard.get(flight.name, ()):
            loads[group.seats[place].cabin] += group.size
        takes = f"{aircraft.tail} takes"
        if loads.total() > sum(seats):
            text = f"{takes} {count(loads.total(), 'passenger')}, and {planned_tail} has {count(sum(seats), 'seat')}"
            yield Reason(text, _SEATS)
        for cabin, load in loads.items():
            if load > seats[cabin] and passengers.cabins[cabin]:
                text = f"{takes} {count(load, 'passenger')} in {passengers.cabins[cabin]}"
                yield Reason(f"{text}, where {planned_tail} has {count(seats[cabin], 'seat')}", _SEATS, weak=True)

    def extra_flight(self, ferry: Leg) -> Iterator[Reason]:
        groups = sorted((group for group, _ in self._aboard.get(ferry.name, ())), key=lambda group: -group.size)
        if not groups:
            return
        sizes: Counter[str] = Counter()
        for group in groups:
            taken = {seat.ride.name for seat in group.seats}
            booked = [leg.flight for leg in group.booking.legs]
            lost = [name for name in booked if name in self._cancelled] or [n for n in booked if n not in taken]
            sizes[(lost or booked)[0]] += group.size
        text = f"it carries {waits_text([Wait(size, name, False) for name, size in sizes.most_common()])}"
        if moves := self._cancellations(groups):
            yield Reason(text, follows=moves)
        yield Reason(text, _SEATS, weak=True)


def waits_text(waits: Sequence[Wait], most: int = _MOST_NAMED) -> str:
    parts = [
        f"{size if place else count(size, 'passenger')} {'from' if connects else 'booked on'} {flight}"
        for place, (size, flight, connects) in enumerate(waits[:most])
    ]
    if others := sum(wait.passengers for wait in waits[most:]):
        parts.append(f"{others} more")
    return in_words(parts)


def _are(number: int) -> str:
    return "is" if number == 1 else "are"
