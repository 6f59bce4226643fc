"""What one component's aircraft can do, and where they can end: the layout to which the rules add their rows."""

from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flightrec.scenario.day import Aircraft, Maintenance
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NONE
from flightrec.solver.network.fleets import Fleet, gather_fleets, place_of
from flightrec.solver.support.ranges import distinct, expand


class Tasks(NamedTuple):
    """In order of fleet."""

    fleet: np.ndarray
    leg: np.ndarray  # NONE for a maintenance task
    earliest: np.ndarray
    latest: np.ndarray
    cost: np.ndarray  # at `earliest`
    slope: np.ndarray  # for each further minute
    owner: np.ndarray  # the planned aircraft, if it is in this component
    repeats: np.ndarray  # whether a route may do it twice
    from_stand: np.ndarray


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


@dataclass(frozen=True)
class Layout:
    instance: Instance
    fleets: list[Fleet]
    planes: list[Aircraft]  # by aircraft
    flights: np.ndarray  # the legs that this component must cover, ascending
    maintenance: list[tuple[int, Maintenance]]  # still to be done, with its aircraft
    tasks: Tasks
    by_leg: TasksByLeg
    places: np.ndarray  # of end node 1, 2, ..., ascending
    start_nodes: np.ndarray  # by aircraft: the end node of the route that does nothing

    def ends_at(self, airports: list[str]) -> np.ndarray:
        """By [one of these airports, end node]: whether a route that ends on the node is at the airport."""
        numbers = np.array([self.instance.legs.airports[airport] for airport in airports], np.int64)
        return numbers[:, None] == np.append(NONE, self.places % len(self.instance.legs.airports))

    def ends_at_home(self) -> np.ndarray:
        return self.ends_at([plane.end_airport for plane in self.planes])


def lay_out(instance: Instance, types: list[str], with_stands: Container[str]) -> Layout:
    legs = instance.legs
    fleets, maintenance = gather_fleets(instance, types, with_stands)
    planes = [plane for fleet in fleets for plane in fleet.planes]
    flights = np.flatnonzero(np.isin(instance.planned_type, [instance.types.index(kind) for kind in types]))
    tasks = _list_tasks(instance, fleets, planes)
    flown = tasks.leg[tasks.leg != NONE]
    named = [airport for plane in planes for airport in (plane.airport, plane.end_airport)]
    named += [event.airport for _, event in maintenance]
    numbers = np.array([legs.airports[airport] for airport in named], np.int64)
    starts = np.array([place_of(legs, legs.airports[p.airport], p.airport in with_stands) for p in planes], np.int64)
    places = distinct(np.concatenate([legs.origin[flown], legs.destination[flown], numbers, starts]))
    start_nodes = 1 + np.searchsorted(places, starts)
    return Layout(instance, fleets, planes, flights, maintenance, tasks, TasksByLeg(tasks), places, start_nodes)


def _list_tasks(instance: Instance, fleets: list[Fleet], planes: list[Aircraft]) -> Tasks:
    legs = instance.legs
    count = fleets[-1].stop_task if fleets else 0
    tasks = Tasks(
        fleet=np.full(count, NONE),
        leg=np.full(count, NONE),
        earliest=np.full(count, NONE),
        latest=np.full(count, NONE),
        cost=np.zeros(count),
        slope=np.zeros(count),
        owner=np.full(count, NONE),
        repeats=np.zeros(count, bool),
        from_stand=np.zeros(count, bool),
    )
    aircraft_of_tail = np.full(len(legs.tails) + 1, NONE)  # the spare last place answers for NONE
    aircraft_of_tail[[legs.tails[plane.tail] for plane in planes]] = np.arange(len(planes))
    for place, fleet in enumerate(fleets):
        tasks.fleet[fleet.first_task : fleet.stop_task] = place
        span = slice(fleet.first_task, fleet.first_visit_task)
        leg = fleet.legs
        tasks.leg[span] = leg
        tasks.earliest[span] = legs.earliest[leg]
        tasks.latest[span] = legs.latest[leg]
        tasks.cost[span] = legs.cost[leg] + legs.delay_cost[leg] * (legs.earliest[leg] - legs.scheduled[leg])
        tasks.slope[span] = legs.delay_cost[leg]
        tasks.owner[span] = aircraft_of_tail[legs.owner[leg]]
        tasks.repeats[span] = leg >= legs.flights
        tasks.from_stand[span] = fleet.from_stand
        other_type = instance.planned_type[leg[leg < legs.flights]] != instance.types.index(fleet.type)
        tasks.cost[fleet.first_task + np.flatnonzero(other_type)] += instance.day.settings.costs.type_change
        for entry, visit in fleet.entries():
            tasks.earliest[entry] = visit.first_entry
            tasks.earliest[entry + 1] = visit.latest_landing
            tasks.latest[entry : entry + 2] = visit.latest_landing
            tasks.owner[entry : entry + 2] = visit.aircraft
    return tasks
