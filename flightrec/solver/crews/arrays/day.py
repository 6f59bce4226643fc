"""All that stays the same while a day with crews is searched."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.crews.arrays import DEADHEAD, STEP, Roster, Rules

from flightrec.scenario.crews import SEATS_A_CREW, Crews
from flightrec.solver.crews.arrays.limits import read_rules
from flightrec.solver.crews.arrays.roster import read_roster
from flightrec.solver.crews.arrays.services import Services, read_services
from flightrec.solver.formulation.components import Component
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.master.columns import Paths


@dataclass(frozen=True)
class CrewedDay:
    """Deadheads tie all types together, so the aircraft are one component, and a flight's place in it is its leg."""

    component: Component
    crews: Crews
    services: Services
    rules: Rules
    roster: Roster

    @classmethod
    def of(cls, component: Component, crews: Crews) -> "CrewedDay":
        space = component.aircraft.space
        services = read_services(space, crews)
        clocks = list(dict.fromkeys(crew.clock for crew in crews.by_name.values()))
        rules = read_rules(space.layout.instance, crews, clocks)
        return cls(
            component, crews, services, rules, read_roster(space.layout.instance, crews, services, rules, clocks)
        )

    @property
    def instance(self) -> Instance:
        return self.component.aircraft.space.layout.instance

    @property
    def crew_count(self) -> int:
        return len(self.roster.crews)

    @cached_property
    def width(self) -> int:
        """The most steps of a path. One that has more is still counted in the bound."""
        return max(2 * self.component.aircraft.space.width, 8)

    @cached_property
    def past_aircraft(self) -> dict[int, int]:
        """By the number of a past flight."""
        number = {plane.tail: place for place, plane in enumerate(self.component.aircraft.space.layout.planes)}
        flights = self.instance.day.past
        return {self.services.flight_numbers[each.name]: number.get(each.flown_by or "", NONE) for each in flights}

    @cached_property
    def deadhead_room(self) -> list[int]:
        """By aircraft: how many crews it has seats for. The relaxation leaves this out, as it seldom binds."""
        planes = self.component.aircraft.space.layout.planes
        return [sum(plane.cabin_seats) // SEATS_A_CREW if plane.cabin_seats else NEVER for plane in planes]

    @cached_property
    def sole_operators(self) -> np.ndarray:
        """By leg: the crew that keeps it because it flies with a third pilot, or NONE."""
        planned = self.roster.planned
        crew = np.repeat(
            np.arange(self.crew_count), self.roster.crews["stop_planned"] - self.roster.crews["first_planned"]
        )
        is_kept = (planned["is_own"] & planned["is_augmented"]).astype(bool)
        operators = np.full(len(self.instance.legs.names), NONE, np.int32)
        operators[planned["leg"][is_kept]] = crew[is_kept]
        return operators

    def flown(self, routes: Paths) -> tuple[np.ndarray, np.ndarray]:
        """The route and the moment of each leg, among the aircraft's master's columns."""
        route, step = np.nonzero((routes.steps != NO_LEG) & self.component.aircraft.owns(routes)[:, None])
        moment = self.services.moment_of_copy[routes.steps[route, step]]
        return route[moment != NONE], moment[moment != NONE]

    def aircraft_of(self, routes: Paths) -> np.ndarray:
        """NONE for a column that is no route."""
        aircraft = self.component.aircraft
        return np.where(aircraft.owns(routes), routes.convexity - aircraft.span.start, NONE).astype(np.int32)


def boarded(paths: Paths) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The path and the moment of each step of crews' paths, and whether it operates."""
    path, step = np.nonzero(paths.steps != NO_LEG)
    steps = paths.steps[path, step]
    return path, steps // STEP, steps & DEADHEAD == 0
