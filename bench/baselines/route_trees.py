"""Compiled enumeration and pricing of every route of one aircraft.

Routes are kept as a tree in depth-first order, one entry a route: its last leg and its number of legs. That takes
7 bytes a route, and pricing is one pass.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

LONGEST_ROUTE = 255
BYTES_A_ROUTE = 7


class Timetable(NamedTuple):
    leaving: np.ndarray  # flights by station, those that can leave latest first
    first_leaving: np.ndarray  # where each station's begin
    destination: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    block: np.ndarray
    follower: np.ndarray
    ground: np.ndarray
    turn: np.ndarray
    may_leave: np.ndarray


class Tree(NamedTuple):
    legs: np.ndarray
    flight: np.ndarray
    wait: np.ndarray  # minutes after the flight's earliest departure

    @classmethod
    def empty(cls, size: int) -> "Tree":
        return cls(np.empty(size, np.uint8), np.empty(size, np.int32), np.empty(size, np.uint16))


@njit(cache=True, nogil=True, inline="always")
def first_departure(table: Timetable, groundings: np.ndarray, flight: int, landed: int, planned: bool) -> int:
    """The earliest minute at which the flight can follow a landing, or -1."""
    earliest = table.earliest[flight]
    for departure in range(max(earliest, landed), table.latest[flight] + 1):
        turn = table.turn[flight, departure - earliest]
        if planned:
            turn = min(turn, table.ground[flight])
        if departure - landed < turn or not table.may_leave[flight, departure - earliest]:
            continue
        grounded = False
        for span in range(len(groundings)):
            grounded |= departure < groundings[span, 1] and departure + table.block[flight] > groundings[span, 0]
        if not grounded:
            return departure
    return -1


@njit(cache=True, nogil=True)
def enumerate_routes(
    table: Timetable, groundings: np.ndarray, station: int, landed: int, follower: int, tree: Tree
) -> int:
    """Fill the tree and return the number of routes, or -1 if they do not fit."""
    flights = len(table.earliest)
    # The same landing recurs in countless routes, so each one's onward flights are worked out once.
    known = np.full((flights + 1, table.turn.shape[1]), -1, np.int32)
    onward = [(0, 0)]
    on_route = np.zeros(flights + 1, np.bool_)
    path = np.empty(LONGEST_ROUTE + 1, np.int64)
    cursor = np.empty(LONGEST_ROUTE + 1, np.int64)
    count = 0
    legs = 0
    last = flights
    wait = 0
    while True:
        if known[last, wait] < 0:
            known[last, wait] = len(onward)
            if legs:
                station = table.destination[last]
                follower = table.follower[last]
                landed = table.earliest[last] + wait + table.block[last]
            for flight in table.leaving[table.first_leaving[station] : table.first_leaving[station + 1]]:
                if table.latest[flight] < landed:
                    break
                departure = first_departure(table, groundings, flight, landed, flight == follower)
                if departure >= 0:
                    onward.append((flight, departure - table.earliest[flight]))
            onward.append((-1, 0))
        path[legs] = last
        cursor[legs] = known[last, wait]
        on_route[last] = True
        while True:
            last, wait = onward[cursor[legs]]
            cursor[legs] += 1
            if last < 0:
                on_route[path[legs]] = False
                if legs == 0:
                    return count
                legs -= 1
            elif not on_route[last]:
                break
        if count == len(tree.legs) or legs == LONGEST_ROUTE:
            return -1
        legs += 1
        tree.legs[count] = legs
        tree.flight[count] = last
        tree.wait[count] = wait
        count += 1


@njit(cache=True, nogil=True)
def price_routes(
    tree: Tree, flying: np.ndarray, delay_cost: np.ndarray, ending: np.ndarray
) -> tuple[float, int, float, int]:
    """The least reduced cost and its route, then the least reduced cost for each flight flown and its route.

    `flying` is each flight's reduced cost at its earliest, and `ending` that of finishing with it.
    """
    so_far = np.zeros(LONGEST_ROUTE + 1)
    least = np.inf
    least_at = -1
    least_mean = np.inf
    least_mean_at = -1
    for route in range(len(tree.legs)):
        legs = tree.legs[route]
        flight = tree.flight[route]
        so_far[legs] = so_far[legs - 1] + flying[flight] + delay_cost[flight] * tree.wait[route]
        total = so_far[legs] + ending[flight]
        if total < least:
            least = total
            least_at = route
        if total < least_mean * legs:
            least_mean = total / legs
            least_mean_at = route
    return least, least_at, least_mean, least_mean_at


@njit(cache=True, nogil=True)
def entries_of(tree: Tree, route: int) -> np.ndarray:
    """The tree's entry for each of a route's legs, in the order flown."""
    entries = np.empty(tree.legs[route], np.int64)
    for leg in range(len(entries), 0, -1):
        while tree.legs[route] != leg:
            route -= 1
        entries[leg - 1] = route
    return entries
