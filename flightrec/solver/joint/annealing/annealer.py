"""Anneals a day in epochs. In each, lanes move their own aircraft side by side, and one then repeats their moves."""

import logging
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from flightrec_kernels.travel.annealing.proposals import MOVES

from flightrec.solver.formulation.plans import announced_legs
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.joint.annealing.airline import build_airline
from flightrec.solver.joint.annealing.boards import build_boards
from flightrec.solver.joint.annealing.lane import Lane
from flightrec.solver.joint.annealing.narrowing import narrowed
from flightrec.solver.joint.annealing.plans import plan_of
from flightrec.solver.joint.annealing.starting import fly_planned, given_rotations, planned_rotations
from flightrec.solver.joint.annealing.temperatures import typical_costs
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.rebooking.seating import Seating
from flightrec.solver.travel.trips import join_trips

_log = logging.getLogger(__name__)


class Annealer:
    """It starts from the incumbent's flights, or from the planned rotations if there is none."""

    def __init__(self, incumbent: JointIncumbent, lanes: int, seed: int) -> None:
        self._incumbent = incumbent
        tuning = self._tuning = incumbent.parameters.annealing
        travel = incumbent.travel
        instance = replace(incumbent.instance, check_clock=incumbent.workers.clock.check)
        flown = announced_legs(instance, incumbent.best.plan) if incumbent.best else []
        airline = self._airline = build_airline(narrowed(instance, flown, tuning), travel, incumbent.parameters)
        boards = build_boards(airline, travel, Counter(leg for _, leg, _ in flown), tuning)
        start = given_rotations(airline, boards.rides, flown) if incumbent.best else planned_rotations(airline)
        self._scale, airline.planes["heat"] = typical_costs(airline, travel)
        width = tuning.spare_legs + 3 * max((len(rotation.legs) for rotation in start), default=0) // 2
        lanes = max(1, min(lanes, len(airline.planes) // tuning.aircraft_a_lane))
        self._best, *self._lanes = [
            Lane(airline, boards, travel.demand, width, self._scale, tuning) for _ in range(1 + lanes)
        ]
        lane = self._lanes[0]
        if incumbent.best:
            lane.fly(start)
        else:
            fly_planned(lane, airline, start, tuning.longest_first_delay)
        airline.add_other_columns(lane.rules.rows)
        seating = Seating(travel.demand, lane.plain_rides())
        lane.seat(join_trips(seating.fixed, seating.greedy()))
        self._random = np.random.default_rng(seed)
        self._offset = travel.sunk_cost - planned_operating_cost(instance.day)
        self._offered_cost = math.inf
        self.best_cost = math.inf
        self.epochs = 0
        self.work_an_epoch = int(np.clip(tuning.work_a_flight * instance.legs.flights, *tuning.work_an_epoch))
        self._note_best()

    def first_temperature(self, epochs: float) -> float:
        """For a run of about so many. A hot start finds better plans, but only if there is time to cool from it."""
        tuning = self._tuning
        incumbent = self._incumbent
        effort = epochs * len(self._lanes) * self.work_an_epoch / incumbent.instance.legs.flights
        heat = tuning.first_temperature * (effort / tuning.usual_effort) ** tuning.heat_by_effort
        share = tuning.near_heat if incumbent.is_within(tuning.near_gap) else 1
        return share * float(np.clip(heat, *tuning.first_temperatures))

    def cool(self, progress: Callable[[], float], first_temperature: float, *, until: float = 1) -> None:
        """Runs epochs while `progress`, which goes from 0 to 1 and sets the temperature, is below `until`.

        A plan that is near enough to the bound ends it.
        """
        tuning = self._tuning
        while (done := progress()) < until and not self._incumbent.is_proven:
            self._incumbent.workers.clock.check()
            temperature = first_temperature ** (1 - done) * tuning.last_temperature**done
            self._epoch(self._scale * temperature * min(1, (1 - done) / tuning.quench))
            if self._incumbent.would_prove(self.best_cost):
                self.offer_best()

    def offer_best(self, *, again: bool = False) -> None:
        """To the incumbent, which rebooks it as far as the clock allows."""
        if self.best_cost >= (math.inf if again else self._offered_cost):
            return
        self._offered_cost = self.best_cost
        plan, flight_cost, trips = plan_of(self._best, self._airline, self._incumbent.travel)
        self._incumbent.offer(plan, flight_cost=flight_cost, start=trips)

    def _epoch(self, temperature: float) -> None:
        tuning = self._tuning
        first, *others = lanes = self._lanes
        first.seating.entries["bump_cost"] *= tuning.bump_memory
        first.seating.groups["regret"][: first.seating.tally["groups"][0]] *= tuning.regret_memory
        shares = np.cumsum([getattr(tuning.shares, kind) for kind in MOVES])
        seeds = dict(zip(lanes, self._random.integers(1, 2**32, len(lanes)).tolist(), strict=True))
        journals = {}
        for lane, aircraft in zip(lanes[::-1], self._deal(), strict=True):
            if lane is not first:
                lane.copy_from(first)
            lane.rotations.planes["is_mine"] = False
            lane.rotations.planes["is_mine"][aircraft] = True

        def work(lane: Lane) -> None:
            journals[lane] = lane.anneal(self.work_an_epoch, temperature, shares / shares[-1], seeds[lane])

        self._incumbent.workers.each(work, lanes)
        for lane in others:
            first.replay(journals[lane])
        self.epochs += 1
        self._note_best()
        if _log.isEnabledFor(logging.DEBUG) and self.epochs % 50 == 0:
            _log.debug(
                "epoch %d at %.0f: %.0f + %.0f",
                self.epochs,
                temperature,
                first.flight_cost() + self._offset,
                first.passenger_cost(),
            )

    def _deal(self) -> list[np.ndarray]:
        """The aircraft of each lane. Few families are split, as most moves are within one."""
        planes = self._airline.planes
        rank = self._random.random(len(planes) + 1)[planes["first_peer"]]
        return np.array_split(np.lexsort([self._random.random(len(planes)), rank]), len(self._lanes))

    def _note_best(self) -> None:
        lane = self._lanes[0]
        cost = lane.flight_cost() + lane.passenger_cost() + self._offset
        if cost < self.best_cost:
            self.best_cost = cost
            self._best.copy_from(lane)
