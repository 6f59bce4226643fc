"""One component's fleets, each with the legs that it may fly and its maintenance visits."""

from dataclasses import dataclass

import numpy as np

from flightrec.scenario.day import Aircraft, Maintenance
from flightrec.solver.instance.instance import Instance
from flightrec.solver.network import maintenance
from flightrec.solver.network.maintenance import Visit


@dataclass(frozen=True)
class Fleet:
    """The aircraft of one type. Its tasks are its legs, then an entry and an exit for each visit."""

    type: str
    planes: list[Aircraft]
    legs: np.ndarray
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


def gather_fleets(instance: Instance, types: list[str]) -> tuple[list[Fleet], list[tuple[int, Maintenance]]]:
    """The fleets, and the maintenance that is still to be done, with its aircraft."""
    day = instance.day
    legs = instance.legs
    horizon = int((legs.latest + legs.block).max(initial=0)) + 1
    through_turn = max((flight.through_turn or 0 for flight in day.open.values()), default=0)
    fleets: list[Fleet] = []
    events: list[tuple[int, Maintenance]] = []
    for kind in types:
        planes = [plane for plane in day.aircraft.values() if plane.type == kind]
        if not planes:
            continue
        first_aircraft = fleets[-1].aircraft.stop if fleets else 0
        first_task = fleets[-1].stop_task if fleets else 0
        longest_turn = max(through_turn, int(instance.turns.minutes[kind].max(initial=0)))
        visits = []
        for aircraft, plane in enumerate(planes, first_aircraft):
            if plane.maintenance:
                due = dict(enumerate(maintenance.outstanding(plane), len(events)))
                events += [(aircraft, event) for event in due.values()]
                visits += maintenance.visits(aircraft, due, legs.zero, horizon, longest_turn)
        fleets.append(Fleet(kind, planes, instance.turns.legs[kind], visits, first_aircraft, first_task))
    return fleets, events
