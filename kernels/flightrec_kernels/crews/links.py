"""The entries of aircraft's routes and crews' paths in the rows that tie the two together."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Network, Sparse
from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.crews.arrays import DEADHEAD, NONE, SHORT, STEP, Roster

# The crew is aboard from the moment `first` to before `stop` no more than the service leaves then.
SEAT = np.dtype([(name, np.int32) for name in ("first", "stop", "crew")])

# Short connections from the leg `before` to `after` are no more than the listed aircraft fly the one of the two that
# is not `base`, and the others fly `base`. A past flight's base is NONE. Several crews may stay on one aircraft, so a
# row counts only its `rider`'s deadheads on `after`, or if that is NONE, the crews that operate it.
MOST_LISTED = 4
STAY = np.dtype(
    [*((name, np.int32) for name in ("after", "before", "rider", "base")), ("listed", np.int32, MOST_LISTED)]
)


class Links(NamedTuple):
    """Crews count +1 in these rows, and aircraft -1."""

    period_of: np.ndarray  # by moment
    first_period_row: int  # a period's row counts those who leave in it or later
    first_lateness_row: int  # a service's row counts the minutes after its earliest, with the signs the other way
    lateness_unit: float
    first_seat_row: int
    seats: np.ndarray  # in order
    seats_of: np.ndarray  # by service: its first place in those
    first_stay_row: int
    stays: np.ndarray
    stays_of: Sparse  # by leg: places in those


class Pool(NamedTuple):
    """The aircraft's master's columns, and then the crews'."""

    own: Sparse  # the former's entries in its own rows
    aircraft: np.ndarray  # by route, or NONE for a column that is none
    copies: np.ndarray  # [route, step]
    moment_of: np.ndarray  # by copy, or NONE
    crews: np.ndarray
    steps: np.ndarray
    first_crew_row: int


@kernel
def linked_matrix(roster: Roster, links: Links, pool: Pool, room: int) -> Sparse:
    """A column may have several entries in one row. If `room` entries are too few, `first[-1]` says how many to ask."""
    routes = len(pool.aircraft)
    matrix = Sparse(np.zeros(routes + len(pool.crews) + 1, np.int32), np.empty(room, np.int32), np.empty(room))
    size = 0
    for route in range(routes):
        for entry in range(pool.own.first[route], pool.own.first[route + 1]):
            size = _put(matrix, size, pool.own.row[entry], pool.own.value[entry])
        for copy in pool.copies[route]:
            if pool.aircraft[route] == NONE or copy == NO_LEG:
                break
            if pool.moment_of[copy] != NONE:
                size = _put_times(roster, links, matrix, size, pool.moment_of[copy], -1.0)
                size = _put_aircraft(roster, links, matrix, size, pool.moment_of[copy], pool.aircraft[route])
        matrix.first[route + 1] = size
    for path, crew in enumerate(pool.crews):
        size = _put(matrix, size, pool.first_crew_row + crew, 1.0)
        previous = roster.crews[crew]["previous"]
        for step in pool.steps[path]:
            if step == NO_LEG:
                break
            if not step & DEADHEAD:
                size = _put_times(roster, links, matrix, size, step // STEP, 1.0)
            size = _put_crew(roster, links, matrix, size, step, crew, previous)
            previous = roster.services[roster.service_of[step // STEP]]["leg"]
        matrix.first[routes + path + 1] = size
    return Sparse(matrix.first, matrix.row[:size], matrix.value[:size])


@helper
def _put(matrix: Sparse, size: int, row: int, value: float) -> int:
    if size < len(matrix.row):
        matrix.row[size] = row
        matrix.value[size] = value
    return size + 1


@helper
def _put_times(roster: Roster, links: Links, matrix: Sparse, size: int, moment: int, sign: float) -> int:
    number = roster.service_of[moment]
    first_moment = roster.services[number]["first_moment"]
    if roster.services[number]["rating"] == NONE:
        return size
    for period in range(links.period_of[first_moment], links.period_of[moment] + 1):
        size = _put(matrix, size, links.first_period_row + period, sign)
    if moment > first_moment:
        size = _put(
            matrix, size, links.first_lateness_row + number, sign * (first_moment - moment) / links.lateness_unit
        )
    return size


@helper
def _put_aircraft(roster: Roster, links: Links, matrix: Sparse, size: int, moment: int, aircraft: int) -> int:
    service = roster.service_of[moment]
    for place in range(links.seats_of[service], links.seats_of[service + 1]):
        if links.seats[place]["first"] <= moment < links.seats[place]["stop"]:
            size = _put(matrix, size, links.first_seat_row + place, -1.0)
    leg = roster.services[service]["leg"]
    for entry in range(links.stays_of.first[leg], links.stays_of.first[leg + 1]):
        place = links.stays_of.row[entry]
        is_listed = False
        for listed in range(MOST_LISTED):
            is_listed |= links.stays[place]["listed"][listed] == aircraft
        if is_listed != (links.stays[place]["base"] == leg):
            size = _put(matrix, size, links.first_stay_row + place, -1.0)
    return size


@helper
def _put_crew(roster: Roster, links: Links, matrix: Sparse, size: int, step: int, crew: int, previous: int) -> int:
    moment = step // STEP
    service = roster.service_of[moment]
    for place in range(links.seats_of[service], links.seats_of[service + 1]):
        seat = links.seats[place]
        if seat["crew"] == crew and seat["first"] <= moment < seat["stop"]:
            size = _put(matrix, size, links.first_seat_row + place, 1.0)
    leg = roster.services[service]["leg"]
    if step & SHORT:
        rider = crew if step & DEADHEAD else NONE
        for entry in range(links.stays_of.first[leg], links.stays_of.first[leg + 1]):
            place = links.stays_of.row[entry]
            stay = links.stays[place]
            if stay["before"] == previous and stay["after"] == leg and stay["rider"] == rider:
                size = _put(matrix, size, links.first_stay_row + place, 1.0)
    return size


@kernel
def charged_arcs(
    network: Network, moment_of: np.ndarray, period_of: np.ndarray, charge: np.ndarray, slope: np.ndarray
) -> np.ndarray:
    """The arcs' delay costs, where a moment costs its period's `charge` and its `slope` times the moment's number."""
    cost = np.empty(len(network.copy))
    for arc in range(len(cost)):
        moment = moment_of[np.uint32(network.copy[arc])]
        cost[arc] = network.delay_cost[arc]
        if moment != NONE:
            period = np.uint32(period_of[np.uint32(moment)])
            cost[arc] += charge[period] + slope[period] * moment
    return cost
