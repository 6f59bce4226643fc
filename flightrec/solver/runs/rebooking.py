"""Rebooks the passengers of a flight plan that is already decided."""

import time
from collections.abc import Mapping
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.day import Day
from flightrec.solver.parameters import DEFAULTS, Parameters
from flightrec.solver.runs.limits import Limits, StopReason, stop_reason
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.support.workers import Workers


class RebookingOutcome(NamedTuple):
    """The cost and the bound are the passengers' alone."""

    passenger_plan: pa.Table
    cost: float
    bound: float
    stopped_by: StopReason  # should the gap still be open
    seconds: dict[str, float]  # by phase


def rebook_plan(
    day: Day,
    plan: pa.Table,
    limits: Limits,
    flight_cost: float = 0,
    parameters: Parameters = DEFAULTS,
    *,
    deadheads: Mapping[str, int] | None = None,
) -> RebookingOutcome:
    """`day` has passengers, and `plan` is valid. The gap is that of their cost and `flight_cost` together.

    `deadheads` counts the crews that ride on each flight, and take seats there.
    """
    from flightrec.solver.rebooking.rebook import rebook
    from flightrec.solver.runs.warming import warm_up_rebooking
    from flightrec.solver.travel.demand import read_travel
    from flightrec.solver.travel.passenger_plans import passenger_plan_table

    warm_up_rebooking()
    began = time.perf_counter()
    clock = Clock(began + limits.seconds)

    def work(workers: Workers) -> RebookingOutcome:
        with clock.timing("prepare"):
            travel = read_travel(day)
            timetable = travel.book.timetable(plan, deadheads)
        found = rebook(
            travel,
            timetable.rides,
            workers,
            parameters.rebooking,
            tolerance=lambda cost: limits.gap * abs(flight_cost + cost),
        )
        table = passenger_plan_table(travel, timetable, found.trips)
        seconds = {**clock.seconds, "total": time.perf_counter() - began}
        return RebookingOutcome(table, found.cost, found.bound, stop_reason(clock), seconds)

    return Supervisor(clock, parameters.schedule.heartbeat).with_workers(limits.threads, work, lambda: None)
