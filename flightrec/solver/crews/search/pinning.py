"""Choices that keep a part of a plan as it is."""

from dataclasses import replace

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.search.plans import CrewedPlan
from flightrec.solver.crews.search.shares import Shares
from flightrec.solver.master.columns import Solution


def on_tails(day: CrewedDay, routes: Solution) -> Choices:
    """Each flight stays on its aircraft, or stays cancelled."""
    route, moment = day.flown(routes.paths)
    leg = day.services.legs(moment)
    is_flight = leg < day.instance.legs.flights
    return _cancelled(day, routes).setting(leg[is_flight], aircraft=day.aircraft_of(routes.paths)[route[is_flight]])


def on_crews(day: CrewedDay, plan: CrewedPlan) -> Choices:
    """Each flight keeps its crew, or stays cancelled."""
    crew, moment, operates = boarded(plan.paths)
    leg = day.services.legs(moment)
    is_kept = operates & (leg < day.instance.legs.flights)
    return _cancelled(day, plan.routes).setting(leg[is_kept], operator=crew[is_kept])


def as_shared(choices: Choices, shares: Shares) -> Choices:
    """Each flight that mostly flies has its heaviest aircraft and crew, and the others are cancelled."""
    flown = np.flatnonzero(shares.flown > 1 / 2)
    kept = choices.setting(flown, aircraft=shares.aircraft.option[flown], operator=shares.operator.option[flown])
    return kept.cancelling(np.flatnonzero(shares.flown <= 1 / 2))


def _cancelled(day: CrewedDay, routes: Solution) -> Choices:
    flown = day.services.legs(day.flown(routes.paths)[1])
    return Choices.none(day).cancelling(np.setdiff1d(np.arange(day.instance.legs.flights), flown))


def but_for(day: CrewedDay, plan: CrewedPlan, is_free: np.ndarray) -> Choices:
    """`is_free` marks aircraft and then crews. The others keep their flights, at their minutes."""
    choices = Choices.none(day)
    free_aircraft, free_crews = np.split(is_free, [len(choices.free_aircraft)])
    services = day.services
    flights = day.instance.legs.flights
    route, flown = day.flown(plan.routes.paths)
    aircraft = day.aircraft_of(plan.routes.paths)[route]
    crew, taken, operates = boarded(plan.paths)
    is_kept = ~free_aircraft[aircraft] & (services.legs(flown) < flights)
    is_held = ~free_crews[crew] & (services.legs(taken) < flights)
    fixed = np.append(flown[is_kept], taken[is_held])
    choices = choices.setting(services.legs(fixed), earliest=services.minutes(fixed), latest=services.minutes(fixed))
    choices = choices.setting(services.legs(flown[is_kept]), aircraft=aircraft[is_kept])
    choices = choices.setting(services.legs(taken[is_held & operates]), operator=crew[is_held & operates])
    return replace(choices, free_aircraft=free_aircraft, free_crews=free_crews)
