"""Arrow tables as plain Python values, and a plan's times in words. Times are Unix minutes."""

from datetime import UTC, datetime, tzinfo
from typing import Any, NamedTuple

import pyarrow as pa

from flightrec.scenario.day import Day


class PlanRow(NamedTuple):
    flight: str
    status: str
    tail: str | None
    origin: str | None
    destination: str | None
    departure: int | None
    arrival: int | None


def column_values(table: pa.Table, name: str) -> list[Any]:
    column = table[name]
    if not pa.types.is_timestamp(column.type):
        return column.to_pylist()
    # A view, because building datetimes is slow and a cast would import pyarrow.compute.
    return [None if s is None else s // 60 for chunk in column.chunks for s in chunk.view(pa.int64()).to_pylist()]


def plan_rows(plan: pa.Table) -> list[PlanRow]:
    return list(map(PlanRow._make, zip(*(column_values(plan, name) for name in PlanRow._fields), strict=True)))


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
