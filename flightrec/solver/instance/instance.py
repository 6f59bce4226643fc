"""The whole day as the solver sees it."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.day import Day
from flightrec.solver.instance.legs import Legs, read_legs
from flightrec.turns.lookup import Turns


@dataclass(frozen=True)
class Instance:
    day: Day
    turns: Turns
    legs: Legs
    types: list[str]
    planned_type: np.ndarray  # of each flight, as a place in `types`


def read_instance(flights: pa.Table, day: Day, turns: Turns) -> Instance:
    types = {kind: place for place, kind in enumerate(day.fliers)}
    planned_type = np.array([types[flight.type] for flight in day.open.values()], np.int64)
    return Instance(day, turns, read_legs(flights, day, turns.clock.zero), list(types), planned_type)
