"""The whole day as the solver sees it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.day import FOREVER, Aircraft, Day
from flightrec.solver.instance.legs import Legs, clamp, read_legs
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

    def origin_zones(self, leg: np.ndarray) -> np.ndarray:
        """Where these legs leave from, as rows of the turns' clock."""
        # The turns may lack a place that only passengers reach, but no leg leaves from there.
        zones = [self.turns.clock.zone_of.get(airport, 0) for airport in self.legs.airports]
        return np.array(zones, np.int64)[self.legs.origin[leg]]

    def last_landings(self, planes: Iterable[Aircraft]) -> np.ndarray:
        """The minute at which each one's last past flight lands, or long ago if it has none."""
        landed = np.array([plane.past[-1].landed if plane.past else -FOREVER for plane in planes], np.int64)
        return clamp(landed - self.legs.zero)


def read_instance(flights: pa.Table, day: Day, turns: Turns, *, may_hold: bool = False) -> Instance:
    types = {kind: place for place, kind in enumerate(day.fliers)}
    planned_type = np.array([types[flight.type] for flight in day.open.values()], np.int64)
    longest_turn = max((int(minutes.max(initial=0)) for minutes in turns.minutes.values()), default=0)
    legs = read_legs(flights, day, turns.clock.zero, longest_turn)
    return Instance(day, turns, legs, list(types), planned_type, may_hold=may_hold)
