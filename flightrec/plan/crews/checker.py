"""Judges and costs a crew plan, in plain Python and with no logic of the solver's."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import pyarrow as pa

from flightrec.plan.crews.rosters import Rosters, read_rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg
from flightrec.plan.rows import count
from flightrec.plan.verdict import CREW_COST_KINDS, Verdict, Violation
from flightrec.scenario.crews import SEATS_A_CREW, Crews
from flightrec.scenario.day import Day
from flightrec.scenario.duties import CrewLeg, Roster


def check_crews(day: Day, crews: Crews, decisions: Decisions, crew_plan: pa.Table) -> Verdict:
    rosters, violations = read_rosters(day, decisions, crew_plan)
    violations += _cover(day, crews, decisions, rosters)
    totals: Counter[str] = Counter()
    for name, roster in rosters.items():
        for rule, flight, minutes, text in roster.breaches:
            message = f"crew {name} on {flight} {text}"
            violations.append(Violation(rule=rule, crew=name, flight=flight, minutes=minutes, message=message))
        totals += count_charges(roster)
    prices = day.settings.costs
    costs = {kind: float(totals[kind] * getattr(prices, kind)) for kind in CREW_COST_KINDS}
    return Verdict(violations=tuple(violations), costs=costs)


def count_charges(roster: Roster) -> Counter[str]:
    """How often one crew pays each of `CREW_COST_KINDS`."""
    crew = roster.crew
    legs = roster.open_legs
    return Counter(
        crew_change=sum(is_crew_change(roster, leg) for leg in legs),
        deadhead=sum(is_new_deadhead(roster, leg) for leg in legs),
        reserve=int(crew.is_reserve and bool(legs)),
        crew_position=int(roster.airport != crew.end_airport),
    )


def is_crew_change(roster: Roster, leg: CrewLeg) -> bool:
    day = roster.day
    assert day.crews is not None
    return leg.operates and leg.name in day.open and day.crews.operator.get(leg.name) != roster.crew.name


def is_new_deadhead(roster: Roster, leg: CrewLeg) -> bool:
    return not leg.operates and not any(p.flight == leg.name and not p.operates for p in roster.crew.planned)


def _cover(day: Day, crews: Crews, decisions: Decisions, rosters: Rosters) -> Iterator[Violation]:
    operators: defaultdict[str, list[str]] = defaultdict(list)
    riders: defaultdict[str, list[str]] = defaultdict(list)
    for name, roster in rosters.items():
        for own in roster.open_legs:
            (operators if own.operates else riders)[own.name].append(name)
    crewed_types = crews.types
    names = Counter(leg.name for route in decisions.routes.values() for leg in route)
    for tail, route in decisions.routes.items():
        aircraft = day.aircraft[tail]
        for leg in route:
            needs_crew = leg.name in crews.operator if leg.flight else aircraft.type in crewed_types
            broken = [*_operators(crews, leg, operators[leg.name], needs_crew=needs_crew)]
            broken += _riders(leg, riders[leg.name], aircraft.cabin_seats)
            if names[leg.name] > 1 and not leg.flight and (needs_crew or operators[leg.name] or riders[leg.name]):
                broken = [("crew_cover", None, "shares its name with another leg, so its crew cannot be told")]
            for rule, crew, text in broken:
                yield Violation(rule=rule, crew=crew, flight=leg.name, tail=tail, message=f"{leg.name} {text}")


_Broken = Iterator[tuple[str, str | None, str]]  # a rule, a crew, and the rest of a sentence about the leg


def _operators(crews: Crews, leg: Leg, names: list[str], *, needs_crew: bool) -> _Broken:
    if not needs_crew:
        why = "`pairings` gives it no crew" if leg.flight else "its type has no crews"
        yield from (("crew_cover", name, f"is operated by crew {name}, but {why}") for name in names)
    elif not names:
        yield "crew_cover", None, "flies with no crew to operate it"
    elif len(names) > 1:
        yield "crew_cover", None, f"has {len(names)} operating crews: {', '.join(names)}"
    elif (own := crews.operator.get(leg.name)) and own != names[0] and leg.name in crews.by_name[own].augmented:
        yield "third_pilot", names[0], f"is operated by crew {names[0]}, but only {own} has a third pilot for it"


def _riders(leg: Leg, names: list[str], cabin_seats: tuple[int, ...] | None) -> _Broken:
    if not leg.flight:
        yield from (("crew_cover", name, f"is a ferry, so crew {name} cannot deadhead on it") for name in names)
    elif cabin_seats and (needed := SEATS_A_CREW * len(names)) > sum(cabin_seats):
        yield "seats", None, f"has {count(sum(cabin_seats), 'seat')}, but its deadheading crews need {needed}"
