"""Ends the holds of a robust plan that buy nothing.

Waiting a minute can take a minute off a flight's risk, so the objective cannot tell the two plans apart. In the air the
earlier one is never worse.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pyarrow as pa

from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.causes.travellers import Travellers
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import Leg, flight_leg, last_leg
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.groups import Group
from flightrec.plan.route import judge_route
from flightrec.plan.tabulating import tabulate
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.arrays import list_values, make_array
from flightrec.scenario.day import Aircraft, Day, Flight
from flightrec.scenario.duties import CrewLeg, follow

_ROUNDING = 1e-12


def without_needless_holds(
    day: Day, plan: pa.Table, turns: pa.Table, passenger_plan: pa.Table | None, crew_plan: pa.Table
) -> tuple[pa.Table, pa.Table | None] | None:
    """The plan and the passenger plan, or None if no flight moves. Two flights may take one slot, so check them."""
    decisions = read_decisions(day, plan)
    groups = list_groups(day, decisions, passenger_plan, crew_plan)
    moved = _Advancer(day, decisions, TurnTimes(day, turns), list_rosters(day, decisions, crew_plan), groups).run()
    if not moved:
        return None
    retimed = tabulate(day, decisions.routes, keep_names=True)
    return retimed, None if passenger_plan is None else _retimed_trips(day, passenger_plan, moved)


class _Advancer:
    """It changes the routes of `decisions`."""

    def __init__(
        self, day: Day, decisions: Decisions, turns: TurnTimes, rosters: Rosters, groups: Sequence[Group]
    ) -> None:
        self._day = day
        self._routes = decisions.routes
        self._turns = turns
        self._obstacles = Obstacles(day, decisions, turns)
        self._travellers = Travellers(day, decisions, groups)
        self._crew_legs = {roster.crew: roster.open_legs for roster in rosters.values()}
        self._aboard = defaultdict(list)
        for crew, legs in self._crew_legs.items():
            for leg in legs:
                self._aboard[leg.name].append(crew)

    def run(self) -> dict[str, Leg]:
        """The flights that now leave sooner. Each goes a minute at a time, the earliest first."""
        constrained = {term.flight for constraint in self._day.constraints for term in constraint.terms}
        places = [(leg.departure, tail, at) for tail, route in self._routes.items() for at, leg in enumerate(route)]
        moved = {}
        for _, tail, place in sorted(places):
            route = self._routes[tail]
            flight = route[place].flight
            while flight and flight.name not in constrained and self._advance(self._day.aircraft[tail], place, flight):
                moved[flight.name] = route[place]
        return moved

    def _advance(self, aircraft: Aircraft, place: int, flight: Flight) -> bool:
        day = self._day
        route = self._routes[aircraft.tail]
        sooner = flight_leg(flight, route[place].departure - 1)
        if sooner.departure < max(flight.departure, self._travellers.last_ready(sooner) or flight.departure):
            return False
        previous = last_leg(aircraft, route[:place])
        if self._obstacles.first(aircraft, previous, flight, sooner.departure):
            return False
        crew_legs = {crew: _with(self._crew_legs[crew], sooner) for crew in self._aboard[flight.name]}
        if any(follow(day, crew, legs).breaches for crew, legs in crew_legs.items()):
            return False
        hurried = [*route[:place], sooner, *route[place + 1 :]]
        before, after = (judge_route(day, self._turns, aircraft, legs) for legs in (route, hurried))
        if not after.valid or after.cost > before.cost * (1 + _ROUNDING):
            return False
        route[place] = sooner
        self._crew_legs |= crew_legs
        return True


def _with(legs: Sequence[CrewLeg], retimed: Leg) -> list[CrewLeg]:
    return [
        leg._replace(departure=retimed.departure, arrival=retimed.arrival) if leg.name == retimed.name else leg
        for leg in legs
    ]


def _retimed_trips(day: Day, passenger_plan: pa.Table, moved: Mapping[str, Leg]) -> pa.Table:
    assert day.passengers is not None
    columns = {name: list_values(passenger_plan[name]) for name in ("departure", "arrival", "delay")}
    groups = list(zip(list_values(passenger_plan["itinerary"]), list_values(passenger_plan["group"]), strict=True))
    for row, name in enumerate(list_values(passenger_plan["flight"])):
        if leg := moved.get(name):
            columns["departure"][row] = leg.departure
            columns["arrival"][row] = leg.arrival
    arrives = dict(zip(groups, columns["arrival"], strict=True))  # a group's last leg is its last row
    columns["delay"] = [
        None if arrives[group] is None else max(0, arrives[group] - day.passengers.bookings[group[0]].due)
        for group in groups
    ]
    for name, values in columns.items():
        field = passenger_plan.field(name)
        place = passenger_plan.column_names.index(name)
        passenger_plan = passenger_plan.set_column(place, field, make_array(values, field.type))
    return passenger_plan
