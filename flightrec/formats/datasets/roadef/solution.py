"""A valid plan as the challenge's two solution files."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from flightrec.formats.atomic import atomic_folder
from flightrec.formats.datasets.roadef.bookings import begun_legs, best_cabin
from flightrec.formats.datasets.roadef.records import MINUTE, Instance, Itinerary, Leg, midnight
from flightrec.formats.datasets.roadef.schedule import Schedule, list_schedule

ROTATIONS = "sol_rotations.csv"
ITINERARIES = "sol_itineraries.csv"
_CANCELLED = "cancelled"


class Flown(NamedTuple):
    """An open flight or a ferry, as a plan flies it."""

    name: str
    is_ferry: bool
    tail: str
    origin: str
    destination: str
    departure: datetime
    arrival: datetime


class Party(NamedTuple):
    """Passengers of one itinerary who travel together."""

    itinerary: str
    size: int
    legs: list[tuple[str, str]]  # each one's name and cabin; none if they are stranded


def write_solution(instance: Instance, flown: Sequence[Flown], parties: Iterable[Party], folder: Path) -> None:
    schedule = list_schedule(instance)
    created = _number_ferries(instance, [leg for leg in flown if leg.is_ferry])
    rotations = [
        *_planned_lines(instance, schedule, {leg.name: leg for leg in flown if not leg.is_ferry}),
        *(_rotation_line(leg, ferry, "0") for leg, ferry in created.items()),
    ]
    legs = {ferry.name: leg for leg, ferry in reversed(created.items())}
    legs |= {flight.name: leg for leg, flight in schedule.items()}
    with atomic_folder(folder, seal=ROTATIONS) as staging:
        for name, lines in ((ROTATIONS, rotations), (ITINERARIES, _itinerary_lines(instance, schedule, legs, parties))):
            (staging / name).write_text("\n".join([*lines, "#\n"]), encoding="utf-8", newline="")


def _number_ferries(instance: Instance, ferries: list[Flown]) -> dict[Leg, Flown]:
    """Each gets a number of its own, since the challenge's costs find a flight's airports by number alone."""
    first = max((int(number) for number in instance.services if number.isdecimal()), default=0) + 1
    return {(str(number), midnight(ferry.departure)): ferry for number, ferry in zip(count(first), ferries)}


def _planned_lines(instance: Instance, schedule: Schedule, flown: dict[str, Flown]) -> Iterator[str]:
    for leg, flight in schedule.items():
        runs = flight.fixed_delay is not None and not flight.is_cancelled
        tail = instance.rotations[leg] if runs else _CANCELLED
        unchanged = Flown(flight.name, False, tail, flight.origin, flight.destination, flight.leaves, flight.lands)
        yield _rotation_line(leg, flown.get(flight.name, unchanged), instance.services[leg[0]].previous)


def _rotation_line(leg: Leg, flown: Flown, previous: str) -> str:
    number, date = leg
    times = f"{_clock(flown.departure, date)} {_clock(flown.arrival, date)}"
    return f"{number} {flown.origin} {flown.destination} {times} {previous} {_date(date)} {flown.tail}"


def _itinerary_lines(
    instance: Instance, schedule: Schedule, legs: dict[str, Leg], parties: Iterable[Party]
) -> list[str]:
    """Whole cancellations come first: after a stranded line, the checkers would charge them the return rate."""
    itineraries = {itinerary.name: itinerary for itinerary in instance.itineraries}
    whole_cancellations: list[str] = []
    others: list[str] = []
    for name, size, taken in parties:
        itinerary = itineraries[name]
        if taken:
            seats = [_seat(itinerary, schedule, legs[flight], cabin) for flight, cabin in taken]
        else:
            begun = begun_legs([schedule[leg] for leg, _ in itinerary.legs], instance.config.start)
            seats = itinerary.legs[: len(begun)]
        fields = [name, itinerary.direction, str(itinerary.fare), str(size)]
        fields += [f"{number} {_date(date)} {cabin}" for (number, date), cabin in seats]
        (others if seats else whole_cancellations).append(" ".join(fields if taken else [*fields, _CANCELLED]))
    return [*whole_cancellations, *others]


def _seat(itinerary: Itinerary, schedule: Schedule, leg: Leg, cabin: str) -> tuple[Leg, str]:
    """A shuttle has no cabins, but the challenge asks for one, and would charge for a lower one than booked."""
    if leg in schedule and not schedule[leg].plane:
        return leg, dict(itinerary.legs).get(leg) or best_cabin(itinerary)
    return leg, cabin


def _clock(moment: datetime, date: datetime) -> str:
    days, minutes = divmod((moment - date) // MINUTE, 24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}{f'+{days}' if days else ''}"


@cache
def _date(date: datetime) -> str:
    return f"{date:%d/%m/%y}"
