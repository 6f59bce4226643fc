"""Between legs with their tails and minutes, and the rows of a plan."""

from collections.abc import Iterable

import pyarrow as pa

from flightrec.scenario.arrays import list_values, table_of_rows
from flightrec.scenario.schema import PLAN
from flightrec.solver.instance.instance import Instance


def plan_table(instance: Instance, flown: Iterable[tuple[str, int, int]]) -> pa.Table:
    """Flights that are not among those `flown` are cancelled."""
    flights = list(instance.day.open.values())
    ferry_routes = list(instance.day.ferry_routes.items())
    tails: list[str | None] = [None] * len(flights)
    departures: list[int | None] = [None] * len(flights)
    ferries = []
    for tail, leg, minute in flown:
        if leg < len(flights):
            tails[leg] = tail
            departures[leg] = minute
        else:
            ferries.append((minute, tail, *ferry_routes[leg - len(flights)]))
    rows = [
        (f.name, "cancelled", None, f.origin, f.destination, None, None, None, f.tail)
        if leaves is None
        else (f.name, "flown", tail, f.origin, f.destination, leaves, leaves + f.block, leaves - f.departure, f.tail)
        for f, tail, leaves in zip(flights, tails, departures, strict=True)
    ]
    names = (name for number in range(1, 2**62) if (name := f"ferry-{number}") not in instance.day.flights)
    ferry_rows = [
        (next(names), "ferry", tail, *ends, leaves, leaves + route.minutes, None, None)
        for leaves, tail, ends, route in sorted(ferries)
    ]
    return table_of_rows([*rows, *ferry_rows], PLAN)


def announced_legs(instance: Instance, announced: pa.Table) -> list[tuple[str, int, int]]:
    """The tail, leg and minute of each open flight and each ferry in the plan in force."""
    legs = instance.legs
    found = []
    ferries = {route: legs.flights + place for place, route in enumerate(instance.day.ferry_routes)}
    columns = [
        list_values(announced[name]) for name in ("flight", "status", "tail", "origin", "destination", "departure")
    ]
    for flight, status, tail, origin, destination, departure in zip(*columns, strict=True):
        leg = ferries.get((origin, destination)) if status == "ferry" else legs.index.get(flight)
        if status != "cancelled" and leg is not None and tail and departure is not None:
            found.append((tail, leg, departure - legs.zero))
    return found
