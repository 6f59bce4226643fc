"""One fleet's time-space network, with a copy of each flight for each step of delay."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bench.baselines.problem import LONG_AGO, NOBODY, Problem

_END_OF_DAY = 10**9


class Network(NamedTuple):
    """Nodes are numbered so that every arc runs upwards, and arcs are in order of source."""

    nodes: int
    source: np.ndarray
    target: np.ndarray
    flight: np.ndarray  # NOBODY on the ground
    departure: np.ndarray
    first_node: dict[int, int]  # by aircraft
    last_node: dict[int, int]  # by station


class _Copy(NamedTuple):
    flight: int
    departure: int
    landed_by: int  # the latest landing that leaves time for its turn


class _Landing(NamedTuple):
    station: int
    time: int
    follower: int


def build_network(problem: Problem, aircraft: list[int], flights: list[int], step: int) -> Network:
    copies = {flight: _copies(problem, flight, step) for flight in flights}
    every_copy = [copy for flight in flights for copy in copies[flight]]
    first = {
        a: _Landing(int(problem.first_station[a]), int(problem.landed[a]), int(problem.first_follower[a]))
        for a in aircraft
    }
    lands = {
        copy: _Landing(
            int(problem.destination[copy.flight]),
            copy.departure + int(problem.block[copy.flight]),
            int(problem.follower[copy.flight]),
        )
        for copy in every_copy
    }
    landings = sorted({*first.values(), *lands.values()})
    events: dict[int, list[tuple[int, bool, _Landing | _Copy]]] = defaultdict(list)
    for landing in landings:
        events[landing.station].append((landing.time, False, landing))
    for copy in every_copy:
        events[int(problem.origin[copy.flight])].append((copy.landed_by, True, copy))

    times: list[float] = []
    ground: list[tuple[int, int]] = []
    leaving: list[tuple[int, _Copy]] = []
    arrives: dict[_Landing, int] = {}
    last_node: dict[int, int] = {}

    def new_node(time: float) -> int:
        times.append(time)
        return len(times) - 1

    for station, happenings in events.items():
        # A run of landings and the departures after it share one node.
        node = new_node(LONG_AGO)
        has_departures = False
        for time, _, event in sorted(happenings):
            if isinstance(event, _Copy):
                leaving.append((node, event))
                has_departures = True
                continue
            if has_departures:
                ground.append((node, node := new_node(time)))
            times[node] = time
            arrives[event] = node
            has_departures = False
        last_node[station] = new_node(_END_OF_DAY)
        ground.append((node, last_node[station]))

    for landing in landings:
        # A planned connection that is shorter than its turn branches off before the airport's own line.
        quick = [
            copy
            for copy in copies.get(landing.follower, ())
            if copy.landed_by < landing.time <= copy.departure - problem.ground[copy.flight]
        ]
        if quick:
            ground.append((node := new_node(landing.time - 0.5), arrives[landing]))
            arrives[landing] = node
            leaving += [(node, copy) for copy in quick]

    arcs = np.array(
        [(node, arrives[lands[copy]], copy.flight, copy.departure) for node, copy in leaving]
        + [(source, target, NOBODY, 0) for source, target in ground]
    )
    rank = np.argsort(np.argsort(times, kind="stable"))
    arcs[:, :2] = rank[arcs[:, :2]]
    source, target, flight, departure = arcs[np.argsort(arcs[:, 0], kind="stable")].T
    first_node = {a: int(rank[arrives[landing]]) for a, landing in first.items()}
    return Network(
        len(times), source, target, flight, departure, first_node, {s: int(rank[n]) for s, n in last_node.items()}
    )


def _copies(problem: Problem, flight: int, step: int) -> list[_Copy]:
    waits = step * np.flatnonzero(problem.may_leave[flight, ::step])
    departures = (problem.earliest[flight] + waits).tolist()
    turns = problem.turn[flight, waits].tolist()
    return [_Copy(flight, departure, departure - turn) for departure, turn in zip(departures, turns, strict=True)]
