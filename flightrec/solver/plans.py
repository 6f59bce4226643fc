"""Routes as the rows of a plan."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
from flightrec_kernels.arrays import NO_LEG, Routes

from flightrec.scenario.arrays import list_values, make_table
from flightrec.scenario.schema import PLAN
from flightrec.solver.legs import NONE
from flightrec.solver.part import Part
from flightrec.solver.problem import Problem
from flightrec.solver.segments import minutes_of


def flown_legs(part: Part, routes: Routes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The route, the leg and the Unix minute of each flight and ferry, in the routes' order."""
    route, step = np.nonzero(routes.legs != NO_LEG)
    copy = routes.legs[route, step]
    leg = part.tasks.leg[part.segments.task[part.segments.of_copy[copy]]]
    real = leg != NONE
    return route[real], leg[real], part.problem.legs.zero + minutes_of(part.segments, copy[real])


def assignments(part: Part, routes: Routes) -> Iterator[tuple[str, int, int]]:
    """The tail, the leg and the Unix minute of each flight and ferry."""
    route, legs, minutes = flown_legs(part, routes)
    tails = (part.planes[aircraft].tail for aircraft in routes.aircraft[route].tolist())
    return zip(tails, legs.tolist(), minutes.tolist(), strict=True)


def plan_table(problem: Problem, flown: Iterable[tuple[str, int, int]]) -> pa.Table:
    """Flights that are not among those `flown` are cancelled."""
    flights, ferry_routes = list(problem.day.open.values()), list(problem.day.ferry_routes.items())
    tails: list[str | None] = [None] * len(flights)
    departures: list[int | None] = [None] * len(flights)
    ferries = []
    for tail, leg, minute in flown:
        if leg < len(flights):
            tails[leg], departures[leg] = tail, minute
        else:
            ferries.append((minute, tail, *ferry_routes[leg - len(flights)]))
    rows = [
        (f.name, "cancelled", None, f.origin, f.destination, None, None, None, f.tail)
        if leaves is None
        else (f.name, "flown", tail, f.origin, f.destination, leaves, leaves + f.block, leaves - f.departure, f.tail)
        for f, tail, leaves in zip(flights, tails, departures, strict=True)
    ]
    names = (name for number in range(1, 2**62) if (name := f"ferry-{number}") not in problem.day.flights)
    ferry_rows = [
        (next(names), "ferry", tail, *ends, leaves, leaves + route.minutes, None, None)
        for leaves, tail, ends, route in sorted(ferries)
    ]
    return make_table(dict(zip(PLAN.names, zip(*rows, *ferry_rows, strict=True), strict=False)), PLAN)


def announced_legs(problem: Problem, announced: pa.Table) -> list[tuple[str, int, int]]:
    """The tail, leg and minute of each open flight and each ferry in the plan in force."""
    legs, found = problem.legs, []
    ferries = {route: legs.flights + place for place, route in enumerate(problem.day.ferry_routes)}
    columns = [
        list_values(announced[name]) for name in ("flight", "status", "tail", "origin", "destination", "departure")
    ]
    for flight, status, tail, origin, destination, departure in zip(*columns, strict=True):
        leg = ferries.get((origin, destination)) if status == "ferry" else legs.index.get(flight)
        if status != "cancelled" and leg is not None and tail and departure is not None:
            found.append((tail, leg, departure - legs.zero))
    return found
