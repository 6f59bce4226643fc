"""Flies a plan, and keeps the tallies of its runs."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
from flightrec_kernels.compiling import is_cached
from flightrec_kernels.simulation import BY_LEG, BY_RUN, CHARGE, Breakable, Flying, fly_runs

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.passengers.groups import Group
from flightrec.scenario.scenario import Scenario
from flightrec.simulation import people
from flightrec.simulation.aircraft import flight_charges, leg_records, list_bars
from flightrec.simulation.legs import PlannedLeg, as_lists, list_legs, numbers_by_name
from flightrec.simulation.turns import observed_draws, predicted_draws

if TYPE_CHECKING:
    from flightrec.turns.observed import ObservedTurns

_log = logging.getLogger(__name__)

RUNS = 1000  # the mean cost is then known to well under a percent
_LEGS_A_CALL = 10**7  # a few tenths of a second, after which Ctrl-C is heard


@dataclass(frozen=True)
class Flown:
    legs: list[PlannedLeg]
    duties: list[people.CrewDuty]
    trips: Counter[tuple[people.Transfer, ...]]
    by_run: np.ndarray
    by_leg: np.ndarray  # sums over the runs, as are the next two's counts
    duty_tally: Breakable
    trip_tally: Breakable

    @property
    def runs(self) -> int:
        return len(self.by_run)

    @property
    def added_cost(self) -> float:
        return float(self.by_run["added_cost"].mean())


def fly_plan(
    scenario: Scenario,
    decisions: Decisions,
    turns: "pa.Table | ObservedTurns",
    rosters: Rosters,
    groups: Sequence[Group],
    *,
    runs: int = RUNS,
    seed: int = 0,
) -> Flown:
    """`turns` is the table that the plan rests on, or else a history's."""
    day = scenario._day
    legs = list_legs(day, decisions)
    numbers = numbers_by_name(legs)
    draws = predicted_draws(day, legs, turns) if isinstance(turns, pa.Table) else observed_draws(day, legs, turns)
    lateness = people.lateness_charges(groups, numbers)
    flying = Flying(
        legs=leg_records(day, legs, draws, seed),
        pools=draws.pools,
        waits=people.crew_waits(rosters, numbers, len(legs)),
        bars=list_bars(scenario, legs),
        charges=as_lists((flight_charges(day, leg) + lateness.get(at, []) for at, leg in enumerate(legs)), CHARGE),
    )
    duties = people.list_duties(rosters, numbers)
    trips = people.list_trips(day, groups, numbers)
    duty_tally = people.breakable([duty.checks for duty in duties], [1] * len(duties))
    trip_tally = people.breakable([people.transfer_checks(trip, numbers) for trip in trips], trips.values())
    by_run = np.zeros(runs, BY_RUN)
    by_leg = np.zeros(len(legs), BY_LEG)
    step = 1 + _LEGS_A_CALL // (1 + len(legs) + len(trip_tally.checks))
    if not is_cached():
        _log.info("Compiling the simulation, which is needed once after an install or upgrade")
    for first in range(0, runs, step):
        fly_runs(flying, duty_tally, trip_tally, first, by_run[first : first + step], by_leg)
    return Flown(legs, duties, trips, by_run, by_leg, duty_tally, trip_tally)
