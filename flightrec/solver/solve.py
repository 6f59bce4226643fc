"""Solves a day: prepares its parts, and searches them side by side until the gap is closed or the run is stopped."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import pyarrow as pa
from flightrec_kernels.arrays import Routes

from flightrec.solver.first_plans import announced_rotations, own_rotations
from flightrec.solver.part import build_network, build_part
from flightrec.solver.plans import assignments, plan_table
from flightrec.solver.pool import Iterate, first_iterate
from flightrec.solver.pricing import Pricing
from flightrec.solver.problem import Problem, independent_types
from flightrec.solver.search import Search
from flightrec.solver.workers import Stopped, Workers

_MOST_WORK_A_TURN = 2e8  # arcs swept


@dataclass(frozen=True)
class Prepared:
    pricing: Pricing
    own_rotations: Routes
    known_plans: list[Routes]
    start: Iterate


def prepare_pricing(problem: Problem, types: list[str], workers: Workers) -> Pricing:
    part = build_part(problem, types)
    built = {}

    def build(fleet: int) -> None:
        workers.check()
        built[fleet] = build_network(part, part.fleets[fleet])

    workers.each(build, range(len(part.fleets)))
    timetables = [built[fleet][0] for fleet in range(len(built))]
    return Pricing.of_all(part, workers, timetables, max([1, *(width for _, width in built.values())]))


def prepare(problem: Problem, workers: Workers, announced: list[tuple[str, int, int]]) -> list[Prepared | None]:
    """Each independent part with its first plans; None where the run was stopped before that."""
    groups = independent_types(problem)
    prepared: list[Prepared | None] = [None] * len(groups)

    def prepare_one(index: int) -> None:
        workers.check()
        pricing = prepare_pricing(problem, groups[index], workers)
        arguments = pricing.part, pricing.timetables, pricing.width
        own = own_rotations(*arguments)
        plans = [announced_rotations(*arguments, announced), own] if announced else [own]
        prepared[index] = Prepared(pricing, own, plans, first_iterate(pricing.part, own))

    with suppress(Stopped):
        workers.each(prepare_one, range(len(groups)))
    return prepared


class Solve:
    """What a part does never depends on the others' pace, so the plan is the same on any number of threads."""

    def __init__(
        self,
        problem: Problem,
        parts: list[Prepared | None],
        gap: float,
        most_rounds: float = math.inf,
        on_better: Callable[[], None] = lambda: None,
    ) -> None:
        self.problem, self._gap, self._is_whole = problem, gap, all(parts)
        self.parts, self._on_better = [part for part in parts if part], lambda: None
        self.searches = [Search(p.pricing, p.start, gap, most_rounds, lambda: self._on_better()) for p in self.parts]
        for part, search in zip(self.parts, self.searches, strict=True):
            for routes in part.known_plans:
                search.incumbent.offer(routes)
        self._on_better = on_better

    @property
    def cost(self) -> float:
        return sum(search.incumbent.cost for search in self.searches) if self._is_whole else math.inf

    @property
    def bound(self) -> float:
        return sum(search.bound for search in self.searches)

    @property
    def rounds(self) -> int:
        return max((search.context.rounds for search in self.searches), default=0)

    @property
    def is_impossible(self) -> bool:
        return any(search.is_impossible for search in self.searches)

    def best_routes(self) -> list[Routes | None]:
        return [search.incumbent.routes for search in self.searches]

    def plan(self, routes: list[Routes | None]) -> pa.Table:
        flown = [assignments(part.pricing.part, each) for part, each in zip(self.parts, routes, strict=True) if each]
        return plan_table(self.problem, chain(*flown))

    def run(self, workers: Workers) -> None:
        """Gives each unfinished part a turn of a few steps, and looks at the whole day's gap between turns."""
        steps, stopped, waiting = {search: search.steps() for search in self.searches}, set[Search](), list[Search]()
        hurry_from = time.perf_counter() + workers.remaining() / 2

        def take_turn(search: Search) -> None:
            context, sizes = search.context, [len(each.context.part.flights) + 1 for each in waiting.copy()]
            waiting.remove(search)
            context.hurry_from, context.turn_ends, began = hurry_from, None, context.work
            context.time_share = min(1, workers.threads * (len(context.part.flights) + 1) / sum(sizes))
            try:
                for _ in steps[search]:
                    if context.work >= began + work or context.spare_seconds() <= 0:
                        return
            except Stopped:
                stopped.add(search)

        work = 0.0
        while not self.is_impossible and not (self.cost - self.bound <= self._gap * self.cost < math.inf):
            waiting += [search for search in steps if not search.is_finished and search not in stopped]
            if not waiting:
                return
            workers.each(take_turn, waiting.copy())
            work = min(2 * work + _MOST_WORK_A_TURN / 32, _MOST_WORK_A_TURN)
