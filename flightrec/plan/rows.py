"""A plan's rows as plain values. Times are Unix minutes."""

from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.arrays import list_values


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
