"""The passenger plan that goes with a flight plan: the one given, or else the cheapest."""

import math
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from flightrec.formats.passenger_plan_reading import read_passenger_plan
from flightrec.plan.crews.rosters import count_deadheads
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.checker import check_passengers
from flightrec.plan.tabulating import tabulate
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError

if TYPE_CHECKING:
    from flightrec.solver import RebookingOutcome

SECONDS = 60  # for a rebooking that is only a step of another call
_GAP = 1e-9


def completed(day: Day, plan: pa.Table) -> pa.Table:
    """The plan as `recover` would give it."""
    return tabulate(day, read_decisions(day, plan).routes, keep_names=True)


def cheapest_rebooking(
    day: Day,
    plan: pa.Table,
    flight_cost: float = 0,
    *,
    crew_plan: pa.Table | None = None,
    time_limit: float | None = SECONDS,
    gap: float = _GAP,
    threads: int | None = None,
) -> "RebookingOutcome":
    """For a `completed` plan."""
    from flightrec.solver import Limits, rebook_plan  # late: checking a plan without passengers needs no solver

    limits = Limits(seconds=math.inf if time_limit is None else time_limit, gap=gap, threads=threads)
    return rebook_plan(day, plan, limits, flight_cost, deadheads=count_deadheads(crew_plan))


def seat_passengers(
    day: Day, plan: pa.Table, source: Any, crew_plan: pa.Table | None = None, **limits: Any
) -> tuple[pa.Table, pa.Table | None]:
    """The plan, with a valid passenger plan if the day has passengers. `limits` are for finding one."""
    given = None if source is None else read_passenger_plan(source, day, plan)
    if day.passengers is None:
        return plan, None
    if given is None:
        plan = completed(day, plan)
        seated = cheapest_rebooking(day, plan, crew_plan=crew_plan, **limits).passenger_plan
    else:
        seated = given
    decisions = read_decisions(day, plan)
    if violations := check_passengers(day, day.passengers, decisions, seated, count_deadheads(crew_plan)).violations:
        fix = "The passenger plan does not fit these flights: mend it, or make a new one with `rebook`"
        if given is None:
            fix = "Passengers cannot be rebooked on a plan that is not valid: see what `check` says of it"
        raise InputError([Fault(fix), *(Fault(str(violation), "passenger_plan") for violation in violations)])
    return plan, seated
