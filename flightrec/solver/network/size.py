"""How large a day's networks would be, counted before they are built, so that too large a day is refused at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flightrec.scenario import limits
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.solver.instance.ferry_horizon import last_useful_ferry
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import clamp
from flightrec.solver.network import maintenance
from flightrec.solver.network.assignment_costs import costs_by_kind_count
from flightrec.solver.network.fleets import horizon_of, longest_turn_of
from flightrec.solver.support.ranges import GROUP

_KNOCK_ON = 1.5  # a connection's risk, for each minute by which its own turn is expected to overrun


class _Share(NamedTuple):
    size: int
    what: str
    file: str | None
    fix: str


def arc_count(day: Day) -> int:
    """Of flights and ferries, roughly. It needs no turns, so it is known before any work."""
    types = len({plane.type for plane in day.aircraft.values()})
    flights = sum(min(f.max_delay, day.end - f.departure) * len(day.fliers[f.type]) for f in day.open.values())
    last_ferry = min(day.end, last_useful_ferry(day, 0)) if day.ferry_routes else day.start
    return flights + len(day.ferry_routes) * types * (last_ferry - day.start)


def arcs_a_copy(instance: Instance) -> int:
    """Roughly, of a flight. Where it may be held, it has one for each minute of risk on the shortest turn."""
    spreads = instance.turns.spreads
    if not (spreads and instance.may_hold and spreads.minutes.size):
        return 1
    return 1 + round(_KNOCK_ON * float(np.maximum(spreads.minutes, 0).mean()))


def size_error(instance: Instance) -> InputError | None:
    """Names the largest share, if all together are over the limit."""
    for plane in instance.day.aircraft.values():
        if len(plane.maintenance) > limits.MOST_JOBS_A_TAIL:
            problem = f"has {len(plane.maintenance):,} maintenance rows, and the limit is {limits.MOST_JOBS_A_TAIL:,}"
            return InputError(Fault(problem, "disruptions", column="target", value=plane.tail, fix="Merge some"))
    shares = list(_shares(instance))
    size = sum(share.size for share in shares)
    if size <= limits.LARGEST_SIZE:
        return None
    largest = max(shares, key=lambda share: share.size)
    problem = (
        f"the day is too large to solve: its size is at least {size:,}, and the limit is {limits.LARGEST_SIZE:,}. "
        f"{largest.what} count for {largest.size:,}"
    )
    return InputError(Fault(problem, largest.file, fix=largest.fix))


def _shares(instance: Instance) -> Iterator[_Share]:
    day = instance.day
    legs = instance.legs
    flown = np.concatenate([np.empty(0, np.int64), *instance.turns.legs.values()])
    copies = np.maximum(legs.latest - legs.earliest + 1, 0) * np.bincount(flown, minlength=len(legs.names))
    yield _Share(
        limits.SIZE_OF_AN_ARC * arcs_a_copy(instance) * int(copies[: legs.flights].sum()),
        "Flights" if arcs_a_copy(instance) == 1 else "Flights, with `robust` and crews,",
        "flights",
        "Lower `max_delay`, put fewer types in a family, or shorten the recovery with `start` and `end`",
    )
    yield _Share(
        limits.SIZE_OF_AN_ARC * int(copies[legs.flights :].sum()),
        "Ferries",
        None,
        'Set an earlier `end`, or name fewer routes in `ferries` with `ferry_routes = "listed"`',
    )
    delayed = [legs.index[term.flight] for side in day.constraints for term in side.terms if term.measure == "delay"]
    yield _Share(
        limits.SIZE_OF_A_DELAY_TERM_MINUTE * int(copies[delayed].sum()),
        f"The {len(delayed):,} terms on `delay`",
        "constraints",
        "Drop some, measure `late` instead, or lower `max_delay`",
    )
    yield _Share(
        limits.SIZE_OF_A_PARKING_MINUTE * _parking_minutes(instance, flown),
        "Parking limits",
        "disruptions",
        "Give them an earlier `end`, lower `max_delay`, or allow no ferries to those airports",
    )
    yield _Share(
        sum(costs_by_kind_count(instance, kind) for kind in instance.turns.legs) // limits.KIND_COSTS_IN_A_UNIT,
        "Aircraft that differ within their type",
        "aircraft",
        "Round the times of outages and of `available_from` and `available_until`, so that more aircraft share them",
    )
    yield _Share(
        _maintenance_size(instance),
        "Maintenance visits",
        "disruptions",
        "Merge a tail's jobs whose windows overlap, or narrow the windows",
    )


class _Movements:
    """Counts the minutes at which legs could leave, or land, by airport."""

    def __init__(self, airport: np.ndarray, earliest: np.ndarray, latest: np.ndarray) -> None:
        self._firsts = np.sort(airport * GROUP + earliest)
        self._stops = np.sort(airport * GROUP + np.maximum(earliest, latest + 1))
        self._first_sums = np.append(0, np.cumsum(self._firsts))
        self._stop_sums = np.append(0, np.cumsum(self._stops))

    def between(self, airport: np.ndarray | int, first: np.ndarray | int, stop: np.ndarray | int) -> np.ndarray:
        return np.maximum(self._before(airport * GROUP + stop) - self._before(airport * GROUP + first), 0)

    def _before(self, key: np.ndarray | int) -> np.ndarray:
        begun = np.searchsorted(self._firsts, key)
        ended = np.searchsorted(self._stops, key)
        return (begun - ended) * key - self._first_sums[begun] + self._stop_sums[ended]


def _parking_minutes(instance: Instance, flown: np.ndarray) -> int:
    """A row for each minute at which an aircraft may land, and a segment for each movement that steps in one."""
    legs = instance.legs
    parking = [
        (legs.airports[limit.airport], limit.start - legs.zero, limit.end - legs.zero)
        for limit in instance.day.parking_limits
        if limit.airport in legs.airports and limit.limit < len(instance.day.aircraft)
    ]
    if not parking:
        return 0
    airport, first, stop = clamp(np.array(parking, np.int64)).T
    earliest = legs.earliest[flown]
    latest = legs.latest[flown]
    block = legs.block[flown]
    landings = _Movements(legs.destination[flown], earliest + block, latest + block).between(airport, first, stop)
    departures = _Movements(legs.origin[flown], earliest, latest).between(airport, first, stop)
    rows = np.minimum(landings, np.maximum(np.minimum(stop, horizon_of(legs)) - np.maximum(first, 0), 0))
    return int((rows + landings + departures).sum())


def _maintenance_size(instance: Instance) -> int:
    """The ways into and out of every visit. Counting stops at the limit, since there may be very many."""
    legs = instance.legs
    horizon = horizon_of(legs)
    size = 0
    planes = [plane for plane in instance.day.aircraft.values() if plane.maintenance]
    for kind in dict.fromkeys(plane.type for plane in planes):
        flown = instance.turns.legs[kind]
        departures = _Movements(legs.origin[flown], legs.earliest[flown], legs.latest[flown])
        longest_turn = longest_turn_of(instance, kind)
        for plane in (plane for plane in planes if plane.type == kind):
            due = dict(enumerate(maintenance.outstanding(plane)))
            for visit in maintenance.visits(0, due, legs.zero, horizon, longest_turn):
                instance.check_clock()
                arcs = int(departures.between(legs.airports[visit.airport], visit.earliest_departure, visit.stop))
                arcs += visit.latest_landing - visit.first_entry
                size += limits.SIZE_OF_AN_ARC * arcs + limits.SIZE_OF_A_JOB_IN_A_VISIT * len(visit.events)
                if size > limits.LARGEST_SIZE:
                    return size
    return size
