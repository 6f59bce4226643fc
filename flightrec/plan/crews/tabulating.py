"""From rosters, or from the pairings, to the rows of a crew plan."""

import pyarrow as pa

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.crews import Crews
from flightrec.scenario.duties import Duty, Step
from flightrec.scenario.schema import CREW_PLAN


def tabulate_rosters(rosters: Rosters) -> pa.Table:
    """Every column, for each open leg, by crew and then in the order flown."""
    rows = [
        _row(name, number, duty, step)
        for name, roster in rosters.items()
        for number, duty in enumerate((duty for duty in roster.duties if duty.has_open_leg), 1)
        for step in duty.steps
        if step.stage == "open"
    ]
    return table_of_rows(rows, CREW_PLAN)


def planned_pairings(crews: Crews, decisions: Decisions) -> pa.Table:
    """The crew plan in which each crew keeps those of its own legs that fly. It need not be valid."""
    flown = {leg.name for route in decisions.routes.values() for leg in route if leg.flight}
    rows = [
        (name, leg.flight, _role(leg.operates))
        for name, crew in crews.by_name.items()
        for leg in crew.planned
        if leg.flight in flown
    ]
    return table_of_rows(rows, CREW_PLAN)


def _row(crew: str, number: int, duty: Duty, step: Step) -> tuple[object, ...]:
    leg = step.leg
    longest = None if step.limit is None else step.limit - duty.reported
    return crew, leg.name, _role(leg.operates), leg.tail, *leg[1:5], number, duty.reported, longest, step.minutes_left


def _role(operates: bool) -> str:
    return "operate" if operates else "deadhead"
