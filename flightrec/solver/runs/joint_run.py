"""A day with passengers, stage by stage. Each stage has a share of the time that is left, and may end the run."""

import math
import time

from flightrec.plan.checker import check_plan
from flightrec.scenario.scenario import Scenario
from flightrec.solver.formulation.labels import shadow_prices
from flightrec.solver.formulation.plans import announced_legs, plan_table
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.joint.exact.prove import prove
from flightrec.solver.joint.incumbent import JointIncumbent, JointPlan
from flightrec.solver.network.size import arc_count
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.aircraft_run import AircraftRun
from flightrec.solver.runs.annealing_stage import anneal
from flightrec.solver.runs.limits import Limits, Listener, Report, stop_reason
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.runs.passenger_bound import can_tighten, tighten
from flightrec.solver.runs.warming import warm_up_annealing, warm_up_bound
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import read_travel
from flightrec.solver.travel.passenger_plans import passenger_plan_table
from flightrec.turns.lookup import no_turns, resolve_turns


class JointRun:
    def __init__(self, scenario: Scenario, limits: Limits, listener: Listener | None, parameters: Parameters) -> None:
        warm_up_annealing()
        warm_up_bound()
        self._scenario = scenario
        self._limits = limits
        self._listener = listener
        self._parameters = parameters
        self._began = time.perf_counter()
        day = scenario._day
        to_finish = parameters.joint.seconds_to_finish * (
            len(day.open) + len(day.passengers.bookings if day.passengers else ())
        )
        self._clock = Clock(self._began + limits.seconds - to_finish)
        self._iterations = 0
        self._supervisor = Supervisor(self._clock, parameters.schedule.heartbeat)
        self._incumbent: JointIncumbent | None = None
        self._reported_cost = math.inf

    def run(self) -> Outcome:
        return self._supervisor.with_workers(self._limits.threads, self._work, self._report)

    def _work(self, workers: Workers) -> Outcome:
        scenario = self._scenario
        day = scenario._day
        clock = self._clock
        tuning = self._parameters.joint
        first = None
        turns = None
        if arc_count(day) <= tuning.most_arcs:
            first = self._aircraft_alone(tuning.aircraft_share)
            if first.refusal:
                raise first.refusal
        with clock.timing("turns"), clock.until_stopped():
            turns = first.turns if first and first.turns.legs else resolve_turns(scenario, clock.check)
        with clock.timing("prepare"):
            instance = read_instance(scenario.flights, day, turns or no_turns(scenario), may_hold=True)
            incumbent = JointIncumbent(instance, read_travel(day), workers, self._parameters, self._limits.gap)
        incumbent.on_better = self._on_better
        self._incumbent = incumbent
        if first and _ignores_head_counts(scenario):
            incumbent.raise_bound(first.bound + incumbent.travel.sunk_cost)
        sequential = self._rebook(incumbent, first, tuning.aircraft_share) if first else None
        if turns and scenario.announced.num_rows:
            self._offer_announced(incumbent)
        if turns:
            self._search(incumbent)
        if not incumbent.best:
            first = self._aircraft_alone(1)
            self._rebook(incumbent, first, 1)
            if not incumbent.best:
                return first  # which says why there is none
        return self._outcome(incumbent, incumbent.best, first, sequential)

    def _search(self, incumbent: JointIncumbent) -> None:
        """The stages after the first plan."""
        clock = self._clock
        parameters = self._parameters
        if can_tighten(incumbent) and incumbent.instance.legs.flights >= parameters.joint.fewest_flights_to_anneal:
            self._anneal(incumbent, parameters.joint.first_share, parameters.joint.first_epochs)
        with clock.for_share(parameters.exact.time_share):
            prove(incumbent, self._limits.iterations)
        if can_tighten(incumbent):
            with clock.for_share(parameters.bounding.time_share):
                tighten(incumbent, self._limits)
        if not incumbent.is_proven:
            self._anneal(incumbent, 1, parameters.annealing.most_epochs)

    def _anneal(self, incumbent: JointIncumbent, share: float, most_epochs: int) -> None:
        with self._clock.for_share(share):
            is_watched = self._listener is not None
            self._iterations += anneal(incumbent, self._limits, is_watched=is_watched, most_epochs=most_epochs)

    def _offer_announced(self, incumbent: JointIncumbent) -> None:
        """The aircraft alone would undo its holds, and the result must not be dearer than the plan in force."""
        instance = incumbent.instance
        legs = announced_legs(instance, self._scenario.announced)
        plan = plan_table(instance, [(tail, leg, minute + instance.legs.zero) for tail, leg, minute in legs])
        if (verdict := check_plan(instance.day, plan, instance.turns.table)).valid:
            with self._clock.for_share(self._parameters.joint.aircraft_share):
                incumbent.offer(plan, flight_cost=verdict.cost)

    def _aircraft_alone(self, share: float) -> Outcome:
        """Just as a caller would solve them, so that deciding together is never dearer than that."""
        clock = self._clock
        alone = self._scenario.replace(passengers={"rebook": False})
        limits = self._limits._replace(seconds=share * max(0, clock.remaining()))
        outcome = AircraftRun(alone, limits, lambda _: clock.interrupted, self._parameters).run()
        clock.ran_out_of_memory |= outcome.ran_out_of_memory
        self._iterations += outcome.iterations
        for phase, seconds in outcome.seconds.items():
            clock.seconds[phase] += seconds
        return outcome

    def _rebook(self, incumbent: JointIncumbent, aircraft: Outcome, share: float) -> JointPlan | None:
        """None if the aircraft had no time for a valid plan."""
        found = None
        for plan in (aircraft.plan, aircraft.stopgap):
            if plan is not None and (verdict := check_plan(self._scenario._day, plan, aircraft.turns.table)).valid:
                with self._clock.for_share(share):
                    found = incumbent.offer(plan, flight_cost=verdict.cost)
        return found and incumbent.best

    def _outcome(
        self, incumbent: JointIncumbent, best: JointPlan, first: Outcome | None, sequential: JointPlan | None
    ) -> Outcome:
        clock = self._clock
        is_first = first is not None and (best.plan is first.plan or best.plan is first.stopgap)
        # Annealing ends a little before the limit, so as to cool in time.
        stopped_by = stop_reason(clock)
        if (
            stopped_by == "iteration_limit"
            and clock.remaining() < self._parameters.joint.timely_share * self._limits.seconds
        ):
            stopped_by = "time_limit"
        with clock.timing("check"):
            passenger_plan = passenger_plan_table(incumbent.travel, best.timetable, best.passengers.trips)
        return Outcome(
            plan=best.plan,
            passenger_plan=passenger_plan,
            cost=best.cost,
            bound=min(incumbent.bound, best.cost),
            sequential_cost=sequential.cost if sequential else None,
            iterations=self._iterations,
            stopped_by=stopped_by,
            ran_out_of_memory=clock.ran_out_of_memory,
            given_up=first.given_up if first and is_first else set(),
            stopgap=best.plan if first and best.plan is first.stopgap else None,
            turns=first.turns if first and is_first else incumbent.instance.turns,
            baseline_cost=None,
            baseline_plan=first.baseline_plan if first else None,
            shadow_prices=shadow_prices([]),
            master=[],
            seconds=dict(clock.seconds),
            began=self._began,
        )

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
            iterations=self._iterations,
            improved=best.cost < self._reported_cost,
            make_plan=lambda: best.plan,
        )
        self._reported_cost = best.cost
        self._clock.interrupted |= bool(self._listener(report))


def _ignores_head_counts(scenario: Scenario) -> bool:
    """Whether the aircraft alone pay nothing for passengers, so that their bound holds here too."""
    costs = scenario.settings.costs
    day = scenario._day
    fewest_seats = min((plane.seats for plane in day.aircraft.values() if plane.seats is not None), default=math.inf)
    may_spill = costs.spill and any(flight.passengers > fewest_seats for flight in day.open.values())
    return not (may_spill or costs.passenger_delay or costs.passenger_cancel)
