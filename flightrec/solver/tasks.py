"""The tasks of a group of types, and the windows in which they are impossible or cost more."""

import numpy as np

from flightrec.scenario.day import Maintenance
from flightrec.solver import maintenance
from flightrec.solver.fit import groundings
from flightrec.solver.legs import NONE
from flightrec.solver.problem import Problem
from flightrec.solver.queues import FleetTasks
from flightrec.solver.ranges import expand
from flightrec.solver.segments import CHARGE, CUT, Tasks, Windows


def gather_fleets(problem: Problem, types: list[str]) -> tuple[list[FleetTasks], list[tuple[str, Maintenance]]]:
    """The fleets, and the maintenance that is still to be done, with its tail."""
    day, legs = problem.day, problem.legs
    horizon = int((legs.latest + legs.block).max(initial=0)) + 1
    through_turn = max((flight.through_turn or 0 for flight in day.open.values()), default=0)
    fleets: list[FleetTasks] = []
    events: list[tuple[str, Maintenance]] = []
    aircraft = 0
    for kind in types:
        planes = [plane for plane in day.aircraft.values() if plane.type == kind]
        if not planes:
            continue
        longest_turn, visits = max(through_turn, int(problem.turns.minutes[kind].max(initial=0))), []
        for member, plane in enumerate(planes):
            if plane.maintenance:
                due = dict(enumerate(maintenance.outstanding(plane), len(events)))
                events += [(plane.tail, event) for event in due.values()]
                visits += maintenance.visits(aircraft + member, due, legs.zero, horizon, longest_turn)
        first_task = fleets[-1].stop_task if fleets else 0
        fleets.append(FleetTasks(kind, planes, problem.turns.legs[kind], visits, aircraft, first_task))
        aircraft += len(planes)
    return fleets, events


def list_tasks(problem: Problem, fleets: list[FleetTasks]) -> Tasks:
    legs, count = problem.legs, fleets[-1].stop_task if fleets else 0
    whole, number = (lambda: np.full(count, NONE)), (lambda: np.zeros(count))
    tasks = Tasks(whole(), whole(), whole(), whole(), number(), number(), whole(), np.zeros(count, bool))
    aircraft_of = np.full(len(legs.tails) + 1, NONE)  # the spare last place answers for NONE
    for fleet in fleets:
        aircraft_of[[legs.tails[plane.tail] for plane in fleet.planes]] = fleet.first_aircraft + np.arange(
            len(fleet.planes)
        )
    for index, fleet in enumerate(fleets):
        tasks.fleet[fleet.first_task : fleet.stop_task] = index
        span, leg = slice(fleet.first_task, fleet.first_visit_task), fleet.legs
        tasks.leg[span], tasks.earliest[span], tasks.latest[span] = leg, legs.earliest[leg], legs.latest[leg]
        tasks.slope[span], tasks.owner[span] = legs.delay_cost[leg], aircraft_of[legs.owner[leg]]
        tasks.repeats[span] = leg >= legs.flights
        tasks.cost[span] = legs.cost[leg] + legs.delay_cost[leg] * (legs.earliest[leg] - legs.scheduled[leg])
        other_type = problem.planned_type[leg[leg < legs.flights]] != problem.types.index(fleet.type)
        tasks.cost[fleet.first_task + np.flatnonzero(other_type)] += problem.day.settings.costs.type_change
        for entry, visit in zip(range(fleet.first_visit_task, fleet.stop_task, 2), fleet.visits, strict=True):
            tasks.earliest[entry : entry + 2] = visit.first_entry, visit.latest_landing
            tasks.latest[entry : entry + 2], tasks.owner[entry : entry + 2] = visit.latest_landing, visit.aircraft
    return tasks


class TasksByLeg:
    """A leg is a task of each fleet that may fly it."""

    def __init__(self, tasks: Tasks) -> None:
        self._order = np.argsort(tasks.leg, kind="stable")
        self._legs = tasks.leg[self._order]

    def one(self, leg: int) -> np.ndarray:
        return self._order[np.searchsorted(self._legs, leg) : np.searchsorted(self._legs, leg, "right")]

    def many(self, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Places in `legs`, and the tasks that go with them."""
        source, place = expand(np.searchsorted(self._legs, legs), np.searchsorted(self._legs, legs, "right"))
        return source, self._order[place]


def add_cost_windows(problem: Problem, fleets: list[FleetTasks], by_leg: TasksByLeg, windows: Windows) -> None:
    """Cuts wherever a cost, or an aircraft's fit, changes."""
    day, legs, costs = problem.day, problem.legs, problem.day.settings.costs
    if costs.late:
        flight, task = by_leg.many(np.arange(legs.flights))
        windows.add(task, CHARGE, costs.late, first=legs.scheduled[flight] + day.settings.on_time + 1)
    if costs.change:
        told = [
            (legs.index[name], told.departure) for name, told in day.announced.items() if told.departure is not None
        ]
        leg, departure = np.array(told, np.int64).reshape(-1, 2).T
        source, task = by_leg.many(leg)
        windows.add(task, CUT, first=departure[source] - legs.zero, stop=departure[source] - legs.zero + 1)
    for fleet in fleets:
        task, block = np.arange(fleet.first_task, fleet.first_visit_task), legs.block[fleet.legs]
        for start, end in groundings(fleet.planes, problem):
            windows.add(task, CUT, first=start - block + 1, stop=end)
