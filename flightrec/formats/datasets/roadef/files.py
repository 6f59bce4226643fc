"""Reading the files of a ROADEF 2009 instance."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from flightrec.formats.datasets.roadef.records import (
    CABINS,
    DAY,
    HAULS,
    SHUTTLE,
    Band,
    Check,
    Config,
    Cut,
    Instance,
    Itinerary,
    Leg,
    Need,
    Plane,
    Rates,
    Route,
    Service,
)
from flightrec.formats.files import decode, read_bytes
from flightrec.scenario.errors import Fault, InputError

Record = TypeVar("Record")


class _RepeatedError(Exception):
    pass


def read_instance(folder: Path) -> Instance:
    faults: list[Fault] = []

    def read(name: str, parse: Callable[[list[str]], Record]) -> list[Record]:
        records = []
        for row, fields in _lines(folder / f"{name}.csv"):
            try:
                records.append(parse(fields))
            except KeyError as error:
                faults.append(Fault("is not listed in the other files", f"{name}.csv", row, value=error.args[0]))
            except _RepeatedError as error:
                faults.append(Fault("is listed twice", f"{name}.csv", row, value=error.args[0]))
            except (ValueError, IndexError, OverflowError):
                faults.append(Fault("is not in the challenge's format", f"{name}.csv", row, value=" ".join(fields)))
        return records

    def rotation(fields: list[str]) -> tuple[Leg, str]:
        if fields[0] not in services:
            raise KeyError(fields[0])
        return (fields[0], _moment(fields[1])), planes[fields[2]].tail

    def planned(leg: Leg) -> Leg:
        if leg not in rotations and is_schedule_whole:
            raise KeyError(f"{leg[0]} {leg[1]:%d/%m/%y}")
        return leg

    def itinerary(fields: list[str]) -> Itinerary:
        booked = _itinerary(fields)
        for leg, _ in booked.legs:
            planned(leg)
        if booked.name in booked_names:
            raise _RepeatedError(booked.name)
        booked_names.add(booked.name)
        return booked

    def outage(fields: list[str]) -> tuple[str, datetime, datetime]:
        if fields[0] not in planes and is_schedule_whole:
            raise KeyError(fields[0])
        return fields[0], _moment(fields[1], fields[2]), _moment(fields[3], fields[4])

    booked_names: set[str] = set()
    config = _config(folder / "config.csv")
    planes = {plane.tail: plane for plane in read("aircraft", _plane)}
    services = dict(read("flights", lambda f: (f[0], Service(f[1], f[2], _clock(f[3]), _clock(f[4]), f[5]))))
    rotations = dict(read("rotations", rotation))
    is_schedule_whole = not faults
    instance = Instance(
        config,
        {tail: plane for tail, plane in planes.items() if plane.family != SHUTTLE},
        services,
        rotations,
        routes=dict(read("dist", lambda f: ((f[0], f[1]), Route(int(f[2]), _one_of(f[3], HAULS))))),
        itineraries=read("itineraries", itinerary),
        bands=dict(read("airports", lambda f: (f[0], [_band(*group) for group in _groups(f[1:], 4)]))),
        needs=[need for needs in read("position", _needs) for need in needs],
        delays=dict(read("alt_flights", lambda f: (planned((f[0], _moment(f[1]))), int(f[2])))),
        outages=read("alt_aircraft", outage),
        cuts=read("alt_airports", lambda f: Cut(f[0], _moment(f[1], f[2]), _moment(f[3], f[4]), int(f[5]), int(f[6]))),
    )
    if faults:
        raise InputError(faults)
    return instance


def _lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    text, _ = decode(read_bytes(path), path.name)
    for row, line in enumerate(text.splitlines(), 1):
        fields = line.split()
        if fields and fields[0].startswith("#"):
            return
        if fields and not fields[0].startswith("%"):
            yield row, fields[:-1] if fields[-1] == "#" else fields


def _config(path: Path) -> Config:
    lines = [fields for _, fields in _lines(path)]
    try:
        window, delay, outbound, inbound, downgrade, penalties, weights = lines
        missing_aircraft, other_model, other_seating = map(float, penalties)
        operating_weight, passenger_weight, position_weight = map(float, weights)
        return Config(
            _moment(window[0], window[1]),
            _moment(window[2], window[3]),
            _rates(delay),
            {"A": _rates(outbound), "R": _rates(inbound)},
            {(booked, cabin, haul): float(cost) for booked, cabin, haul, cost in _groups(downgrade, 4)},
            missing_aircraft,
            other_model,
            other_seating,
            operating_weight,
            passenger_weight,
            position_weight,
        )
    except (ValueError, IndexError, OverflowError) as error:
        raise InputError(Fault("does not hold the seven lines of the challenge's format", path.name)) from error


def _groups(fields: list[str], size: int) -> Iterator[tuple[str, ...]]:
    return zip(*[iter(fields)] * size, strict=True)


def _rates(fields: list[str]) -> Rates:
    return {(cabin, route): float(cost) for cabin, route, cost in _groups(fields, 3)}


def _clock(text: str) -> timedelta:
    clock, _, days = text.partition("+")
    hours, minutes = clock.split(":")
    return timedelta(days=int(days or 0), hours=int(hours), minutes=int(minutes))


@lru_cache(maxsize=1024)
def _moment(date: str, clock: str = "00:00") -> datetime:
    return datetime.strptime(date, "%d/%m/%y").replace(tzinfo=UTC) + _clock(clock)


def _one_of(text: str, choices: tuple[str, ...]) -> str:
    if text not in choices:
        raise ValueError(text)
    return text


def _seats(text: str) -> tuple[int, ...]:
    first, business, economy = map(int, text.split("/"))
    return first, business, economy


def _plane(fields: list[str]) -> Plane:
    tail, model, family, seats, reach, cost, turn, through_turn, airport, check = fields
    maintenance = None
    if check != "NULL":
        base, first_date, first_clock, last_date, last_clock, allowance = check.split("-")
        maintenance = Check(base, _moment(first_date, first_clock), _moment(last_date, last_clock), int(allowance))
    return Plane(
        tail, model, family, _seats(seats), int(reach), float(cost), int(turn), int(through_turn), airport, maintenance
    )


def _itinerary(fields: list[str]) -> Itinerary:
    legs = [((number, _moment(date)), _one_of(cabin, CABINS)) for number, date, cabin in _groups(fields[4:], 3)]
    if not legs:
        raise ValueError(fields)
    return Itinerary(fields[0], _one_of(fields[1], ("A", "R")), float(fields[2]), int(fields[3]), legs)


def _band(departures: str, arrivals: str, start: str, end: str) -> Band:
    return Band(int(departures), int(arrivals), _clock(start), _clock(end) or DAY)


def _needs(fields: list[str]) -> list[Need]:
    # No fleet has more of one model at one airport; the cap keeps a wild count from filling memory.
    return [
        Need(fields[0], model, _seats(seats))
        for model, seats, count in _groups(fields[1:], 3)
        for _ in range(min(int(count), 1000))
    ]
