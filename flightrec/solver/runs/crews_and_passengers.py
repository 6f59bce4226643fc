"""A day with both crews and passengers. Each is solved with the aircraft, and the passengers' plan guides the crews'.

The bound is the better of the two that leave one of them out.
"""

import math
import time
from collections import Counter
from dataclasses import replace

import pyarrow as pa

from flightrec.plan.checker import check_plan
from flightrec.scenario.arrays import list_values
from flightrec.scenario.crews import Crews
from flightrec.scenario.scenario import Scenario
from flightrec.solver.instance.instance import Instance
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.crew_run import CrewRun, Guide
from flightrec.solver.runs.joint_run import JointRun
from flightrec.solver.runs.limits import Limits, Listener, Report
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.runs.rebooking import rebook_plan
from flightrec.solver.runs.warming import warm_up_annealing, warm_up_bound
from flightrec.solver.travel.demand import read_travel


class CrewsAndPassengers:
    def __init__(
        self, scenario: Scenario, crews: Crews, limits: Limits, listener: Listener | None, parameters: Parameters
    ) -> None:
        warm_up_annealing()
        warm_up_bound()
        self._scenario = scenario
        self._crews = crews
        self._limits = limits
        self._listener = listener
        self._parameters = parameters
        self._tuning = parameters.crew_passengers
        self._began = time.perf_counter()
        self._best: Outcome | None = None
        self._bound = -math.inf
        self._seconds = Counter[str]()
        self._iterations = 0
        self._is_interrupted = False
        self._reported_cost = math.inf

    def run(self) -> Outcome:
        scenario = self._scenario
        tuning = self._tuning
        first = self._counted(self._crew_run(tuning.crews_share).run())
        self._bound = first.bound + read_travel(scenario._day).sunk_cost
        sequential = self._rebook(first)
        last = first
        if not self._is_over:
            # Deadheads can oversell a flight, which frees passengers to move. So the bound must let all of them.
            free = scenario.replace(passengers={"bump": True})
            limits = self._share(tuning.passengers_share)
            last = joint = self._counted(JointRun(free, limits, self._heed, self._parameters).run())
            self._bound = max(self._bound, joint.bound)
            if not self._is_over and joint.cost < math.inf:
                guide = Guide(joint.plan, lambda instance: self._guided(instance, joint.plan))
                last = self._counted(self._crew_run(tuning.guided_share, guide).run())
                if last.cost < math.inf:
                    self._rebook(last)
        best = self._best or sequential
        return replace(
            best,
            bound=min(self._bound, best.cost),
            sequential_cost=sequential.cost if sequential.cost < math.inf else None,
            stopped_by="interrupted" if self._is_interrupted else last.stopped_by,
            iterations=self._iterations,
            seconds=dict(self._seconds),
            began=self._began,
        )

    @property
    def _is_over(self) -> bool:
        best = self._best
        is_proven = best is not None and best.cost - self._bound <= self._limits.gap * abs(best.cost)
        return is_proven or self._is_interrupted or not self._share(1).seconds

    def _share(self, share: float) -> Limits:
        left = 0 if self._is_interrupted else self._limits.seconds - (time.perf_counter() - self._began)
        return self._limits._replace(seconds=share * max(0, left))

    def _crew_run(self, share: float, guide: Guide | None = None) -> CrewRun:
        return CrewRun(self._scenario, self._crews, self._share(share), self._heed, self._parameters, guide)

    def _guided(self, instance: Instance, guide: pa.Table) -> Instance:
        """Flights keep the holds of the passengers' plan, and pay for their passengers when late or cancelled."""
        day = instance.day
        legs = instance.legs
        earliest = legs.earliest.copy()
        delay_cost = legs.delay_cost.copy()
        cancel_cost = legs.cancel_cost.copy()
        departures = dict(zip(list_values(guide["flight"]), list_values(guide["departure"]), strict=True))
        for booking in day.passengers.bookings.values() if day.passengers else ():
            flown = [leg.flight for leg in booking.legs if leg.flight in legs.index and departures[leg.flight]]
            for flight in flown:
                cancel_cost[legs.index[flight]] += self._tuning.stranded_share * booking.size * booking.cancel_cost
            if flown:
                delay_cost[legs.index[flown[-1]]] += booking.size * booking.delay_cost
            for flight in flown[1:]:
                earliest[legs.index[flight]] = departures[flight] - legs.zero
        return replace(instance, legs=replace(legs, earliest=earliest, delay_cost=delay_cost, cancel_cost=cancel_cost))

    def _counted(self, outcome: Outcome) -> Outcome:
        self._seconds.update(outcome.seconds)
        self._iterations += outcome.iterations
        self._is_interrupted |= outcome.stopped_by == "interrupted"
        return outcome

    def _rebook(self, flights: Outcome) -> Outcome:
        """Keeps the whole plan if it is the best."""
        day = self._scenario._day
        verdict = check_plan(day, flights.plan, flights.turns.table, None, flights.crew_plan)
        steps = [] if flights.crew_plan is None else flights.crew_plan.to_pylist()
        deadheads = Counter(step["flight"] for step in steps if step["role"] == "deadhead")
        limits = self._share(self._tuning.rebooking_share)
        found = rebook_plan(day, flights.plan, limits, verdict.cost, self._parameters, deadheads=deadheads)
        self._seconds.update({phase: seconds for phase, seconds in found.seconds.items() if phase != "total"})
        self._is_interrupted |= found.stopped_by == "interrupted"
        cost = verdict.cost + found.cost if flights.cost < math.inf else math.inf
        whole = replace(flights, passenger_plan=found.passenger_plan, cost=cost)
        if cost < (self._best.cost if self._best else math.inf):
            self._best = whole
            self._heed(None)
        return whole

    def _heed(self, _: Report | None) -> bool:
        """A stage's own figures leave something out, so the listener hears only of whole plans."""
        if self._listener and (best := self._best):
            seconds = time.perf_counter() - self._began
            improved = best.cost < self._reported_cost
            self._reported_cost = best.cost
            bound = min(self._bound, best.cost)
            report = Report(best.cost, bound, seconds, self._iterations, improved, lambda: best.plan)
            self._is_interrupted |= bool(self._listener(report))
        return self._is_interrupted
