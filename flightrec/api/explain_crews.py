"""The crews' side of an explanation: who is on a flight, what stops them, and what another plan asks of them."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from flightrec.api.explain_answers import Alternative
from flightrec.plan.causes.crews import CrewCauses
from flightrec.plan.crews.figures import count_crews
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.crews.tabulating import tabulate_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.passengers.figures import in_words
from flightrec.plan.rows import count
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.schema import TEXT

CREW_CHANGES = pa.schema({"crew": TEXT, "flight": TEXT, "given_role": TEXT, "role": TEXT})
_COUNTED = {
    "crew_changes": ("crew change", "crew changes"),
    "deadheads": ("deadhead", "deadheads"),
    "reserves_called": ("reserve", "reserves"),
    "out_of_position": ("crew left away", "crews left away"),
}


def aboard_text(name: str, rosters: Rosters) -> str | None:
    """The crews on a flight, with the time that the operating one has left."""
    steps = [
        (crew, step)
        for crew, roster in rosters.items()
        for duty in roster.duties
        for step in duty.steps
        if step.stage == "open" and step.leg.name == name
    ]
    told = []
    for crew, step in sorted(steps, key=lambda aboard: not aboard[1].leg.operates):
        left = "" if step.minutes_left is None else f", with {count(step.minutes_left, 'minute')} left to its limit"
        told.append(f"Crew {crew} operates {name}{left}." if step.leg.operates else f"Crew {crew} deadheads on it.")
    return " ".join(told) or None


def objection_text(
    day: Day, decisions: Decisions, rosters: Rosters, flight: Flight, minute: int, tail: str | None
) -> str | None:
    """What the flight's crew has against leaving at `minute` on `tail`, its other legs being as they are."""
    found = CrewCauses(day, decisions, rosters).objection_to(flight, minute, tail)
    if found is None:
        return None
    return f"At {clock_text(day, flight.origin, minute)}, with its other legs as they are, {found.text(flight.name)}."


def with_crews(answer: Alternative, day: Day, flight: str, given: Rosters, crew_plan: pa.Table) -> Alternative:
    rosters = list_rosters(day, read_decisions(day, answer.plan), crew_plan)
    aboard = aboard_text(flight, rosters)
    told = [f"In the other plan, c{aboard[1:]}"] if aboard else []
    return replace(
        answer,
        crew_plan=tabulate_rosters(rosters),
        crew_changes=_differences(day, given, rosters),
        crews=" ".join([*told, _difference_text(given, rosters)]),
    )


def _differences(day: Day, given: Rosters, other: Rosters) -> pa.Table:
    """A row for each leg that a crew gains, loses, or takes in another role."""
    rows = []
    for crew in given:
        before, after = (dict(_roles(day, rosters, crew)) for rosters in (given, other))
        for leg in sorted(before.keys() | after.keys(), key=lambda leg: (before.get(leg) or after[leg])[0]):
            was, now = (side[leg][2] if leg in side else None for side in (before, after))
            if was != now:
                rows.append((crew, (after.get(leg) or before[leg])[1], was, now))
    return table_of_rows(rows, CREW_CHANGES)


def _roles(day: Day, rosters: Rosters, crew: str) -> Iterator[tuple[object, tuple[int, str, str]]]:
    """Ferries are told apart by tail, route and time, since their names are only a count."""
    for leg in rosters[crew].open_legs:
        role = "operate" if leg.operates else "deadhead"
        yield leg.name if leg.name in day.open else leg[1:], (leg.departure, leg.name, role)


def _difference_text(given: Rosters, other: Rosters) -> str:
    before = count_crews(given)
    after = count_crews(other)
    parts = [
        f"{abs(more):,} {'more' if more > 0 else 'fewer'} {nouns[abs(more) > 1]}"
        for name, nouns in _COUNTED.items()
        if (more := after[name] - before[name])
    ]
    return f"Over the whole day: {in_words(parts) or 'as many crew changes, deadheads and reserves as before'}."
