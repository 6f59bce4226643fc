"""The run loop for aircraft alone: prepares a day, searches it on a thread of its own, and reports on it."""

import math
import time
from dataclasses import replace
from itertools import chain

from flightrec.scenario.scenario import Scenario
from flightrec.solver.formulation.plans import announced_legs
from flightrec.solver.formulation.rules.side_constraints import empty_constraints_hold
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.master.rows import Label
from flightrec.solver.network.size import size_error
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.conflicts import conflict_error
from flightrec.solver.runs.day_search import DaySearch, PreparedDay, prepare
from flightrec.solver.runs.limits import Limits, Listener, Report
from flightrec.solver.runs.outcome import Outcome, outcome_of
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers
from flightrec.turns.lookup import no_turns, resolve_turns


class AircraftRun:
    def __init__(self, scenario: Scenario, limits: Limits, listener: Listener | None, parameters: Parameters) -> None:
        schedule = parameters.schedule
        self._scenario = scenario
        self._limits = limits
        self._listener = listener
        self._parameters = parameters
        self._began = time.perf_counter()
        self._deadline = self._began + limits.seconds - schedule.seconds_to_finish * len(scenario._day.open)
        self._clock = Clock(self._deadline + schedule.grace)
        self._supervisor = Supervisor(self._clock, schedule.heartbeat)
        self._search: DaySearch | None = None
        self._reported_cost = math.inf

    def run(self) -> Outcome:
        return self._supervisor.with_workers(self._limits.threads, self._work, self._report)

    def duals(self) -> dict[Label, float]:
        """Once it has run: those of the roots."""
        searches = self._search.searches if self._search else []
        pairs = (zip(each.master.book.labels(), each.root.duals, strict=True) for each in searches if each.root)
        return dict(chain.from_iterable(pairs))

    def _work(self, workers: Workers) -> Outcome:
        scenario = self._scenario
        clock = self._clock
        turns = None
        with clock.timing("turns"), clock.until_stopped():
            turns = resolve_turns(scenario, clock.check)
        with clock.timing("prepare"):
            instance = read_instance(scenario.flights, scenario._day, turns or no_turns(scenario))
            day = PreparedDay(instance, self._parameters, [], is_complete=False)
            refusal = None
            with clock.until_stopped():
                if turns and not (refusal := size_error(replace(instance, check_clock=clock.check))):
                    day = prepare(instance, self._parameters, workers, announced_legs(instance, scenario.announced))
            search = self._search = DaySearch(day, workers, self._limits.gap, self._limits.iterations)
        clock.deadline = self._deadline  # the grace was for the first plan alone
        self._on_better()
        may_be_feasible = empty_constraints_hold(scenario._day)
        if may_be_feasible:
            with clock.until_stopped():
                search.run(self._on_better)
        if search.is_infeasible or not may_be_feasible:
            raise refusal or conflict_error(scenario, instance.turns, self._parameters, workers)
        return replace(outcome_of(search, clock, self._began, has_turns=turns is not None), refusal=refusal)

    def _on_better(self) -> None:
        if self._listener:
            self._supervisor.ask(self._report)

    def _report(self) -> None:
        search = self._search
        if not self._listener or not search or (cost := search.cost) == math.inf:
            return
        plans = search.best_plans()
        report = Report(
            cost=cost,
            bound=min(search.bound, cost),
            seconds=time.perf_counter() - self._began,
            iterations=search.iterations,
            improved=cost < self._reported_cost,
            make_plan=lambda: search.plan_table(plans),
        )
        self._reported_cost = cost
        self._clock.interrupted |= bool(self._listener(report))
