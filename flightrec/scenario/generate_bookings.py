"""Invented bookings that fill each flight of an invented day to its head count."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from random import Random
from typing import Any, NamedTuple

from flightrec.scenario.generate_network import block_minutes

_CABINS = ("business", "economy")
_BUSINESS_SHARE = 0.1  # of the seats
_CONNECTING_SHARE = 1 / 3  # of the passengers
_LOCAL_SHARE = 0.15  # the least of a cabin's passengers who take no other flight
_SHORTEST_CONNECTION = 35
_LONGEST_CONNECTION = 180
_LONGEST_DETOUR = 2.2  # times the minutes of a direct flight
_GROUP_SIZES = {"business": (1, 1, 2, 2, 3, 4), "economy": (1, 2, 2, 3, 4, 4, 6, 8, 10, 14, 20)}


class SoldFlight(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    seats: int
    passengers: int


def cabin_rows(seats_by_type: Mapping[str, int]) -> list[dict[str, Any]]:
    return [
        {"type": kind, "cabin": cabin, "seats": share}
        for kind, seats in seats_by_type.items()
        for cabin, share in zip(_CABINS, _split(seats, seats), strict=True)
    ]


def itinerary_columns(random: Random, flights: Sequence[SoldFlight]) -> dict[str, list[Any]]:
    """`flights` are in order of departure. All who take the same flights in one cabin are one booking."""
    sizes = Counter[tuple[tuple[int, ...], str]]()
    onward = _onward_flights(flights)
    heads = [_split(flight.passengers, flight.seats) for flight in flights]
    for cabin, unsold in zip(_CABINS, map(list, zip(*heads, strict=True)), strict=True):
        for legs, size in _connecting_groups(random, onward, unsold, _GROUP_SIZES[cabin]):
            sizes[legs, cabin] += size
            for leg in legs:
                unsold[leg] -= size
        sizes.update({((leg,), cabin): size for leg, size in enumerate(unsold) if size})
    rows = [
        (f"B{number}", flights[leg].name, size, cabin)
        for number, ((legs, cabin), size) in enumerate(sorted(sizes.items()), start=1)
        for leg in legs
    ]
    columns = map(list, zip(*rows, strict=True))
    return dict(zip(("itinerary", "flight", "passengers", "cabin"), columns, strict=True))


def _split(heads: int, seats: int) -> tuple[int, int]:
    """Both cabins are equally full."""
    business = round(heads * round(seats * _BUSINESS_SHARE) / seats)
    return business, heads - business


def _onward_flights(flights: Sequence[SoldFlight]) -> dict[int, list[int]]:
    """For each flight that has any, those that a traveller would change to."""
    leaving = defaultdict(list)
    for leg, flight in enumerate(flights):
        leaving[flight.origin].append(leg)
    times = {airport: [flights[leg].departure for leg in legs] for airport, legs in leaving.items()}
    onward = {}
    for leg, first in enumerate(flights):
        departures = times.get(first.destination, [])
        soonest = bisect_left(departures, first.arrival + _SHORTEST_CONNECTION)
        latest = bisect_left(departures, first.arrival + _LONGEST_CONNECTION)
        in_time = leaving[first.destination][soonest:latest]
        if sensible := [second for second in in_time if _is_on_the_way(first, flights[second])]:
            onward[leg] = sensible
    return onward


def _is_on_the_way(first: SoldFlight, second: SoldFlight) -> bool:
    flown = first.arrival - first.departure + second.arrival - second.departure
    is_return = first.origin == second.destination
    return not is_return and flown <= _LONGEST_DETOUR * block_minutes(first.origin, second.destination)


def _connecting_groups(
    random: Random, onward: Mapping[int, list[int]], heads: Sequence[int], sizes: Sequence[int]
) -> Iterable[tuple[tuple[int, int], int]]:
    """Each flight in turn sends one more group on, until enough connect or no room is left."""
    wanted = sum(heads) * _CONNECTING_SHARE / (1 + _CONNECTING_SHARE)  # each of them is counted on two flights
    room = [int(count * (1 - _LOCAL_SHARE)) for count in heads]
    choices = {first: list(seconds) for first, seconds in onward.items()}
    groups = []
    while choices:
        for first in random.sample(list(choices), len(choices)):
            second = random.choice(choices[first])
            if size := min(random.choice(sizes), room[first], room[second]):
                groups.append(((first, second), size))
                room[first] -= size
                room[second] -= size
                wanted -= size
                if wanted <= 0:
                    return groups
            else:
                choices[first] = [leg for leg in choices[first] if room[leg]]
            if not room[first] or not choices[first]:
                del choices[first]
    return groups
