"""Flights that are cancelled for want of a crew, and those that go with them."""

from collections.abc import Sequence

from flightrec.plan.causes.crews import CrewCauses
from flightrec.plan.causes.obstacles import Obstacles, Opening
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.causes.rotations import Detour, Outlook
from flightrec.plan.causes.time_limits import last_minute
from flightrec.plan.decisions import Decisions
from flightrec.scenario.day import Day, Flight

Changes = list[tuple[Change, str, list[Reason]]]  # each with its headline and its reasons
Outlooks = Sequence[tuple[Detour, Outlook]]


def with_crew_shortages(
    changes: Changes, day: Day, decisions: Decisions, obstacles: Obstacles, crews: CrewCauses, outlooks: Outlooks
) -> Changes:
    """`changes`, with the crews' reasons in their place among those of the aircraft."""
    reasons = {change: found for change, _, found in changes}
    cancelled = [
        flight for flight in decisions.cancelled if not (flight.must_cancel or obstacles.baseline.cancels(flight))
    ]
    openings = _openings(day, cancelled, obstacles, outlooks)
    no_aircraft = {flight for detour, outlook in outlooks if outlook.stuck for flight in detour.lost}
    no_crew = set()
    for flight in cancelled:
        move = Change("move", flight.name)
        barred = crews.barred(flight, openings)
        if barred and flight not in no_aircraft:
            no_crew.add(flight)
            # That its tail would be late suggests that the flight could have waited.
            reasons[move] = [*barred, *(reason for reason in reasons[move] if not reason.lateness)]
        else:
            reasons[move] = [*reasons[move], *(reason._replace(weak=True) for reason in barred), *crews.missing(flight)]
    not_flown = set(cancelled)
    for detour, _ in outlooks:
        for source in filter(not_flown.__contains__, detour.lost):
            text = f"{source.name}, in the same rotation of {detour.aircraft.tail}, is cancelled"
            link = Reason(text, follows=(Change("move", source.name),), weak=source not in no_crew)
            for flight in detour.lost:
                if flight is not source and flight not in no_crew:
                    reasons[Change("move", flight.name)].append(link)
    return [(change, headline, reasons[change]) for change, headline, _ in changes]


def _openings(day: Day, cancelled: list[Flight], obstacles: Obstacles, outlooks: Outlooks) -> dict[str, Opening]:
    """When each could leave: with its planned tail if that could fly it, and otherwise with any."""
    own: dict[str, Opening] = {
        leg.name: outlook.late.get(leg.flight, (leg.departure, None))
        for _, outlook in outlooks
        for leg in outlook.legs
        if leg.flight
    }
    openings = {}
    for flight in cancelled:
        latest = last_minute(day, flight)
        minute, why = own.get(flight.name, (obstacles.baseline.departure(flight), None))
        minute, further = obstacles.opening_for_any_aircraft(flight, minute, latest)
        if minute <= latest:
            openings[flight.name] = minute, further or why
    return openings
