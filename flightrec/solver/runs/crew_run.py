"""A day with crews: the aircraft alone, and then the search for both."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.crews import Crews
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.search.plans import plan_tables
from flightrec.solver.formulation.components import Formulation
from flightrec.solver.formulation.labels import shadow_prices
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.instance import Instance, read_instance
from flightrec.solver.network.size import size_error
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.aircraft_run import AircraftRun
from flightrec.solver.runs.crew_search import CrewSearch
from flightrec.solver.runs.limits import Limits, Listener, Report, stop_reason
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers


class Guide(NamedTuple):
    """Steers a run towards a plan that suits the passengers. Its cost and its bound are then not the scenario's."""

    plan: pa.Table
    steer: Callable[[Instance], Instance]


class CrewRun:
    """It knows nothing of passengers but the seats that deadheads need."""

    def __init__(
        self,
        scenario: Scenario,
        crews: Crews,
        limits: Limits,
        listener: Listener | None,
        parameters: Parameters,
        guide: Guide | None = None,
    ) -> None:
        self._guide = guide
        self._scenario = scenario
        self._crews = crews
        self._limits = limits
        self._listener = listener
        self._parameters = parameters
        self._began = time.perf_counter()
        to_finish = parameters.crew_search.seconds_to_finish * len(scenario._day.open)
        self._deadline = self._began + limits.seconds - to_finish
        self._clock = Clock(self._deadline)
        self._supervisor = Supervisor(self._clock, parameters.schedule.heartbeat)
        self._search: CrewSearch | None = None
        self._reported_cost = math.inf

    def run(self) -> Outcome:
        return self._supervisor.with_workers(self._limits.threads, self._work, self._report)

    def _work(self, workers: Workers) -> Outcome:
        scenario = self._scenario
        clock = self._clock
        tuning = self._parameters.crew_search
        limits = self._limits._replace(seconds=tuning.aircraft_share * max(0, clock.remaining()))
        aircraft_run = AircraftRun(scenario, limits, lambda _: clock.interrupted, self._parameters)
        alone = aircraft_run.run()
        if alone.refusal:
            raise alone.refusal
        clock.ran_out_of_memory |= alone.ran_out_of_memory
        clock.seconds.update(alone.seconds)
        duals = aircraft_run.duals()
        del aircraft_run  # and its networks
        instance = read_instance(scenario.flights, scenario._day, alone.turns, may_hold=True)
        if alone.turns.spreads and (refusal := size_error(instance)):  # risks make this network the larger
            raise refusal
        search = None
        clock.deadline += self._parameters.schedule.grace  # for the first plan alone
        with clock.until_stopped():
            with clock.timing("prepare"):
                if scenario._day.open and not alone.turns.legs:
                    clock.deadline = -math.inf
                clock.check()
                steered = self._guide.steer(instance) if self._guide else instance
                formulation = Formulation(replace(steered, check_clock=clock.check), self._parameters)
                day = CrewedDay.of(formulation.build(instance.types, workers), self._crews)
                search = self._search = CrewSearch(day, workers, self._limits)
                search.incumbent.on_better = self._on_better
                search.incumbent.raise_bound(alone.bound + search.incumbent.credit)
                if scenario.announced.num_rows:
                    search.keep_pairings(scenario.announced)
                first = alone.plan if alone.stopgap is None else alone.stopgap
                routes, kept = search.keep_pairings(self._guide.plan if self._guide else first)
            clock.deadline = self._deadline
            search.run(routes, kept, duals)
        clock.deadline = self._deadline
        nothing = replace(
            alone,
            plan=plan_table(instance, []),
            cost=math.inf,
            stopped_by=stop_reason(clock),
            ran_out_of_memory=clock.ran_out_of_memory,
            given_up={flight.type for flight in scenario._day.open.values()},
            stopgap=None,
            baseline_cost=None,
            shadow_prices=shadow_prices([]),
            master=[],
            seconds=dict(clock.seconds),
            began=self._began,
        )
        return _with_best(nothing, search) if search else nothing

    def _on_better(self) -> None:
        if self._listener:
            self._supervisor.ask(self._report)

    def _report(self) -> None:
        search = self._search
        if not self._listener or not search or not (best := search.incumbent.best):
            return
        incumbent = search.incumbent
        report = Report(
            cost=best.cost - incumbent.credit,
            bound=min(incumbent.bound, best.cost) - incumbent.credit,
            seconds=time.perf_counter() - self._began,
            iterations=search.tally.iterations,
            improved=best.cost < self._reported_cost,
            make_plan=lambda: plan_tables(search.day, best)[0],
        )
        self._reported_cost = best.cost
        self._clock.interrupted |= bool(self._listener(report))


def _with_best(nothing: Outcome, search: CrewSearch) -> Outcome:
    incumbent = search.incumbent
    if incumbent.best is None:
        if incumbent.is_proven:
            problem = "No plan with legal crews keeps every lock and side constraint, though the aircraft alone could"
            table = "locks" if search.day.instance.day.locks else "constraints"
            raise InputError(Fault(problem, table, fix="Loosen them, or add a reserve crew"))
        return nothing
    plan, crew_plan = plan_tables(search.day, incumbent.best)
    return replace(
        nothing,
        plan=plan,
        crew_plan=crew_plan,
        cost=incumbent.cost - incumbent.credit,
        bound=min(incumbent.bound, incumbent.cost) - incumbent.credit,
        sequential_cost=search.sequential and search.sequential.cost - incumbent.credit,
        iterations=max(nothing.iterations, search.tally.iterations),
        given_up=set(),
    )
