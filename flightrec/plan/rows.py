"""A plan's rows as plain values, and its times in words. Times are Unix minutes."""

from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.arrays import list_values
from flightrec.scenario.clocks import clock_at, clock_text, from_until, on_clock  # noqa: F401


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


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
