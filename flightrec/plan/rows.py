"""A plan's rows as plain values, and its times in words. Times are Unix minutes."""

from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.arrays import list_values
from flightrec.scenario.day import FOREVER, Day


class PlanRow(NamedTuple):
    flight: str
    status: str
    tail: str | None
    origin: str | None
    destination: str | None
    departure: int | None
    arrival: int | None


def plan_rows(plan: pa.Table) -> list[PlanRow]:
    return list(map(PlanRow._make, zip(*(list_values(plan[name]) for name in PlanRow._fields), strict=True)))


def clock_at(day: Day, airport: str | None) -> tzinfo:
    """UTC where clocks are local and there is no airport to go by."""
    if day.settings.timezone != "local":
        return next(iter(day.clocks.values()), UTC)
    return day.clocks.get(airport or "", UTC)


def on_clock(day: Day, airport: str | None, minute: int) -> datetime:
    return datetime.fromtimestamp(minute * 60, clock_at(day, airport))


def clock_text(day: Day, airport: str | None, minute: int) -> str:
    """The time on the scenario's clock, with the date unless it is the day on which recovery starts."""
    try:
        moment = on_clock(day, airport, minute)
    except (OverflowError, ValueError, OSError):
        return "no real date"
    if moment.date() == on_clock(day, airport, day.start).date():
        return f"{moment:%H:%M}"
    return f"{moment:%H:%M} on {moment:%Y-%m-%d}"


def from_until(day: Day, airport: str, start: int, end: int) -> str:
    until = "on" if end >= FOREVER else f"until {clock_text(day, airport, end)}"
    return f"from {clock_text(day, airport, start)} {until}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
