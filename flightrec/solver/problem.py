"""The whole day as the solver sees it, and its split into parts that share nothing."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.day import Day
from flightrec.solver.airport_limits import CLOSED, AirportLimits, airport_limits
from flightrec.solver.legs import NONE, Legs, read_legs
from flightrec.solver.ranges import distinct
from flightrec.turns.lookup import Turns


@dataclass(frozen=True)
class Problem:
    day: Day
    turns: Turns
    legs: Legs
    limits: AirportLimits
    types: list[str]
    planned_type: np.ndarray  # of each flight, as a place in `types`
    max_swaps: int | None  # None too where it cannot bind


def read_problem(flights: pa.Table, day: Day, turns: Turns) -> Problem:
    legs = read_legs(flights, day, turns.clock.zero)
    types = {kind: index for index, kind in enumerate(day.fliers)}
    planned_type = np.array([types[flight.type] for flight in day.open.values()], np.int64)
    cap = day.settings.max_swaps
    if cap is not None and cap >= np.count_nonzero(legs.owner != NONE):
        cap = None
    return Problem(day, turns, legs, airport_limits(day, legs), list(types), planned_type, cap)


def independent_types(problem: Problem) -> list[list[str]]:
    """Types belong together if a family, a slot, a side constraint or the swap cap ties them. Largest group first."""
    day, legs, types = problem.day, problem.legs, problem.types
    passages = problem.limits.passages
    leg, slot = passages.leg[passages.slot != CLOSED], passages.slot[passages.slot != CLOSED]
    if problem.max_swaps is not None or (leg >= legs.flights).any():
        return [types]
    ties = [[types.index(kind) for kind in (planned, *fliers)] for planned, fliers in day.fliers.items()]
    ties += [[problem.planned_type[legs.index[term.flight]] for term in side.terms] for side in day.constraints]
    slot, user = np.divmod(distinct(slot * len(types) + problem.planned_type[leg]), max(1, len(types)))
    ties += [
        list(pair) for pair in set(zip(user[:-1][slot[1:] == slot[:-1]], user[1:][slot[1:] == slot[:-1]], strict=True))
    ]
    group = np.arange(len(types))
    for tie in filter(None, ties):
        group[np.isin(group, group[tie])] = group[tie].min()
    flights = np.bincount(group[problem.planned_type], minlength=len(types))
    leaders = sorted(set(group.tolist()), key=lambda leader: (-flights[leader], leader))
    return [[types[index] for index in np.flatnonzero(group == leader)] for leader in leaders] or [[]]
