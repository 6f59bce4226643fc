"""Whole plans: made valid from any routes and paths, costed, and written as tables."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.crews.arrays import DEADHEAD, SHORT, STEP
from flightrec_kernels.crews.following import follow_paths

from flightrec.scenario.arrays import list_values, table_of_rows
from flightrec.scenario.schema import TEXT
from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.restricted import Whole
from flightrec.solver.formulation.first_plans import announced_rotations, within_running_totals
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths, Solution

_CREW_PLAN = pa.schema({"crew": TEXT, "flight": TEXT, "role": TEXT})

Itineraries = list[list[tuple[int, int, bool]]]  # by crew: the leg, about the minute, and whether it operates


class CrewedPlan(NamedTuple):
    routes: Solution
    paths: Paths  # one for each crew, in order
    path_costs: np.ndarray
    aboard: list[list[int]]  # by crew and step: the place of its leg among `day.flown(routes.paths)`
    cost: float  # infinite if it breaks a lock or a side constraint

    @property
    def whole(self) -> Whole:
        return Whole(self.routes, self.paths, self.path_costs)


def planned_itineraries(day: CrewedDay) -> Itineraries:
    planned = day.roster.planned
    return [
        [(int(row["leg"]), 0, not row["deadheads"]) for row in planned[crew["first_planned"] : crew["stop_planned"]]]
        for crew in day.roster.crews
    ]


def itineraries_of(day: CrewedDay, paths: Paths) -> Itineraries:
    """From at most one path for each crew."""
    path, step = np.nonzero(paths.steps != NO_LEG)
    steps = paths.steps[path, step]
    moment = steps // STEP
    columns = (paths.convexity[path], day.services.legs(moment), day.services.minutes(moment), steps & DEADHEAD == 0)
    itineraries: Itineraries = [[] for _ in range(day.crew_count)]
    for crew, leg, minute, operates in zip(*(column.tolist() for column in columns), strict=True):
        itineraries[crew].append((leg, minute, operates))
    return itineraries


def settle(day: CrewedDay, routes: Solution, itineraries: Itineraries) -> CrewedPlan:
    """Crews keep to the aircraft's times as far as they legally can. What then has no crew is cancelled, and so on."""
    component = day.component
    services = day.services
    tails = [plane.tail for plane in component.aircraft.space.layout.planes]
    while True:
        route, moment = day.flown(routes.paths)
        aircraft = day.aircraft_of(routes.paths)[route]
        paths, costs, aboard = _board(day, moment, aircraft, itineraries)
        has_crew = services.table["rating"][services.of_moment[moment]] == NONE
        for steps, places in zip(paths.steps.tolist(), aboard, strict=True):
            has_crew[[place for step, place in zip(steps, places, strict=False) if not step & DEADHEAD]] = True
        if has_crew.all():
            return CrewedPlan(routes, paths, costs, aboard, component.master.cost(routes) + float(costs.sum()))
        kept = (aircraft[has_crew], services.legs(moment[has_crew]), services.minutes(moment[has_crew]))
        legs = [(tails[each], leg, minute) for each, leg, minute in zip(*(part.tolist() for part in kept), strict=True)]
        routes = within_running_totals(component, announced_rotations(component, legs))


def _board(
    day: CrewedDay, moment: np.ndarray, aircraft: np.ndarray, itineraries: Itineraries
) -> tuple[Paths, np.ndarray, list[list[int]]]:
    """Given the legs that fly."""
    services = day.services
    minutes = services.minutes(moment).tolist()
    flown = defaultdict(list)
    for place, leg in enumerate(services.legs(moment).tolist()):
        flown[leg].append(place)
    steps = np.full((day.crew_count, max([1, *map(len, itineraries)])), NO_LEG, np.int32)
    aboard: list[list[int]] = [[] for _ in itineraries]
    operated = set()
    riders = Counter[int]()
    for crew, itinerary in enumerate(itineraries):
        for leg, minute, operates in itinerary:
            free = [place for place in flown.get(leg, ()) if not (operates and place in operated)]
            if not operates and free and riders[free[0]] >= day.deadhead_room[aircraft[free[0]]]:
                continue
            if free and not (operates and day.sole_operators[leg] not in (NONE, crew)):
                place = min(free, key=lambda place: abs(minutes[place] - minute))  # a ferry route may be flown twice
                if operates:
                    operated.add(place)
                else:
                    riders[place] += 1
                steps[crew, len(aboard[crew])] = moment[place] * STEP + (0 if operates else DEADHEAD)
                aboard[crew].append(place)
    crews = np.arange(day.crew_count, dtype=np.int32)
    costs = follow_paths(day.rules, day.roster, crews, steps)
    for crew, step in zip(*np.nonzero((steps != NO_LEG) & (steps & SHORT != 0)), strict=True):
        places = aboard[crew]
        came_by = aircraft[places[step - 1]] if step else day.past_aircraft[day.roster.crews["previous"][crew]]
        if came_by != aircraft[places[step]]:
            steps[crew, step:] = NO_LEG
    costs = follow_paths(day.rules, day.roster, crews, steps)
    lengths = (steps != NO_LEG).sum(axis=1).tolist()
    aboard = [places[:length] for places, length in zip(aboard, lengths, strict=True)]
    return Paths(crews, steps, np.full(day.crew_count, NONE, np.int32)), costs, aboard


def plan_tables(day: CrewedDay, plan: CrewedPlan) -> tuple[pa.Table, pa.Table]:
    """The aircraft's and the crews'."""
    legs = day.instance.legs
    flown = day.component.assignments(plan.routes)
    table = plan_table(day.instance, flown)
    ferries = table.slice(legs.flights)
    tails, departures, names = (list_values(ferries[name]) for name in ("tail", "departure", "flight"))
    ferry_names = dict(zip(zip(tails, departures, strict=True), names, strict=True))
    names = [legs.names[leg] if leg < legs.flights else ferry_names[tail, minute] for tail, leg, minute in flown]
    rows = [
        (crew, names[place], "deadhead" if step & DEADHEAD else "operate")
        for crew, steps, places in zip(day.crews.by_name, plan.paths.steps.tolist(), plan.aboard, strict=True)
        for step, place in zip(steps, places, strict=False)
    ]
    return table, table_of_rows(rows, _CREW_PLAN)
