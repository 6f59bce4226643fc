"""Where passengers are not rebooked: the few ferries without which a maintenance could be out of reach."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from flightrec.formats.datasets.roadef.records import Instance, Plane, Row
from flightrec.formats.datasets.roadef.schedule import Schedule, flights_of


def rescue_ferries(instance: Instance, schedule: Schedule) -> list[Row]:
    """From where a cancellation leaves an aircraft to its maintenance, at that aircraft's operating cost."""
    config = instance.config
    ferries = {}
    for flight, plane in flights_of(schedule):
        check = plane.maintenance
        if flight.is_cancelled and check and max(flight.departure, config.start) < check.start:
            for origin, destination in pairwise(_quickest_way(instance, plane, flight.origin, check.airport)):
                minutes = instance.routes[origin, destination].minutes
                cost = math.ceil(minutes / 60) * plane.hourly_cost * config.operating_weight
                route = {"origin": origin, "destination": destination, "minutes": minutes}
                ferries[origin, destination] = route | {"cost": cost}
    return list(ferries.values())


def _quickest_way(instance: Instance, plane: Plane, origin: str, destination: str) -> Iterator[str]:
    """Its airports, by legs within the aircraft's range. None at all if there is no way."""
    onward = defaultdict(list)
    for (leaves, lands), route in instance.routes.items():
        if route.minutes <= plane.range:
            onward[leaves].append((lands, route.minutes + plane.turn))
    ways: list[tuple[int, tuple[str, ...]]] = [(0, (origin,))]
    while ways:
        minutes, way = heapq.heappop(ways)
        if way[-1] == destination:
            yield from way
            return
        for airport, more in onward.pop(way[-1], ()):
            heapq.heappush(ways, (minutes + more, (*way, airport)))
