"""One component's fleets, each with the legs that it may fly and its maintenance visits.

A rule may need to tell the aircraft that have not flown yet from those that came later. At such an airport the former
wait at a *stand*, which the network treats as another airport: no leg lands there, and each leg that leaves the airport
has a second task that leaves the stand. A *place* is an airport's number, or its stand's.
"""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any

import numpy as np

from flightrec.scenario.day import Aircraft, Maintenance
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import Legs
from flightrec.solver.network import maintenance
from flightrec.solver.network.maintenance import Visit


@dataclass(frozen=True)
class Fleet:
    """The aircraft of one type. Its tasks are its legs, then an entry and an exit for each visit."""

    type: str
    planes: list[Aircraft]
    legs: np.ndarray  # by task, as are the next two
    turn_row: np.ndarray
    from_stand: np.ndarray  # such a task follows the leg's other one
    stands: set[int]  # the airports that have one
    visits: list[Visit]
    first_aircraft: int
    first_task: int

    @property
    def aircraft(self) -> range:
        return range(self.first_aircraft, self.first_aircraft + len(self.planes))

    @property
    def first_visit_task(self) -> int:
        return self.first_task + len(self.legs)

    @property
    def stop_task(self) -> int:
        return self.first_visit_task + 2 * len(self.visits)

    def entries(self) -> list[tuple[int, Visit]]:
        """Each visit with its entry task. The task after that is its exit."""
        return list(zip(range(self.first_visit_task, self.stop_task, 2), self.visits, strict=True))


def gather_fleets(
    instance: Instance, types: list[str], with_stands: Container[str]
) -> tuple[list[Fleet], list[tuple[int, Maintenance]]]:
    """The fleets, and the maintenance that is still to be done, with its aircraft."""
    day = instance.day
    legs = instance.legs
    horizon = horizon_of(legs)
    fleets: list[Fleet] = []
    events: list[tuple[int, Maintenance]] = []
    for kind in types:
        planes = [plane for plane in day.aircraft.values() if plane.type == kind]
        if not planes:
            continue
        first_aircraft = fleets[-1].aircraft.stop if fleets else 0
        first_task = fleets[-1].stop_task if fleets else 0
        longest_turn = longest_turn_of(instance, kind) if any(plane.maintenance for plane in planes) else 0
        visits = []
        for aircraft, plane in enumerate(planes, first_aircraft):
            if plane.maintenance:
                instance.check_clock()
                due = dict(enumerate(maintenance.outstanding(plane), len(events)))
                events += [(aircraft, event) for event in due.values()]
                own = list(maintenance.visits(aircraft, due, legs.zero, horizon, longest_turn))
                visits += own
                if plane.airport in with_stands:
                    visits += [visit._replace(before_flying=True) for visit in own if visit.airport == plane.airport]
        stands = {legs.airports[plane.airport] for plane in planes if plane.airport in with_stands}
        leg = instance.turns.legs[kind]
        turn_row = np.arange(len(leg))
        if stands:
            turn_row = np.repeat(turn_row, 1 + np.isin(legs.origin[leg], list(stands)))
        from_stand = np.diff(turn_row, prepend=-1) == 0
        fleets.append(
            Fleet(kind, planes, leg[turn_row], turn_row, from_stand, stands, visits, first_aircraft, first_task)
        )
    return fleets, events


def horizon_of(legs: Legs) -> int:
    """The minute after the last possible landing."""
    return int((legs.latest + legs.block).max(initial=0)) + 1


def longest_turn_of(instance: Instance, kind: str) -> int:
    """No flight's turn, or on a robust day its risk, tells longer ground times apart."""
    through_turn = max((flight.through_turn or 0 for flight in instance.day.open.values()), default=0)
    spreads = instance.turns.spreads
    overrun = int(spreads.minutes[:, -1].max(initial=0)) if spreads else 0
    return max(through_turn, int(instance.turns.minutes[kind].max(initial=0))) + overrun


def place_of(legs: Legs, airport: Any, is_stand: Any) -> Any:
    """Of one airport's number, or of an array of them."""
    return airport + len(legs.airports) * is_stand
