"""The pairings as they were scheduled: which duties need a third pilot, and which are illegal already."""

from collections.abc import Iterator
from dataclasses import replace

from flightrec.scenario.crews import Crew
from flightrec.scenario.day import Day
from flightrec.scenario.duties import DUTY_RULES, Breach, CrewLeg, Roster, is_dropped, planned_leg
from flightrec.scenario.parsing.values import some

_MOST_WARNINGS = 10


def mark_augmented(day: Day) -> None:
    """Set each crew's `augmented`. It is the last step in building a day."""
    for crew in day.crews.by_name.values() if day.crews else ():
        crew.augmented = frozenset(name for duty in _augmented_duties(day, crew) for name in duty if name in day.open)


def _augmented_duties(day: Day, crew: Crew) -> Iterator[list[str]]:
    roster = Roster(day, crew)
    too_long = set()
    for planned in crew.planned:
        leg = planned_leg(day, planned)
        roster.add(leg, "past")
        if leg.operates and not is_dropped(day, planned) and _is_too_long(day, crew, leg):
            too_long.add(leg.name)
    for duty in roster.duties:
        names = [step.leg.name for step in duty.steps]
        if too_long.intersection(names):
            yield names


def _is_too_long(day: Day, crew: Crew, leg: CrewLeg) -> bool:
    return any(breach.rule in DUTY_RULES for breach in Roster(day, crew).add(leg, "past"))


def duty_warnings(day: Day) -> Iterator[str]:
    crews = day.crews.by_name.values() if day.crews else ()
    augmented = [
        f"{crew.name} ({', '.join(leg.flight for leg in crew.planned if leg.flight in crew.augmented)})"
        for crew in crews
        if crew.augmented
    ]
    if augmented:
        yield (
            "these planned duties need a third pilot, so they stay with their crews and their length is not checked: "
            f"{some(augmented, 20)}"
        )
    on_course = [crew for crew in crews if not any(day.flights[leg.flight].bound_for for leg in crew.planned)]
    illegal = [(crew.name, breaches[0]) for crew in on_course if (breaches := _breaches_as_scheduled(day, crew))]
    for name, breach in illegal[:_MOST_WARNINGS]:
        why = f"crew {name} on {breach.flight} {breach.text}"
        yield f"a planned duty is illegal as scheduled, and will be repaired: {why}"
    if rest := [name for name, _ in illegal[_MOST_WARNINGS:]]:
        yield f"planned duties of these crews are illegal as scheduled too, and will be repaired: {some(rest, 30)}"


def _breaches_as_scheduled(day: Day, crew: Crew) -> list[Breach]:
    """At its open legs, had nothing been disrupted."""
    roster = Roster(day, replace(crew, outages=[]))
    breaches = []
    for planned in crew.planned:
        leg = planned_leg(day, planned)
        if planned.flight not in day.open:
            roster.add(leg, "past")
            continue
        known = len(roster.breaches)
        roster.fly(leg)
        has_reported = leg.departure - day.settings.crew.report < day.start
        breaches += [
            breach for breach in roster.breaches[known:] if not (has_reported and breach.rule == "crew_report")
        ]
    return breaches
