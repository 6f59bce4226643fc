"""The chart by crew, for the page's script. Times are minutes from the start of recovery."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from flightrec.plan.actions import CREW_KINDS
from flightrec.plan.actions_record import Action
from flightrec.plan.causes import Cause, Change
from flightrec.plan.causes.crew_objections import foreign_legs
from flightrec.plan.crews.figures import TIGHT_MINUTES
from flightrec.plan.crews.rosters import Rosters
from flightrec.report.clocks import dated_time
from flightrec.report.shading import Shade, interval_text
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.duties import Duty, Roster
from flightrec.scenario.schema import ONE_FLEET

_MARGIN = 30  # minutes shown before the first report and after the last limit


def shown_duties(roster: Roster) -> list[Duty]:
    """Those that run into the time of recovery."""
    duties = [duty for duty in roster.duties if not duty.steps or duty.steps[0].stage != "later"]
    return [duty for duty in duties if duty.released >= roster.day.start]


def crew_span(day: Day, rosters: Rosters) -> tuple[int, int]:
    duties = [duty for roster in rosters.values() for duty in shown_duties(roster)]
    first = min([day.start, *(duty.reported for duty in duties)]) - _MARGIN
    ends = (minute for duty in duties for minute in (duty.released, _limit(duty) or 0))
    told = (
        leg.departure + day.open[leg.flight].block
        for r in rosters.values()
        for leg in r.crew.planned
        if leg.flight in day.open
    )
    return first, max([day.start, *ends, *told]) + _MARGIN


def crew_order(rosters: Rosters, actions: Sequence[Action]) -> list[str]:
    """Crews with other legs than planned, as they are to be called; then those with a call to come; then the rest."""
    calls = [action for action in actions if action.kind in CREW_KINDS]
    calls.sort(key=lambda action: action.kind == "report")
    idle_last = sorted(rosters, key=lambda name: not rosters[name].open_legs)
    return list(dict.fromkeys([*(name for action in calls for name in action.crews), *idle_last]))


def crew_row(
    roster: Roster,
    places: Mapping[str, int],
    causes: Mapping[Change, Cause],
    shown: tuple[int, int],
    *,
    is_called: bool,
) -> dict[str, Any]:
    """`places` numbers the flights that the page knows. A leg that the crew gains or loses ends with why."""
    day = roster.day
    crew = roster.crew
    duties = shown_duties(roster)
    added = foreign_legs(crew, roster.open_legs)
    taken = {(leg.name, leg.operates) for leg in roster.open_legs}

    def why(flight: str, operates: bool) -> str:
        cause = causes.get(Change("crew", flight) if operates else Change("deadhead", flight, crew.name))
        return cause.sentence if cause else ""

    planned = [
        (places[leg.flight], int(leg.operates), leg.departure - day.start)
        + (() if (leg.flight, leg.operates) in taken else (why(leg.flight, leg.operates),))
        for leg in crew.planned
        if leg.flight in day.open
    ]
    legs = [
        (places[leg.name], int(leg.operates), *([why(leg.name, leg.operates)] if leg in added else []))
        for duty in duties
        for leg, stage, _ in duty.steps
        if stage != "later"
    ]
    return {
        "name": crew.name,
        "types": sorted(crew.types - {ONE_FLEET}),
        "note": f"Reserve, {crew.base}" if crew.is_reserve else crew.base,
        "changed": is_called,
        "planned": planned,
        "legs": legs,
        "duties": [_duty(roster, duty) for duty in duties],
        "rests": list(_rests(roster, duties)),
        "shades": [_drawn(day, shade) for shade in _shades(roster) if shown[0] < shade.end and shade.start < shown[1]],
    }


def _limit(duty: Duty) -> int | None:
    """The latest arrival of the leg that has the least time left."""
    return next((step.limit for step in duty.steps[::-1] if step.minutes_left == duty.minutes_left), None)


def _hours(minutes: int) -> str:
    return f"{minutes // 60} h {minutes % 60:02}" if minutes >= 60 else f"{minutes} min"


def _duty(roster: Roster, duty: Duty) -> dict[str, Any]:
    day = roster.day
    steps = duty.steps
    begins = steps[0].leg.origin if steps else roster.crew.airport
    ends = steps[-1].leg.destination if steps else begins
    limit = _limit(duty)
    left = duty.minutes_left
    facts = [
        ("Reports", f"{dated_time(day, begins, duty.reported)}, {begins}"),
        ("Released", f"{dated_time(day, ends, duty.released)}, {ends}"),
    ]
    if duty.operated:
        facts.append(("Operates", f"{duty.operated} leg{'s' * (duty.operated > 1)}, {_hours(duty.flying)}"))
    if left is not None and limit is not None:
        leg = next(step.leg for step in steps if (step.limit, step.minutes_left) == (limit, left))
        latest = dated_time(day, leg.destination, limit)
        facts += [("Limit", f"{leg.name} must land by {latest}"), ("Time left", _hours(max(0, left)))]
    return {
        "from": duty.reported - day.start,
        "to": duty.released - day.start,
        "limit": None if left is None or limit is None else limit - day.start,
        "label": "" if left is None else f"{_hours(max(0, left))} left",
        "left": left,
        "tight": left is not None and left <= TIGHT_MINUTES,
        "facts": facts,
    }


def _rests(roster: Roster, shown: Sequence[Duty]) -> Iterator[tuple[int, int, str]]:
    start = roster.day.start
    for before, after in pairwise(roster.duties):
        if any(after is duty for duty in shown) and before.released < after.reported:
            yield before.released - start, after.reported - start, f"Rest {_hours(after.reported - before.released)}"


def _shades(roster: Roster) -> Iterator[Shade]:
    crew = roster.crew
    for start, end in crew.outages:
        yield Shade("outage", crew.airport, start, end, "Sick", f"Crew {crew.name} is sick or absent")
    if crew.available_from > roster.day.start:
        label = "Not yet called out" if crew.is_reserve else "Not available"
        yield Shade("off", crew.airport, -FOREVER, crew.available_from, label, f"Crew {crew.name}: {label.lower()}")
    if crew.available_until < FOREVER:
        yield Shade("off", roster.airport, crew.available_until, FOREVER, "", f"Crew {crew.name} is not available")


def _drawn(day: Day, shade: Shade) -> dict[str, Any]:
    times = {"from": shade.start - day.start, "to": shade.end - day.start, "when": interval_text(day, shade)}
    return times | {"look": shade.look, "label": shade.label, "title": shade.title}
