"""Solves one day again and again, with one side constraint's upper limit changed and all else reused."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flightrec.scenario.scenario import Scenario
from flightrec.solver.formulation.rules.side_constraints import SideConstraints
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.runs.day_search import DaySearch, PreparedComponent, prepare
from flightrec.solver.runs.outcome import Outcome, outcome_of
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers
from flightrec.turns.lookup import resolve_turns


class CappedSolves:
    def __init__(self, scenario: Scenario, constraint: str, workers: Workers) -> None:
        instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
        self._constraint = constraint
        self._first_cap = next(side.at_most for side in instance.day.constraints if side.name == constraint)
        self._workers = workers
        self._day = prepare(instance, DEFAULTS, workers)

    def solve(self, cap: int, gap: float, deadline: float) -> Outcome | None:
        """Starts from the columns and duals that the last solve's root ended with. None if it finds no plan in time."""
        began = time.perf_counter()
        clock = self._workers.clock
        clock.deadline = deadline
        clock.seconds.clear()
        if clock.remaining() <= 0:
            return None
        components = self._day.components
        capped = replace(self._day, components=[self._with_cap(prepared, cap) for prepared in components])
        day_search = DaySearch(capped, self._workers, gap)
        day_search.run()
        for place, search in enumerate(day_search.searches):
            if search.root and search.incumbent.plan:
                plans = [*components[place].known_plans, search.incumbent.plan]
                start = search.root.restricted_master.warm_start
                components[place] = replace(components[place], start=start, known_plans=plans)
        return outcome_of(day_search, clock, began) if day_search.cost < math.inf else None

    def _with_cap(self, prepared: PreparedComponent, cap: int) -> PreparedComponent:
        master = prepared.component.master
        upper = master.rows.upper.copy()
        for row in np.flatnonzero(master.book.is_of(SideConstraints)):
            if master.book.subjects[row] == self._constraint:
                upper[row] += (cap - self._first_cap) / master.row_units[row]
        master = replace(master, rows=master.rows._replace(upper=upper))
        return replace(prepared, component=replace(prepared.component, master=master))


def with_capped_solves(
    scenario: Scenario, constraint: str, threads: int | None, use: Callable[[CappedSolves], object]
) -> None:
    """Calls `use` on a thread of its own. After Ctrl-C, each further solve gives None at once."""
    supervisor = Supervisor(Clock(), DEFAULTS.schedule.heartbeat)
    supervisor.with_workers(threads, lambda workers: use(CappedSolves(scenario, constraint, workers)), lambda: None)
