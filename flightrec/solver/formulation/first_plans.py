"""Plans that need no search: every aircraft on its own rotation, or on the one that was announced."""

import math
from itertools import pairwise

import numpy as np
from flightrec_kernels.pricing import price_segments
from flightrec_kernels.repair import Rotations, repair_rotations

from flightrec.solver.formulation.components import Component
from flightrec.solver.formulation.maintenance_chances import with_maintenance
from flightrec.solver.formulation.rules.cover import Cover
from flightrec.solver.formulation.rules.ferry_counts import FerryCounts
from flightrec.solver.formulation.rules.maintenance import MaintenanceDue
from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.master.columns import Solution, join
from flightrec.solver.master.rows import left_after

_ESSENTIAL = 1e12  # cost units that a leg that has to fly saves: more than anything else does
_Steps = np.ndarray  # [step, (aircraft, task, first minute, stop minute)], in the order to be tried


def own_rotations(component: Component) -> Solution:
    """Each aircraft delays or cancels its own flights as cheaply as it can. Slots go to the aircraft in order."""
    master = component.master
    layout = component.aircraft.space.layout
    tasks = layout.tasks
    task = np.flatnonzero((tasks.leg != NONE) & (tasks.owner != NONE))
    owner = tasks.owner[task]
    owners_fleet = np.searchsorted([fleet.first_aircraft for fleet in layout.fleets], owner, "right") - 1
    steps = np.stack([owner, task, np.full(len(task), -NEVER), np.full(len(task), NEVER)], axis=1)
    essential = _ESSENTIAL * master.cost_unit
    savings = np.where(master.book.is_of(Cover, MaintenanceDue), np.minimum(master.rows.shortfall, essential), 0)
    return _repair(component, steps[owners_fleet == tasks.fleet[task]], savings)


def announced_rotations(component: Component, announced: list[tuple[str, int, int]]) -> Solution:
    """As much of the given legs (tail, leg, minute) as each aircraft can still fly."""
    master = component.master
    layout = component.aircraft.space.layout
    aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(layout.planes)}
    steps = [
        (aircraft_of[tail], task, minute, minute + 1)
        for tail, leg, minute in sorted(announced, key=lambda step: step[2])
        for task in layout.by_leg.one(leg)
        if aircraft_of.get(tail, NONE) in layout.fleets[layout.tasks.fleet[task]].aircraft
    ]
    savings = np.where(master.book.is_of(MaintenanceDue), master.rows.shortfall, 0)
    savings[master.book.is_of(Cover, FerryCounts)] = _ESSENTIAL * master.cost_unit
    return _repair(component, np.array(steps, np.int64).reshape(-1, 4), savings)


def within_running_totals(component: Component, plan: Solution) -> Solution:
    """Repairing cannot see these rows, so aircraft are left idle, those that do most harm first, until they hold."""
    master = component.master
    is_running = component.aircraft.space.totals.is_running
    if not is_running.any():
        return plan
    routes = plan.take(component.aircraft.owns(plan.paths))
    idle = component.aircraft.idle_paths()
    idle_columns = master.columns(idle)
    while (excess := np.where(is_running, master.activity(plan) - master.rows.upper, 0)).max() > 0:
        component.aircraft.space.layout.instance.check_clock()
        is_broken = 1.0 * (excess > 0)
        harm = master.columns(routes.paths).sums(is_broken) - idle_columns.sums(is_broken)
        if harm.max() <= 0:
            return _completed(component, Solution.once_each(idle))
        worst = np.argsort(-harm, kind="stable")[: math.ceil(excess.max() / 2)]
        choice = np.arange(idle.size)
        choice[worst[harm[worst] > 0]] += idle.size
        routes = Solution.once_each(join(routes.paths, idle).take(choice))
        plan = _completed(component, routes)
    return plan


def _repair(component: Component, steps: _Steps, savings: np.ndarray) -> Solution:
    """`savings` are by row. The plan may break a side constraint or a running total."""
    master = component.master
    space = component.aircraft.space
    layout = space.layout
    tuning = master.parameters.first_plans
    price, _ = price_segments(space.segments, np.arange(len(space.segments.task)), savings)
    end_cost = space.ends.cost + np.where(layout.ends_at_home(), 0, layout.instance.day.settings.costs.imbalance)
    routes = space.blank_routes(np.arange(len(layout.planes)))
    room = np.where(component.aircraft.is_packing, master.rows.upper, np.inf)
    saved_once = np.where(master.book.is_of(MaintenanceDue), savings, 0.0)
    for fleet, timetable in zip(layout.fleets, space.timetables, strict=True):
        members = fleet.aircraft
        own = steps[(steps[:, 0] >= members.start) & (steps[:, 0] < members.stop)]
        own = with_maintenance(layout, fleet, own[np.argsort(own[:, 0], kind="stable")], tuning.samples)
        aircraft, task, first, stop = own.T
        first_step = np.searchsorted(aircraft, np.arange(members.start, members.stop + 1))
        first_copy = space.finder.at_or_after(task, first)
        stop_copy = space.finder.at_or_after(task, stop)
        # A few aircraft at a time, to look at the clock in between.
        cuts = np.flatnonzero(np.diff(first_step[:-1] // tuning.steps_a_call, prepend=-1)).tolist()
        for begin, end in pairwise([*cuts, len(members)]):
            layout.instance.check_clock()
            network = timetable.network._replace(start=timetable.network.start[begin:end])
            some = timetable._replace(network=network, first_aircraft=members.start + begin)
            ends = end_cost[members.start + begin : members.start + end]
            rotations = Rotations(first_step[begin : end + 1], first_copy, stop_copy, price, saved_once, ends)
            repair_rotations(some, space.segments, space.resources, rotations, room, routes)
    return _completed(component, Solution.once_each(component.aircraft.as_paths(routes)))


def _completed(component: Component, plan: Solution) -> Solution:
    """Adds the other subproblems' columns to the aircraft's."""
    master = component.master
    for subproblem in master.subproblems:
        if subproblem is not component.aircraft:
            plan = plan.plus(subproblem.completion(left_after(master.rows, master.activity(plan))))
    return plan
