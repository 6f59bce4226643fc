"""Judging any plan against a scenario."""

import logging
from typing import Any, NamedTuple

import pyarrow as pa

from flightrec.api.crewing import AS_PLANNED, crew_plan_for
from flightrec.api.seating import cheapest_rebooking, completed
from flightrec.formats.passenger_plan_reading import read_passenger_plan
from flightrec.formats.plan_reading import read_plan
from flightrec.formats.tables import open_sheet
from flightrec.plan.checker import check_plan
from flightrec.plan.verdict import Verdict
from flightrec.scenario.day import Day
from flightrec.scenario.scenario import Scenario, require_scenario
from flightrec.scenario.schema import SCHEMAS
from flightrec.turns.lookup import resolve_turns

_log = logging.getLogger(__name__)

_NEGLIGIBLE = 1e-4  # a share of the cost


class Judged(NamedTuple):
    """A verdict, with the tables that it is about."""

    verdict: Verdict
    plan: pa.Table
    turns: pa.Table
    passenger_plan: pa.Table | None
    crew_plan: pa.Table | None
    doubts: tuple[str, ...] = ()


def check(
    scenario: Scenario, plan: Any, *, turns: Any = None, passenger_plan: Any = None, crew_plan: Any = None
) -> Verdict:
    """The rules that a plan breaks, and what it costs.

    Args:
        scenario: The scenario that the plan is for.
        plan: A table, or the path of a CSV file, a Parquet file or a workbook. It needs only `flight`, `status`, `tail`
            and `departure`, and a ferry's `origin` and `destination`.
        turns: A table or a path, as for `plan`, that takes the place of the scenario's own `turns`. None keeps those.
        passenger_plan: A table or a path, as for `plan`, with `itinerary` and `flight`, and where they are needed
            `group`, `passengers`, `cabin` and `status`. With None, the passengers of a valid plan are rebooked at the
            least cost, for up to a minute, and those of an invalid one are not costed.
        crew_plan: A table or a path, as for `plan`, with `crew`, `flight` and, for deadheads, `role`. With None, each
            crew keeps those of its planned legs that fly, and a warning is logged that says so.

    Returns:
        The verdict. A plan that breaks rules raises nothing.

    Raises:
        InputError: One of the tables or the scenario's turn model cannot be read, `passenger_plan` has rows and the
            scenario rebooks nobody, or `crew_plan` has rows and the scenario has no crews.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    day = scenario._day
    table = read_plan(plan, day)
    crewed = crew_plan_for(day, table, crew_plan)
    judged = judge(day, table, turns_for(scenario, turns), passenger_plan, crewed)
    doubts = list(judged.doubts)
    if day.crews and crew_plan is None:
        doubts.append(AS_PLANNED)
    for doubt in doubts:
        _log.warning("%s", doubt)
    return judged.verdict


def judge(day: Day, plan: pa.Table, turns: pa.Table, passenger_plan: Any, crew_plan: pa.Table | None) -> Judged:
    """With a warning if the passengers were rebooked here, and a cheaper way is not ruled out."""
    if passenger_plan is not None:
        seated = read_passenger_plan(passenger_plan, day, plan)
        return Judged(check_plan(day, plan, turns, seated, crew_plan), plan, turns, seated, crew_plan)
    flights = check_plan(day, plan, turns, crew_plan=crew_plan)
    if day.passengers is None or not flights.valid:
        return Judged(flights, plan, turns, None, crew_plan)
    plan = completed(day, plan)
    found = cheapest_rebooking(day, plan, flights.cost, crew_plan=crew_plan)
    verdict = check_plan(day, plan, turns, found.passenger_plan, crew_plan)
    judged = Judged(verdict, plan, turns, found.passenger_plan, crew_plan)
    doubt = found.cost - found.bound
    if doubt <= _NEGLIGIBLE * sum(map(abs, verdict.costs.values())):
        return judged
    warning = f"The rebooking is not proven the cheapest: another may cost up to {doubt:,.2f} less"
    return judged._replace(doubts=(warning,))


def turns_for(scenario: Scenario, turns: Any = None) -> pa.Table:
    """Every turn that a plan can need: from `turns` where it is given, and by the `turn` setting for the rest."""
    return resolve_turns(with_turns(scenario, turns)).table


def with_turns(scenario: Scenario, turns: Any) -> Scenario:
    return scenario if turns is None else scenario.replace(turns=open_sheet(turns, "turns", SCHEMAS["turns"].names))
