"""The plan that leaves every aircraft on its own rotation."""

import numpy as np

from flightrec.solver.columns import blank_routes
from flightrec.solver.legs import NEVER, NONE
from flightrec.solver.part import Fleet, Part
from flightrec_kernels.arrays import Network, Routes
from flightrec_kernels.pricing import price_segments
from flightrec_kernels.repair import Rotations, repair_rotations

_LOCKED = 1e12  # what flying a locked flight saves: more than anything else does


def own_rotations(part: Part, networks: list[Network], width: int) -> Routes:
    """Each aircraft delays or cancels its own flights as cheaply as it can. Slots go to the aircraft in order."""
    savings = np.zeros(len(part.rows.lower))
    for kind in ("flight", "maintenance"):
        savings[part.book.of(kind)] = np.minimum(part.rows.shortfall[part.book.of(kind)], _LOCKED)
    price, _ = price_segments(part.segments, savings)
    away = np.full(part.ends.cost.shape, float(part.problem.day.settings.costs.imbalance))
    homes = [part.problem.legs.airports[plane.end_airport] for plane in part.planes]
    away[np.arange(len(homes)), 1 + np.searchsorted(part.airports, homes)] = 0
    routes, room = blank_routes(np.arange(len(part.planes)), width), part.rows.upper.copy()
    for fleet, network in zip(part.fleets, networks, strict=True):
        task, members = _own_tasks(part, fleet), slice(fleet.aircraft.start, fleet.aircraft.stop)
        first = np.searchsorted(part.tasks.owner[task], np.arange(members.start, members.stop + 1))
        copies = part.finder.at_or_after(task, -NEVER), part.finder.at_or_after(task, NEVER + 1)
        rotations = Rotations(members.start, first, *copies, price, part.ends.cost[members] + away[members])
        repair_rotations(network, part.segments, rotations, room, routes)
    return routes


def _own_tasks(part: Part, fleet: Fleet) -> np.ndarray:
    """Each aircraft's flights in order, with a chance for its maintenance before, between and after them."""
    task = np.arange(fleet.tasks.first_task, fleet.tasks.first_visit_task)
    owner = part.tasks.owner[task]
    task = task[(owner != NONE) & (owner >= fleet.aircraft.start) & (owner < fleet.aircraft.stop)]
    if fleet.tasks.visits:
        visits: dict[int, list[int]] = {aircraft: [] for aircraft in fleet.aircraft}
        for visit_task in range(fleet.tasks.first_visit_task, fleet.tasks.stop_task):
            visits[part.tasks.owner[visit_task]].append(visit_task)
        later = [step for flight in task for step in (flight, *visits[part.tasks.owner[flight]])]
        task = np.array([step for steps in visits.values() for step in steps] + later, np.int64)
    return task[np.argsort(part.tasks.owner[task], kind="stable")]
