"""Two plans differ in parts that share no flight. The cheaper of each part together make a plan that beats both."""

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.search.plans import CrewedPlan, itineraries_of, settle
from flightrec.solver.crews.search.shares import Steps
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Solution, join


def merged(day: CrewedDay, plan: CrewedPlan, other: CrewedPlan) -> CrewedPlan:
    """The plan, with those parts of the other that make it cheaper."""
    aircraft = len(day.component.aircraft.span)
    part = _parts(day, plan, other)
    routes = join(plan.routes.paths, other.routes.paths)
    owner = day.aircraft_of(routes)
    is_others = np.arange(routes.size) >= plan.routes.paths.size

    def routes_with(is_taken: np.ndarray) -> Solution:
        return Solution.once_each(routes.take(np.append(is_taken[:aircraft], False)[owner] == is_others))

    is_taken = np.zeros(len(part), bool)
    least = plan.cost
    for number in np.unique(part[part != NONE]):
        tried = is_taken | (part == number)
        crews_cost = np.where(tried[aircraft:], other.path_costs, plan.path_costs).sum()
        if (cost := day.component.master.cost(routes_with(tried)) + crews_cost) < least:
            is_taken = tried
            least = cost
    if not is_taken.any():
        return plan
    choices = zip(itineraries_of(day, plan.paths), itineraries_of(day, other.paths), is_taken[aircraft:], strict=True)
    return settle(day, routes_with(is_taken), [theirs if takes else own for own, theirs, takes in choices])


def _parts(day: CrewedDay, plan: CrewedPlan, other: CrewedPlan) -> np.ndarray:
    """By aircraft and then by crew: a number for its part, or NONE if it does the same in both."""
    members = len(day.component.aircraft.span) + day.crew_count
    member, step = np.divmod(np.setxor1d(_steps(day, plan), _steps(day, other)), 2 * len(day.services.of_moment))
    leg = day.services.legs(step // 2)
    part = np.arange(members)
    while True:
        of_leg = np.full(len(day.instance.legs.names), members)
        np.minimum.at(of_leg, leg, part[member])
        if (of_leg[leg] == part[member]).all():
            return np.where(np.isin(np.arange(members), member), part, NONE)
        np.minimum.at(part, member, of_leg[leg])


def _steps(day: CrewedDay, plan: CrewedPlan) -> np.ndarray:
    """A number for each member, moment and role."""
    steps = Steps.of_plan(day, plan)
    return steps.member * np.int64(2 * len(day.services.of_moment)) + 2 * steps.moment + steps.is_deadhead
