"""A crew plan's rows as each crew's legs and duties, with whatever is wrong with the rows themselves."""

from collections import Counter
from operator import attrgetter

import pyarrow as pa

from flightrec.plan.decisions import Decisions
from flightrec.plan.verdict import Violation
from flightrec.scenario.arrays import list_values
from flightrec.scenario.day import Day
from flightrec.scenario.duties import CrewLeg, Roster, follow

Rosters = dict[str, Roster]  # for every crew, in order of name


def list_rosters(day: Day, decisions: Decisions, crew_plan: pa.Table | None) -> Rosters:
    """Each crew's `duties`, `open_legs` and `breaches` under a plan. Empty without crews or a crew plan."""
    return {} if day.crews is None or crew_plan is None else read_rosters(day, decisions, crew_plan)[0]


def read_rosters(day: Day, decisions: Decisions, crew_plan: pa.Table) -> tuple[Rosters, list[Violation]]:
    """Only `crew`, `flight` and `role` are read. A row that cannot be followed is left out."""
    assert day.crews is not None
    flown = {
        leg.name: CrewLeg(*leg[:5], tail, operates=True) for tail, route in decisions.routes.items() for leg in route
    }
    legs: dict[str, dict[str, CrewLeg]] = {name: {} for name in day.crews.by_name}
    violations = []
    for crew, flight, role in _rows(crew_plan):
        if crew not in legs:
            problem = "is no crew of the scenario"
        elif flight not in flown:
            problem = f"is on {flight}, which {_why_not_flown(day, flight)}"
        elif role not in ("operate", "deadhead"):
            problem = f"is on {flight} neither to operate it nor to deadhead"
        elif flight in legs[crew]:
            problem = f"is listed twice on {flight}"
        else:
            legs[crew][flight] = flown[flight]._replace(operates=role == "operate")
            continue
        violations.append(Violation(rule="crew_cover", crew=crew, flight=flight, message=f"crew {crew} {problem}"))
    in_order = attrgetter("departure")
    crews = day.crews.by_name.items()
    return {name: follow(day, crew, sorted(legs[name].values(), key=in_order)) for name, crew in crews}, violations


def count_deadheads(crew_plan: pa.Table | None) -> Counter[str]:
    """The crews that ride on each flight."""
    return Counter(() if crew_plan is None else (flight for _, flight, role in _rows(crew_plan) if role == "deadhead"))


def _rows(crew_plan: pa.Table) -> list[tuple[str, str, str]]:
    return list(zip(*(list_values(crew_plan[name]) for name in ("crew", "flight", "role")), strict=True))


def _why_not_flown(day: Day, flight: str) -> str:
    if flight in day.open:
        return "does not fly"
    return "is not open" if flight in day.flights else "is no flight of the scenario and no ferry of the plan"
