"""What crews can board: each leg, once for each set of crews that the aircraft on it may call for."""

from dataclasses import dataclass

import numpy as np
from flightrec_kernels.crews.arrays import SERVICE

from flightrec.scenario.crews import Crews
from flightrec.scenario.day import Day
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import minutes_of
from flightrec.solver.support.ranges import GROUP
from flightrec.turns.lookup import QUARTER


@dataclass(frozen=True)
class Services:
    """In order of leg."""

    table: np.ndarray
    first_moment: np.ndarray  # by service, and lastly the number of moments
    of_moment: np.ndarray
    moment_of_copy: np.ndarray  # NONE for maintenance
    rated_types: list[str]  # by rating: one of its types
    flight_numbers: dict[str, int]  # the open flights' legs, and numbers after all legs for the past ones
    families: dict[str, int]  # by type

    def minutes(self, moments: np.ndarray) -> np.ndarray:
        service = self.of_moment[moments]
        return self.table["earliest"][service] + moments - self.first_moment[service]

    def legs(self, moments: np.ndarray) -> np.ndarray:
        return self.table["leg"][self.of_moment[moments]]


def read_services(space: RouteSpace, crews: Crews) -> Services:
    layout = space.layout
    instance = layout.instance
    day = instance.day
    legs = instance.legs
    families = {kind: instance.types.index(fliers[0] if fliers else kind) for kind, fliers in day.fliers.items()}
    rated_types, rating_of = _ratings(crews, families)

    task = np.flatnonzero(layout.tasks.leg != NONE)
    task = task[layout.tasks.earliest[task] <= layout.tasks.latest[task]]
    leg = layout.tasks.leg[task]
    fleet = layout.tasks.fleet[task]
    crewed_types = crews.types
    is_crewed_fleet = np.array([each.type in crewed_types for each in layout.fleets], bool)
    needs_crew = np.array([name in crews.operator for name in legs.names[: legs.flights]] + [False], bool)
    is_crewed = np.where(leg < legs.flights, needs_crew[np.minimum(leg, legs.flights)], is_crewed_fleet[fleet])
    rating = np.where(is_crewed, np.array([rating_of[each.type] for each in layout.fleets], np.int64)[fleet], NONE)
    _, first, service_of_task = np.unique(leg * GROUP + rating, return_index=True, return_inverse=True)

    table = np.zeros(len(first), SERVICE)
    table["leg"] = own = leg[first]
    table["rating"] = rating[first]
    table["family"] = np.array([families[each.type] for each in layout.fleets], np.int64)[fleet[first]]
    for name in ("origin", "destination", "block", "earliest"):
        table[name] = getattr(legs, name)[own]
    table["takes_deadheads"] = own < legs.flights
    table["notice_ends"] = np.where(own < legs.flights, day.notice_ends - legs.zero, -NEVER)
    table["change_cost"] = np.where(own < legs.flights, day.settings.costs.crew_change, 0)
    minutes = legs.latest[own] + 1 - legs.earliest[own]
    first_moment = np.append(0, np.cumsum(minutes))
    table["first_moment"] = first_moment[:-1]
    numbers = legs.index | {flight.name: len(legs.names) + place for place, flight in enumerate(day.past)}
    _set_turns(table, instance, numbers)

    before_first = np.full(len(layout.tasks.leg), -GROUP)
    before_first[task] = (table["first_moment"] - table["earliest"])[service_of_task]
    segments = space.segments
    moment = before_first[segments.task[segments.of_copy]] + minutes_of(segments, np.arange(len(segments.of_copy)))
    return Services(
        table=table,
        first_moment=first_moment,
        of_moment=np.repeat(np.arange(len(table), dtype=np.int32), minutes),
        moment_of_copy=np.maximum(moment, NONE).astype(np.int32),
        rated_types=rated_types,
        flight_numbers=numbers,
        families=families,
    )


def _ratings(crews: Crews, families: dict[str, int]) -> tuple[list[str], dict[str, int]]:
    """Types of one family have one rating if the same crews may fly them."""
    licences = list({crew.types for crew in crews.by_name.values()})
    keys = {kind: (family, *(kind in licence for licence in licences)) for kind, family in families.items()}
    examples = {key: kind for kind, key in keys.items()}
    return list(examples.values()), {kind: list(examples).index(key) for kind, key in keys.items()}


def _set_turns(table: np.ndarray, instance: Instance, numbers: dict[str, int]) -> None:
    """Only bounds, which spare the crews connections that no aircraft could make. The routes hold the rule."""
    day = instance.day
    legs = instance.legs
    turn = _least_turns(instance)
    follows = np.full(len(turn), NONE)
    short_turn = turn.copy()
    for leg, flight in enumerate(day.open.values()):
        previous = flight.through_from or (flight.planned_previous if day.settings.trust_schedule else None)
        if previous and previous.name in numbers:
            follows[leg] = numbers[previous.name]
            ground = max(0, flight.departure - previous.departure - previous.block)
            short_turn[leg] = min(turn[leg], ground, NEVER if flight.through_turn is None else flight.through_turn)
    table["follows"] = follows[table["leg"]]
    table["short_turn"] = short_turn[table["leg"]]
    table["turn"] = np.minimum(turn, short_turn + _quickest_return(day, legs.block))[table["leg"]]


def _quickest_return(day: Day, blocks: np.ndarray) -> int:
    """The aircraft may also fly away and come back between a crew's two legs."""
    has_circuits = any(flight.origin == flight.destination for flight in day.open.values())
    return int(blocks.min(initial=NEVER)) * (1 if has_circuits else 2)


def _least_turns(instance: Instance) -> np.ndarray:
    """By leg, over its types and the hours in which it may leave."""
    legs = instance.legs
    turns = instance.turns
    clock = turns.clock
    least = np.full(len(legs.names), NEVER)
    for kind, own in turns.legs.items():
        zones = instance.origin_zones(own)
        first = legs.earliest[own] // QUARTER
        last = np.maximum(legs.latest[own] // QUARTER, first)
        for later in range(int((last - first).max(initial=0)) + 1):
            quarter = np.minimum(np.minimum(first + later, last), clock.hours.shape[1] - 1)
            hour = clock.hours[zones, quarter]
            least[own] = np.minimum(least[own], turns.minutes[kind][np.arange(len(own)), hour])
    return least
