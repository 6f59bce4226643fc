"""A result folder as a solution of the ROADEF 2009 challenge, once the checker has passed it for that instance."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

import pyarrow as pa

from flightrec.formats.atomic import refuse_incomplete
from flightrec.formats.datasets.roadef.files import read_instance
from flightrec.formats.datasets.roadef.scenarios import whole_scenario
from flightrec.formats.datasets.roadef.solution import Flown, Party, write_solution
from flightrec.formats.passenger_plan_reading import read_passenger_plan
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.passengers.groups import read_groups
from flightrec.plan.passengers.rides import list_rides
from flightrec.plan.route import missed_maintenance
from flightrec.plan.verdict import Verdict
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError, counted


def export_roadef(result: Path, source: Path, out: Path) -> float:
    """Returns the plan's cost by the challenge's prices, whatever those of the scenario that was solved."""
    _require_plans(result)
    instance = read_instance(source)
    scenario = whole_scenario(instance)
    day = scenario._day
    plan = read_plan(result / "plan.csv", day)
    passenger_plan = read_passenger_plan(result / "passenger_plan.csv", day, plan)
    verdict = check_plan(day, plan, scenario.turns, passenger_plan)
    _require_valid(verdict, result, source)
    decisions = read_decisions(day, plan)
    _require_maintenance(day, decisions, result)
    write_solution(instance, list(_flown(decisions)), _parties(day, decisions, passenger_plan), out)
    return verdict.cost


def _require_plans(result: Path) -> None:
    refuse_incomplete(result)
    if not (result / "plan.csv").is_file():
        raise InputError(Fault("holds no plan.csv", str(result), fix="Name the folder that `flightrec solve` wrote"))
    if not (result / "passenger_plan.csv").is_file():
        fix = "Import the instance with --passengers, and solve that"
        raise InputError(Fault("holds no passenger_plan.csv", str(result), fix=fix))


def _require_valid(verdict: Verdict, result: Path, source: Path) -> None:
    if verdict.violations:
        broken = counted(len(verdict.violations), "violation")
        problem = f"is no valid plan for {source} ({broken}), since {verdict.violations[0].message}"
        fix = "Give --source the instance that was solved, and solve it as it was imported"
        raise InputError(Fault(problem, str(result), fix=fix))


def _require_maintenance(day: Day, decisions: Decisions, result: Path) -> None:
    faults = [
        Fault(
            f"misses the maintenance of {tail} at {due.airport}, which the challenge does not allow",
            str(result),
            fix="Solve again with a longer --time-limit",
        )
        for tail, legs in decisions.routes.items()
        for due in missed_maintenance(day.aircraft[tail], legs)
    ]
    if faults:
        raise InputError(faults)


def _flown(decisions: Decisions) -> Iterator[Flown]:
    for tail, legs in decisions.routes.items():
        for leg in legs:
            departure, arrival = (datetime.fromtimestamp(minute * 60, UTC) for minute in (leg.departure, leg.arrival))
            yield Flown(leg.name, leg.flight is None, tail, leg.origin, leg.destination, departure, arrival)


def _parties(day: Day, decisions: Decisions, passenger_plan: pa.Table) -> Iterator[Party]:
    passengers = day.passengers
    assert passengers
    groups, _ = read_groups(passengers, list_rides(day, passengers, decisions), passenger_plan)
    for booking, size, seats in groups:
        yield Party(booking.name, size, [(ride.name, passengers.cabins[cabin] or "") for ride, cabin in seats])
