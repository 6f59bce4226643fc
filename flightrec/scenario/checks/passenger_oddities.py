"""What is odd in valid passengers' tables. However many rows share an oddity, it gets one warning."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from flightrec.geography.airports import find_airport
from flightrec.scenario.bookings import Passengers
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import Day
from flightrec.scenario.headers.passenger_aliases import usual_rank
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.resolve_passengers import timetable_of

_MOST_NAMED = 5


def passenger_oddities(tables: Mapping[str, Clean], day: Day, passengers: Passengers) -> Iterator[str]:
    itineraries = tables["itineraries"]
    found = {
        "more passengers are booked than there are seats": _oversold(itineraries, day, passengers),
        "booked connections are shorter than the connection time": _short_connections(itineraries, day, passengers),
        "itineraries are taken as different ones, though spelt nearly alike": _spelt_alike(itineraries),
        "head counts in `flights` are below those of `itineraries`, which count": _low_head_counts(tables),
        "passengers are not rebooked on flights that land where they leave": (
            name for name, f in day.flights.items() if f.passengers and f.origin == f.planned_destination
        ),
        "`seats` differ from those in `cabins`, which count": _other_seats(day),
        "a blank cabin is the lowest, though other legs are in a better one": _blank_cabins(itineraries, passengers),
        "a longer delay is given less compensation, so the earlier step holds": (
            f"{later.cost:g} from {later.delay} minutes"
            for earlier, later in pairwise(passengers.compensation)
            if later.trip_minutes == earlier.trip_minutes and later.cost < earlier.cost
        ),
        "`downgrades` names a haul that no flight or ferry has": _unknown_hauls(tables),
        "rows of `downgrades` never apply, since `cabin` is not below `booked`": (
            f"{passengers.cabins[row.booked]} to {passengers.cabins[row.cabin]}"
            for row in passengers.downgrades
            if row.booked is not None and row.cabin is not None and row.cabin <= row.booked
        ),
        "ground transport serves places that no flight, booking or row of `airports` has": _dead_ends(tables),
        "connection times are given for places that are no known airport": _stray_connections(tables, day),
        **_other_ends(itineraries, day, passengers),
    }
    for oddity, names in found.items():
        if listed := dict.fromkeys(names):
            yield f"{oddity}: {some(listed, _MOST_NAMED)}"
    yield from _cabins(tables, passengers)
    if day.settings.passengers.on_ferries and day.settings.ferry_routes == "off":
        yield 'on_ferries does nothing while ferry_routes is "off"'
    if not passengers.bookings:
        yield "there is nobody to rebook: give `itineraries`, or the flights' `passengers`"


def _oversold(itineraries: Clean, day: Day, passengers: Passengers) -> Iterator[str]:
    loads: Counter[tuple[str, int]] = Counter()
    changed = _sold_otherwise(itineraries)
    for booking in passengers.bookings.values():
        for leg in () if booking.name in changed else booking.legs:
            loads[leg] += booking.size
    for name, flight in day.flights.items():
        tail = flight.flown_by or flight.tail
        if tail and (seats := day.aircraft[tail].cabin_seats):
            for number, (cabin, room) in enumerate(zip(passengers.cabins, seats, strict=True)):
                if (booked := loads[name, number]) > room:
                    yield f"{name} ({booked} for {room}{f' in {cabin}' if cabin else ''})"


def _sold_otherwise(itineraries: Clean) -> set[str]:
    """The bookings with a `due` time. Their legs were chosen for a day that had already gone wrong."""
    return {name for name, due in zip(itineraries["itinerary"], itineraries["due"], strict=True) if due is not None}


def _short_connections(itineraries: Clean, day: Day, passengers: Passengers) -> Iterator[str]:
    timetable = timetable_of(day.flights, passengers.ground)
    changed = _sold_otherwise(itineraries)
    bookings = (booking for name, booking in passengers.bookings.items() if name not in changed)
    for before, after in dict.fromkeys((a.flight, b.flight) for each in bookings for a, b in pairwise(each.legs)):
        airport = timetable[after].origin
        needed = passengers.connections.get(airport, day.settings.passengers.connection)
        is_diverted = before in day.flights and day.flights[before].bound_for
        if (minutes := timetable[after].departure - timetable[before].arrival) < needed and not is_diverted:
            yield f"{before} to {after} ({minutes} minutes at {airport}, not {needed})"


def _spelt_alike(itineraries: Clean) -> Iterator[str]:
    first: dict[str, str] = {}
    for name in dict.fromkeys(itineraries["itinerary"]):
        if (other := first.setdefault(fold(name), name)) != name:
            yield f"{other} and {name}"


def _low_head_counts(tables: Mapping[str, Clean]) -> Iterator[str]:
    itineraries = tables["itineraries"]
    names = itineraries["itinerary"]
    sizes = {name: size for name, size in zip(names, itineraries["passengers"], strict=True) if size is not None}
    booked = Counter[str]()
    for name, flight in zip(names, itineraries["flight"], strict=True):
        booked[flight] += sizes[name]
    for flight, heads in tables["flights"].lookup("flight", "passengers").items():
        if heads is not None and heads < booked[flight]:
            yield f"{flight} ({heads}, not {booked[flight]})"


def _other_seats(day: Day) -> Iterator[str]:
    for tail, plane in day.aircraft.items():
        if plane.seats is not None and plane.cabin_seats and plane.seats != sum(plane.cabin_seats):
            yield f"{tail} ({plane.seats}, not {sum(plane.cabin_seats)})"


def _blank_cabins(itineraries: Clean, passengers: Passengers) -> Iterator[str]:
    for name, flight, cabin in zip(itineraries["itinerary"], itineraries["flight"], itineraries["cabin"], strict=True):
        booking = None if cabin or flight in passengers.ground else passengers.bookings.get(name)
        if booking and booking.cabin < len(passengers.cabins) - 1:
            yield f"{name} on {flight}"


def _unknown_hauls(tables: Mapping[str, Clean]) -> Iterator[str]:
    hauls = {*tables["flights"]["haul"], *tables["ferries"]["haul"]}
    return (haul for haul in tables["downgrades"]["haul"] if haul and haul not in hauls)


def _dead_ends(tables: Mapping[str, Clean]) -> Iterator[str]:
    ground = tables["ground_transport"]
    booked = set(tables["itineraries"]["flight"]) if len(ground) else set()
    services = list(zip(ground["service"], ground["origin"], ground["destination"], strict=True))
    known = {*tables["flights"]["origin"], *tables["flights"]["destination"], *tables["airports"]["airport"]}
    known.update(*(ends for name, *ends in services if name in booked))
    return (place for _, *ends in services for place in ends if place not in known)


def _stray_connections(tables: Mapping[str, Clean], day: Day) -> Iterator[str]:
    """A table for the whole network has more airports than one day, so any real code passes."""
    listed = tables["airports"].lookup("airport", "connection")
    stray = (airport for airport, minutes in listed.items() if minutes is not None and airport not in day.clocks)
    return (airport for airport in stray if not find_airport(airport))


def _other_ends(itineraries: Clean, day: Day, passengers: Passengers) -> dict[str, Iterable[str]]:
    """An export may have such columns, and mean less by them."""
    cells = zip(itineraries["itinerary"], itineraries["destination"], itineraries["via"], strict=True)
    stated = {name for name, destination, via in cells if destination or via} - _sold_otherwise(itineraries)
    bookings = [booking for name, booking in passengers.bookings.items() if name in stated]
    timetable = timetable_of(day.flights, passengers.ground) if bookings else {}
    return {
        "itineraries must be rebooked, since their legs do not end at their `destination`": (
            b.name for b in bookings if timetable[b.legs[-1].flight].destination != b.destination
        ),
        "one-way trips can be rebooked only through their `via`, unless that column is ignored": (
            b.name for b in bookings if b.via and b.origin != b.destination
        ),
    }


def _cabins(tables: Mapping[str, Clean], passengers: Passengers) -> Iterator[str]:
    names = [cabin for cabin in passengers.cabins if cabin]
    ranks = [rank for rank in map(usual_rank, names) if rank is not None]
    if ranks != sorted(ranks):
        yield f"cabins are ranked as listed, so the best is {names[0]} and the lowest {names[-1]}"
    if names:
        return
    if named := dict.fromkeys(filter(None, tables["itineraries"]["cabin"])):
        yield f"there is no `cabins` table, so all passengers are in one cabin, though booked in {some(named)}"
    if passengers.downgrades:
        yield "the `downgrades` table is not used, since there is no `cabins` table"
