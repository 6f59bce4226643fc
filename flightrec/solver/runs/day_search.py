"""Searches a day's components side by side, until the whole day's gap is closed or the run is stopped."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.restricted_master import WarmStart, first_start
from flightrec.solver.formulation.components import Component, Formulation
from flightrec.solver.formulation.first_plans import announced_rotations, own_rotations, within_running_totals
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.master.columns import Solution
from flightrec.solver.parameters import Parameters
from flightrec.solver.search.tree import BranchAndPrice
from flightrec.solver.support.workers import Workers


@dataclass(frozen=True)
class PreparedComponent:
    component: Component
    own_rotations: Solution
    known_plans: list[Solution]
    start: WarmStart


@dataclass(frozen=True)
class PreparedDay:
    instance: Instance
    parameters: Parameters
    components: list[PreparedComponent]
    is_complete: bool  # or else the run was stopped before every component was built


def prepare(
    instance: Instance, parameters: Parameters, workers: Workers, announced: Sequence[tuple[str, int, int]] = ()
) -> PreparedDay:
    """Each component with its first plans, as far as time and memory allow."""
    clock = workers.clock
    instance = replace(instance, check_clock=clock.check)
    prepared: dict[int, PreparedComponent] = {}

    def prepare_one(place: int) -> None:
        with clock.until_stopped():
            clock.check()
            component = formulation.build(groups[place], workers)
            own = own_rotations(component)
            plans = [announced_rotations(component, list(announced)), own] if announced else [own]
            plans = [within_running_totals(component, plan) for plan in plans]
            prepared[place] = PreparedComponent(component, own, plans, first_start(component.master, own))

    is_complete = False
    with clock.until_stopped():
        formulation = Formulation(instance, parameters)
        groups = formulation.independent_types()
        workers.each(prepare_one, range(len(groups)))
        is_complete = len(prepared) == len(groups)
    return PreparedDay(instance, parameters, [prepared[at] for at in sorted(prepared)], is_complete)


class DaySearch:
    """No component's search depends on the others' pace, so the plan is the same on any number of threads."""

    def __init__(self, day: PreparedDay, workers: Workers, gap: float, most_iterations: float = math.inf) -> None:
        self.searches: list[BranchAndPrice] = []
        self._workers = workers
        self._gap = gap
        self.credit = planned_operating_cost(day.instance.day)
        own_gap = 0 if self.credit else gap  # a component's cost then says nothing of the day's size
        with workers.clock.until_stopped():
            for prepared in day.components:
                budget = Budget(workers.clock, most_iterations, workers)
                search = BranchAndPrice(prepared.component.master, prepared.start, own_gap, budget)
                for plan in prepared.known_plans:
                    search.incumbent.offer(plan)
                self.searches.append(search)
        if len(self.searches) < len(day.components):
            day = replace(day, components=day.components[: len(self.searches)], is_complete=False)
        self.day = day

    @property
    def cost(self) -> float:
        if not self.day.is_complete:
            return math.inf
        return sum(search.incumbent.cost for search in self.searches) - self.credit

    @property
    def bound(self) -> float:
        return sum(search.bound for search in self.searches) - self.credit

    @property
    def iterations(self) -> int:
        return max((search.budget.iterations for search in self.searches), default=0)

    @property
    def is_infeasible(self) -> bool:
        return any(search.is_infeasible for search in self.searches)

    def best_plans(self) -> list[Solution | None]:
        return [search.incumbent.plan for search in self.searches]

    def plan_table(self, plans: Sequence[Solution | None]) -> pa.Table:
        """From a plan for each component. Where there is none, its flights are cancelled."""
        return plan_table(self.day.instance, self.flown_legs(plans))

    def flown_legs(self, plans: Sequence[Solution | None]) -> list[tuple[str, int, int]]:
        pairs = zip(self.day.components, plans, strict=True)
        return [leg for prepared, plan in pairs if plan for leg in prepared.component.assignments(plan)]

    def run(self, on_better: Callable[[], None] = lambda: None) -> None:
        """Gives each unfinished component a turn of a few steps, and looks at the whole day's gap between turns."""
        tuning = self.day.parameters.schedule
        workers = self._workers
        hurry_from = time.perf_counter() + tuning.hurry_after * workers.clock.remaining()
        steps = {search: search.steps() for search in self.searches}
        sizes = {
            search: len(prepared.component.aircraft.space.layout.flights) + 1
            for search, prepared in zip(self.searches, self.day.components, strict=True)
        }
        stopped: set[BranchAndPrice] = set()
        waiting: list[BranchAndPrice] = []
        work_a_turn = 0.0

        def take_turn(search: BranchAndPrice) -> None:
            budget = search.budget
            time_share = min(1, workers.threads * sizes[search] / sum(sizes[each] for each in waiting.copy()))
            waiting.remove(search)
            budget.begin_turn(hurry_from=hurry_from, time_share=time_share)
            stop = budget.work + work_a_turn
            with workers.clock.until_stopped():
                for _ in steps[search]:
                    if budget.work >= stop or budget.spare_seconds() <= 0:
                        break
                return
            stopped.add(search)

        for search in self.searches:
            search.incumbent.on_better = on_better
        while not self.is_infeasible and not (self.cost - self.bound <= self._gap * abs(self.cost) < math.inf):
            waiting += [search for search in steps if not search.is_finished and search not in stopped]
            if not waiting:
                return
            workers.each(take_turn, waiting.copy())
            work_a_turn = min(2 * work_a_turn + tuning.most_work_a_turn / tuning.first_turns, tuning.most_work_a_turn)
