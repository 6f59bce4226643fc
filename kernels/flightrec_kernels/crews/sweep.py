"""A lower bound on what is left of a crew's path, from each node: a backward sweep with deadlines in its lanes.

A lane holds the duties that may operate until about the same minute. The sweep knows neither legs nor flying time, and
takes each piece at its first minute.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.crews.arrays import GROUP, NEVER, Board, Roster, Rules
from flightrec_kernels.crews.duties import Record, end_cost
from flightrec_kernels.lanes import LANES, add, load, lower, spread, store


class Tables(NamedTuple):
    """One thread's, for one crew at a time."""

    planned_place: np.ndarray  # by leg: its place in `Roster.planned`, or NONE
    operate: np.ndarray  # by service: what the crew pays to operate it, before the period's fare
    deadhead: np.ndarray  # likewise
    toll: np.ndarray  # by period
    on_duty: np.ndarray  # [node, lane]: the least that is left to pay
    rested: np.ndarray  # by node: the same, for a crew that is to begin a duty
    barred: np.ndarray  # [lanes to bar, lane]; the last row is scratch


class Scope(NamedTuple):
    """What one crew's sweep covers."""

    first_node: int  # the pieces before it are too late for the crew
    stop_node: int
    first_deadline: int
    lanes_a_minute: float


@helper
def lane_of(scope: Scope, deadline: int) -> int:
    return min(max(int((deadline - scope.first_deadline) * scope.lanes_a_minute), 0), LANES - 1)


@helper
def within(scope: Scope, node: int, airport: int) -> int:
    return node if node >= scope.first_node else airport


@helper
def node_after(board: Board, airport: int, landed: int) -> int:
    """The first piece that may connect, or the airport's end."""
    key = np.int64(airport) * GROUP + landed
    low = 0
    high = len(board.keys)
    while low < high:
        middle = (low + high) // 2
        if board.keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    is_there = low < len(board.keys) and board.keys[low] < np.int64(airport) * GROUP + GROUP // 2
    return board.nodes[low] if is_there else airport


@helper
def scope_of(board: Board, crew: Record, stop_node: int, first_deadline: int) -> Scope:
    """The lanes are spread from `first_deadline` to the last arrival that the crew could have."""
    pieces = board.pieces
    low = 0
    high = len(pieces)
    while low < high:
        middle = (low + high) // 2
        if pieces[middle]["landed_by"] > crew["latest_release"]:  # no piece is wider than its block
            low = middle + 1
        else:
            high = middle
    last_deadline = min(crew["latest_release"], board.last_arrival)
    if crew["is_augmented"] or last_deadline <= first_deadline:
        return Scope(board.airports + low, stop_node, NEVER, 0.0)
    return Scope(board.airports + low, stop_node, first_deadline, LANES / (last_deadline - first_deadline))


@subroutine
def sweep_back(
    rules: Rules, roster: Roster, board: Board, fare: np.ndarray, number: int, scope: Scope, tables: Tables
) -> None:
    """`fare` is by piece, for operating at its first minute."""
    crew = roster.crews[number]
    on_duty = tables.on_duty
    rested = tables.rested
    reach = rules.reach[crew["zone"]]
    last_arrival = crew["latest_release"] - rules.release
    for airport in range(board.airports):
        rested[airport] = end_cost(rules, crew, airport)
        store(on_duty, airport, spread(rested[airport]))
    for node in range(scope.first_node, scope.stop_node):
        place = np.uint32(node - board.airports)
        piece = board.pieces[place]
        service = np.uint32(piece["service"])
        toll = tables.toll[np.uint32(piece["period"])] if piece["arrival"] <= last_arrival else np.inf
        after_rest = rested[np.uint32(within(scope, piece["rested"], piece["destination"]))]
        onward = lower(load(on_duty, within(scope, piece["onward"], piece["destination"])), spread(after_rest))
        operate = spread(tables.operate[service] + fare[place] + toll)
        in_time = add(operate, load(tables.barred, lane_of(scope, piece["arrival"])))
        taken = add(lower(in_time, spread(tables.deadhead[service] + toll)), onward)
        waiting = np.uint32(within(scope, piece["next"], piece["origin"]))
        store(on_duty, node, lower(taken, load(on_duty, waiting)))
        store(tables.barred, LANES, taken)
        lane = lane_of(scope, reach[np.uint32(piece["last"] - rules.report - rules.first_report)])
        rested[node] = min(rested[waiting], tables.barred[LANES, np.uint32(lane)])
