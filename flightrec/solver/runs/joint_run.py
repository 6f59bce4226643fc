"""A day with passengers, stage by stage. Each stage has a share of the time that is left, and may end the run."""

import math
import time
from contextlib import closing
from dataclasses import replace

from flightrec.scenario.scenario import Scenario
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.joint.exact.prove import prove
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.aircraft_run import AircraftRun
from flightrec.solver.runs.limits import Limits, Listener, Report, stop_reason
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.runs.warming import warm_up_rebooking
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import read_travel
from flightrec.solver.travel.passenger_plans import passenger_plan_table


class JointRun:
    def __init__(self, scenario: Scenario, limits: Limits, listener: Listener | None, parameters: Parameters) -> None:
        warm_up_rebooking()
        self._scenario = scenario
        self._limits = limits
        self._listener = listener
        self._parameters = parameters
        self._began = time.perf_counter()
        self._clock = Clock(self._began + limits.seconds)
        self._supervisor = Supervisor(self._clock, parameters.schedule.heartbeat)
        self._incumbent: JointIncumbent | None = None
        self._reported_cost = math.inf

    def run(self) -> Outcome:
        outcomes = []
        with closing(Workers(self._limits.threads, self._clock)) as workers:
            self._supervisor.run(lambda: outcomes.append(self._work(workers)), self._report)
        return outcomes[0]

    def _work(self, workers: Workers) -> Outcome:
        scenario = self._scenario
        clock = self._clock
        first = self._aircraft_first()
        instance = read_instance(scenario.flights, scenario._day, first.turns)
        travel = read_travel(scenario._day)
        incumbent = self._incumbent = JointIncumbent(instance, travel, workers, self._parameters, self._limits.gap)
        incumbent.on_better = self._on_better
        sequential = incumbent.offer(first.plan)
        self._search(incumbent)
        best = incumbent.best or sequential
        return replace(
            first,
            plan=best.plan,
            passenger_plan=passenger_plan_table(travel, best.timetable, best.passengers.trips),
            cost=best.cost,
            bound=min(incumbent.bound, best.cost),
            sequential_cost=sequential.cost,
            stopped_by=stop_reason(clock),
            stopgap=None,
            baseline_cost=None,
            master=[],
            seconds=dict(clock.seconds),
            began=self._began,
        )

    def _search(self, incumbent: JointIncumbent) -> None:
        """The stages after the first plan."""
        with self._clock.for_share(self._parameters.exact.time_share):
            prove(incumbent, self._limits.iterations)

    def _aircraft_first(self) -> Outcome:
        alone = self._scenario.replace(passengers={"rebook": False})
        limits = self._limits._replace(seconds=self._clock.remaining() / 4)
        return AircraftRun(alone, limits, lambda _: self._clock.interrupted, self._parameters).run()

    def _on_better(self) -> None:
        if self._listener:
            self._supervisor.ask(self._report)

    def _report(self) -> None:
        incumbent = self._incumbent
        if not self._listener or not incumbent or not (best := incumbent.best):
            return
        report = Report(
            cost=best.cost,
            bound=min(incumbent.bound, best.cost),
            seconds=time.perf_counter() - self._began,
            iterations=0,
            improved=best.cost < self._reported_cost,
            make_plan=lambda: best.plan,
        )
        self._reported_cost = best.cost
        self._clock.interrupted |= bool(self._listener(report))
