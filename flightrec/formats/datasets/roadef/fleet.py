"""Aircraft: their types, their turns, and where they are needed at the end."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping

from flightrec.formats.datasets.roadef.records import MINUTE, Instance, Need, Plane, Row
from flightrec.formats.datasets.roadef.schedule import Schedule, flights_of

Types = Mapping[str, str]  # by tail


def name_types(planes: Iterable[Plane], variant: Callable[[Plane], str]) -> Types:
    """A type for each model and variant. It has the model's name where that has only one."""
    variants: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for plane in planes:
        variants[plane.model][plane.tail] = variant(plane)
    return {
        tail: model if len(set(by_tail.values())) == 1 else f"{model} {name}"
        for model, by_tail in variants.items()
        for tail, name in by_tail.items()
    }


def aircraft_rows(instance: Instance, types: Types, ends: Mapping[str, str]) -> list[Row]:
    return [
        {
            "tail": tail,
            "type": types[tail],
            "base_type": None if types[tail] == plane.model else plane.model,
            "family": plane.family,
            "seats": sum(plane.seats),
            "range": plane.range,
            "airport": plane.airport,
            "available_until": instance.config.end,
            "end_airport": ends[tail],
        }
        for tail, plane in instance.planes.items()
    ]


def end_airports(
    instance: Instance, schedule: Schedule, kind: Callable[[Plane | Need], Hashable]
) -> tuple[dict[str, str], bool]:
    """Where each tail should end, and whether that says just what the challenge does.

    The challenge asks for kinds of aircraft at airports. Each need goes to a tail, first to those planned to end there.
    """
    ends = {tail: plane.airport for tail, plane in instance.planes.items()}
    for flight, plane in sorted(flights_of(schedule), key=lambda pair: pair[0].departure):
        if flight.departure < instance.config.end:
            ends[plane.tail] = flight.destination
    needs = Counter((need.airport, kind(need)) for need in instance.needs)
    unplaced = defaultdict(list)
    for tail, plane in instance.planes.items():
        if needs[ends[tail], kind(plane)]:
            needs[ends[tail], kind(plane)] -= 1
        else:
            unplaced[kind(plane)].append(tail)
    for airport, wanted in needs.elements():
        if unplaced[wanted]:
            ends[unplaced[wanted].pop(0)] = airport
    return ends, Counter(map(kind, instance.needs)) == Counter(map(kind, instance.planes.values()))


def type_turns(instance: Instance, types: Types) -> list[Row]:
    turns = _longest(instance.planes.values(), types, lambda plane: plane.turn)
    return [{"type": kind, "minutes": minutes} for kind, minutes in turns.items()]


def through_turns(instance: Instance, schedule: Schedule, types: Types) -> Iterator[tuple[str, str, int, bool]]:
    """For each through leg and each type that may fly it: the transit time, and whether that can be stated.

    A through leg never waits longer than planned, unless it has a `through_turn`, which holds for every type.
    """
    for flight, planned in flights_of(schedule):
        if flight.first_leg:
            family = [plane for plane in instance.planes.values() if plane.family == planned.family]
            transits = _longest(family, types, lambda plane: plane.through_turn)
            most = max(planned.through_turn, (flight.departure - flight.first_leg.arrival) // MINUTE)
            for kind, minutes in transits.items():
                yield flight.name, kind, minutes, minutes <= most


def _longest(planes: Iterable[Plane], types: Types, minutes: Callable[[Plane], int]) -> dict[str, int]:
    longest: dict[str, int] = {}
    for plane in planes:
        longest[types[plane.tail]] = max(minutes(plane), longest.get(types[plane.tail], 0))
    return longest
