"""Which queue of aircraft may take which task: the input from which a fleet's network is built.

Each airport has a queue. A flight that allows a shorter turn to some other, being its planned predecessor or its first
leg, also lands in a private queue. A maintenance visit has a queue for each queue that it can be entered from.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from flightrec_kernels.arrays import DEAD, Network, Segments
from flightrec_kernels.network import Ground, Links, build_network

from flightrec.scenario.day import FOREVER, Aircraft, Flight
from flightrec.solver.legs import NEVER, clamp
from flightrec.solver.maintenance import Visit
from flightrec.solver.problem import Problem
from flightrec.solver.segments import CopyFinder, minutes_of

_LINK = np.dtype([(name, np.int64) for name in ("task", "first", "stop", *Links._fields[:-1])])


@dataclass(frozen=True)
class FleetTasks:
    """A fleet's tasks are its legs, then an entry and an exit for each visit."""

    type: str
    planes: list[Aircraft]
    legs: np.ndarray
    visits: list[Visit]
    first_aircraft: int
    first_task: int

    @property
    def first_visit_task(self) -> int:
        return self.first_task + len(self.legs)

    @property
    def stop_task(self) -> int:
        return self.first_visit_task + 2 * len(self.visits)


def fleet_network(
    problem: Problem, fleet: FleetTasks, node_of: np.ndarray, segments: Segments, finder: CopyFinder
) -> Network:
    """`node_of` gives the end node, which is also the queue, of each of the day's airports."""
    legs, airports = problem.legs, int(node_of.max())
    links, private = _leg_links(problem, fleet, node_of, airports)
    queues = airports + 1 + len(private)
    all_links = [links]
    for index, visit in enumerate(fleet.visits):
        public = node_of[legs.airports[visit.airport]]
        at_airport = node_of[legs.origin[fleet.legs[links["turn_row"]]]] == public
        visit_links, queues = _visit_links(visit, fleet.first_visit_task + 2 * index, links[at_airport], public, queues)
        all_links += visit_links
    links = np.concatenate(all_links)
    links["first_copy"] = finder.at_or_after(links["task"], links["first"])
    links["stop_copy"] = finder.at_or_after(links["task"], links["stop"])
    links = links[links["first_copy"] < links["stop_copy"]]
    links = links[np.argsort(links["queue"], kind="stable")]
    by_arrival = np.argsort(minutes_of(segments, links["first_copy"]) + links["block"], kind="stable")
    last = [plane.past[-1] if plane.past else None for plane in fleet.planes]
    start_queue = [
        (node_of[legs.airports[plane.airport]], private.get(flight, DEAD) if flight else DEAD)
        for plane, flight in zip(fleet.planes, last, strict=True)
    ]
    ground = Ground(
        airports=airports,
        queues=queues,
        first_segment=int(np.searchsorted(segments.task, fleet.first_task)),
        turns=np.ascontiguousarray(problem.turns.minutes[fleet.type], np.int32),
        hours=problem.turns.clock.hours,
        start_queue=np.array(start_queue, np.int32),
        landed=clamp(np.array([flight.landed if flight else -FOREVER for flight in last]) - legs.zero),
    )
    columns = [links[name].astype(np.int32) for name in Links._fields[:-1]]
    return build_network(Links(*columns, by_arrival.astype(np.int32)), segments, ground)  # type: ignore[call-arg]


def _leg_links(
    problem: Problem, fleet: FleetTasks, node_of: np.ndarray, airports: int
) -> tuple[np.ndarray, dict[Flight, int]]:
    """The links of flights and ferries, and the private queue of each flight that has one."""
    legs, leg = problem.legs, fleet.legs
    links = _blank(len(leg))
    links["turn_row"] = np.arange(len(leg))
    links["task"] = fleet.first_task + links["turn_row"]
    links["queue"], links["to_queue"] = node_of[legs.origin[leg]], node_of[legs.destination[leg]]
    links["block"], links["longest_turn"] = legs.block[leg], NEVER
    links["zone"] = np.array(list(problem.turns.clock.zone_of.values()), np.int64)[legs.origin[leg]]

    flights = [problem.day.open[legs.names[index]] for index in leg[leg < legs.flights].tolist()]
    private: dict[Flight, int] = {}
    shortcuts = [
        (place, private.setdefault(previous, airports + 1 + len(private)), longest_turn, shortest_stay)
        for place, previous, longest_turn, shortest_stay in _shortcuts(problem, fleet, flights)
    ]
    links["to_private_queue"][: len(flights)] = [private.get(flight, DEAD) for flight in flights]
    place, *rule = np.array(shortcuts, np.int64).reshape(-1, 4).T
    short = links[place]
    short["queue"], short["longest_turn"], short["shortest_stay"] = rule
    through = [place for place, flight in enumerate(flights) if flight.through_from]
    return np.concatenate([np.delete(links, through) if through else links, short]), private


def _shortcuts(problem: Problem, fleet: FleetTasks, flights: list[Flight]) -> Iterator[tuple[int, Flight, int, int]]:
    """A flight's place, the flight that it may follow on other terms than usual, and its longest and shortest turn."""
    trusted, usual = problem.day.settings.trust_schedule, problem.turns.minutes[fleet.type].max(axis=1).tolist()
    for place, flight in enumerate(flights):
        previous = flight.through_from or (flight.planned_previous if trusted else None)
        if previous is None or previous.destination != flight.origin:
            continue
        planned = max(0, flight.departure - previous.departure - previous.block)
        if flight.through_from and flight.through_turn is not None:
            capped = trusted and previous is flight.planned_previous
            yield place, previous, 0, min(flight.through_turn, planned if capped else NEVER)
        elif flight.through_from or planned < usual[place]:
            yield place, previous, planned, 0


def _visit_links(
    visit: Visit, entry_task: int, departures: np.ndarray, public: int, queues: int
) -> tuple[list[np.ndarray], int]:
    """The ways into and out of one visit, given the links that leave its airport; and the new number of queues."""
    sources = [public, *sorted(set(departures["queue"].tolist()) - {public})]
    hangars = queues + np.arange(len(sources))
    enter, leave, fly = _blank(len(sources)), _blank(len(sources)), departures.copy()
    enter["task"], enter["queue"], enter["block"] = entry_task, sources, 1
    enter["to_queue"], enter["to_private_queue"][1:] = hangars[0], hangars[1:]
    leave["task"], leave["queue"], leave["lag"] = entry_task + 1, hangars, 1
    leave["block"] = visit.over + 1 - visit.latest_landing
    leave["to_queue"], leave["to_private_queue"][1:] = public, sources[1:]
    fly["queue"] = np.where(
        fly["queue"] == public, hangars[0], hangars[0] + np.searchsorted(sources[1:], fly["queue"]) + 1
    )
    fly["first"], fly["stop"] = visit.earliest_departure, visit.over + 1 + visit.longest_turn
    fly["shortest_stay"] = np.maximum(fly["shortest_stay"], visit.minutes)
    fly["latest_landing"], fly["lag"] = visit.latest_landing, 1
    return [enter, leave, fly], queues + len(sources)


def _blank(count: int) -> np.ndarray:
    links = np.zeros(count, _LINK)
    links["first"], links["stop"], links["latest_landing"] = -NEVER, NEVER + 1, NEVER
    return links
