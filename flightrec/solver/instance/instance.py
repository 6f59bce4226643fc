"""The whole day as the solver sees it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.day import Day
from flightrec.solver.instance.legs import Legs, read_legs
from flightrec.solver.support.clock import Clock
from flightrec.turns.lookup import Turns


@dataclass(frozen=True)
class Instance:
    day: Day
    turns: Turns
    legs: Legs
    types: list[str]
    planned_type: np.ndarray  # of each flight, as a place in `types`
    check_clock: Callable[[], None] = Clock().check  # long steps of building call it, and it may raise Stopped
    may_hold: bool = False  # whether a flight can have reason to wait for more than its aircraft


def read_instance(flights: pa.Table, day: Day, turns: Turns, *, may_hold: bool = False) -> Instance:
    types = {kind: place for place, kind in enumerate(day.fliers)}
    planned_type = np.array([types[flight.type] for flight in day.open.values()], np.int64)
    longest_turn = max((int(minutes.max(initial=0)) for minutes in turns.minutes.values()), default=0)
    legs = read_legs(flights, day, turns.clock.zero, longest_turn)
    return Instance(day, turns, legs, list(types), planned_type, may_hold=may_hold)
