"""The challenge's itineraries, with what each passenger costs and may be asked to bear."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from itertools import pairwise

from flightrec.formats.datasets.roadef.records import CABINS, HAULS, MINUTE, Config, Instance, Itinerary, Row
from flightrec.formats.datasets.roadef.schedule import Planned, Schedule
from flightrec.scenario.errors import Fault, InputError

CONNECTION = 30
LEGS_THAT_SET_THE_CABIN = 4
_LONGEST_OUTBOUND_DELAY = 18 * 60  # twice that with an intercontinental leg
# By the trip's least length: what a cancellation owes beyond the fare, and the delay beyond which a meal is owed.
_LEGAL = {0: (250, 120), 120: (400, 180), 270: (600, 240)}
_MEAL = 15
_HOTEL = 60
_HOTEL_DELAY = 300

Joined = Callable[[str, str], bool]


def compensation_rows(config: Config) -> list[Row]:
    return [
        {"trip_minutes": length, "delay": beyond + 1, "cost": cost * config.operating_weight}
        for length, (_, meal_delay) in _LEGAL.items()
        for beyond, cost in ((meal_delay, _MEAL), (_HOTEL_DELAY, _MEAL + _HOTEL))
    ]


def itinerary_rows(instance: Instance, schedule: Schedule) -> Iterator[Row]:
    joined = _joined_within_a_continent(instance, schedule)
    for itinerary in instance.itineraries:
        flights = [schedule[leg] for leg, _ in itinerary.legs]
        terms = _terms(instance.config, itinerary, flights, joined)
        for flight, (_, cabin) in zip(flights, itinerary.legs, strict=True):
            leg = {"itinerary": itinerary.name, "flight": flight.name, "passengers": itinerary.passengers}
            yield {**leg, "cabin": cabin, **terms}
            terms = {}


def best_cabin(itinerary: Itinerary, legs: int | None = None) -> str:
    return min((cabin for _, cabin in itinerary.legs[:legs]), key=CABINS.index)


def begun_legs(flights: list[Planned], start: datetime) -> list[Planned]:
    """Those that left before the window, up to the first cancellation or missed connection."""
    begun: list[Planned] = []
    for flight in flights:
        if not flight.has_left(start) or (begun and flight.leaves < begun[-1].lands + CONNECTION * MINUTE):
            break
        begun.append(flight)
    return begun


def _terms(config: Config, itinerary: Itinerary, flights: list[Planned], joined: Joined) -> Row:
    begun = begun_legs(flights, config.start)
    rate = best_cabin(itinerary, LEGS_THAT_SET_THE_CABIN), max((f.haul or "D" for f in flights), key=HAULS.index)
    try:
        delay_cost = config.passenger_weight * config.delay[rate]
        cancel_cost = config.passenger_weight * config.cancel["R" if begun else itinerary.direction][rate]
    except KeyError:
        problem = f"is in cabin {rate[0]} on a route of type {rate[1]}, which config.csv gives no cost for"
        raise InputError(Fault(problem, "itineraries.csv", value=itinerary.name)) from None
    minutes = sum(flight.block for flight in flights)
    owed, _ = _LEGAL[max(length for length in _LEGAL if length <= max(minutes, 0))]
    cancel_cost += config.operating_weight * (itinerary.fare + owed)
    terms: Row = {"delay_cost": round(delay_cost, 9), "cancel_cost": round(cancel_cost, 9)}
    if itinerary.direction == "A" and not begun:
        can_stay_on_a_continent = all(joined(*pair) for pair in pairwise(_stops(flights)))
        terms["max_delay"] = _LONGEST_OUTBOUND_DELAY * (1 if can_stay_on_a_continent else 2)
    return terms


def _stops(flights: list[Planned]) -> list[str]:
    """The airports that any trip must visit: a round trip still goes to that of its longest stay."""
    origin = flights[0].origin
    destination = flights[-1].destination
    if origin != destination or len(flights) == 1:
        return [origin, destination]
    _, via = max((after.departure - before.arrival, before.destination) for before, after in pairwise(flights))
    return [origin, via, destination]


def _joined_within_a_continent(instance: Instance, schedule: Schedule) -> Joined:
    """Whether some chain of legs, none of them intercontinental, leads from one airport to another."""
    onward = defaultdict(set)
    for (origin, destination), route in instance.routes.items():
        if route.haul != "I":
            onward[origin].add(destination)
    for flight in schedule.values():
        if flight.haul != "I":
            onward[flight.origin].add(flight.destination)

    @cache
    def reached_from(origin: str) -> set[str]:
        reached = {origin}
        newest = {origin}
        while newest := set().union(*(onward[airport] for airport in newest)) - reached:
            reached |= newest
        return reached

    return lambda origin, destination: destination in reached_from(origin)
