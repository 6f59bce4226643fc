"""Plans that need no search: every aircraft on its own rotation, or on the one that was announced."""

import numpy as np
from flightrec_kernels.arrays import Routes
from flightrec_kernels.pricing import price_segments
from flightrec_kernels.repair import Rotations, repair_rotations
from flightrec_kernels.timetable import Timetable

from flightrec.solver.columns import blank_routes
from flightrec.solver.legs import NEVER, NONE
from flightrec.solver.part import Fleet, Part

_ESSENTIAL = 1e12  # what a leg that has to fly saves: more than anything else does
_Steps = np.ndarray  # [step, (aircraft, task, first minute, stop minute)], in the order to be tried


def own_rotations(part: Part, timetables: list[Timetable], width: int) -> Routes:
    """Each aircraft delays or cancels its own flights as cheaply as it can. Slots go to the aircraft in order."""
    task = np.flatnonzero((part.tasks.leg != NONE) & (part.tasks.owner != NONE))
    owner, first_aircraft = part.tasks.owner[task], [fleet.aircraft.start for fleet in part.fleets]
    steps = np.stack([owner, task, np.full(len(task), -NEVER), np.full(len(task), NEVER)], axis=1)
    in_own_fleet = np.searchsorted(first_aircraft, owner, "right") - 1 == part.tasks.fleet[task]
    return _repair(part, timetables, width, steps[in_own_fleet], np.minimum(part.rows.shortfall, _ESSENTIAL))


def announced_rotations(
    part: Part, timetables: list[Timetable], width: int, announced: list[tuple[str, int, int]]
) -> Routes:
    """As much of the given legs (tail, leg, minute) as each aircraft can still fly."""
    places = {plane.tail: place for place, plane in enumerate(part.planes)}
    steps = [
        (places[tail], task, minute, minute + 1)
        for tail, leg, minute in sorted(announced, key=lambda step: step[2])
        for task in part.by_leg.one(leg)
        if places.get(tail, NONE) in part.fleets[part.tasks.fleet[task]].aircraft
    ]
    savings = np.full(len(part.rows.lower), _ESSENTIAL)
    savings[part.book.of("maintenance")] = part.rows.shortfall[part.book.of("maintenance")]
    return _repair(part, timetables, width, np.array(steps, np.int64).reshape(-1, 4), savings, ("ferry",))


def _repair(
    part: Part, timetables: list[Timetable], width: int, steps: _Steps, savings: np.ndarray, also: tuple[str, ...] = ()
) -> Routes:
    duals = np.where(part.book.mask("flight", "maintenance", *also), savings, 0)
    price, _ = price_segments(part.segments, np.arange(len(part.segments.task)), duals)
    away = np.full(part.ends.cost.shape, float(part.problem.day.settings.costs.imbalance))
    away[np.arange(len(away)), part.end_nodes(plane.end_airport for plane in part.planes)] = 0
    routes = blank_routes(np.arange(len(part.planes)), width)
    room = np.where(part.book.mask("constraint"), np.inf, part.rows.upper)
    for fleet, timetable in zip(part.fleets, timetables, strict=True):
        members = slice(fleet.aircraft.start, fleet.aircraft.stop)
        own = _with_maintenance(fleet, steps[(steps[:, 0] >= members.start) & (steps[:, 0] < members.stop)])
        aircraft, task, first, stop = own[np.argsort(own[:, 0], kind="stable")].T
        rotations = Rotations(
            first=np.searchsorted(aircraft, np.arange(members.start, members.stop + 1)),
            first_copy=part.finder.at_or_after(task, first),
            stop_copy=part.finder.at_or_after(task, stop),
            price=price,
            end_cost=part.ends.cost[members] + away[members],
        )
        repair_rotations(timetable, part.segments, rotations, room, routes)
    return routes


def _with_maintenance(fleet: Fleet, steps: _Steps) -> _Steps:
    """Gives each aircraft a chance for its maintenance before, between and after its legs."""
    if not fleet.tasks.visits:
        return steps
    chances: dict[int, list[list[int]]] = {aircraft: [] for aircraft in fleet.aircraft}
    for task in range(fleet.tasks.first_visit_task, fleet.tasks.stop_task):
        aircraft = fleet.tasks.visits[(task - fleet.tasks.first_visit_task) // 2].aircraft
        chances[aircraft].append([aircraft, task, -NEVER, NEVER + 1])
    before = [chance for own in chances.values() for chance in own]
    return np.array(before + [each for step in steps.tolist() for each in (step, *chances[step[0]])], np.int64)
