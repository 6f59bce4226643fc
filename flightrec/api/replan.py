"""The scenario of the next wave of disruptions."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa

from flightrec.api.actuals import contradictions, read_actuals, with_diversions
from flightrec.api.crewing import AS_PLANNED, crew_plan_for
from flightrec.api.seating import seat_passengers
from flightrec.formats.plan_reading import name_restorer, read_plan
from flightrec.formats.tables import open_sheet
from flightrec.plan import next_wave
from flightrec.plan.crews.checker import check_crews
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.departed import Actual
from flightrec.plan.departed_crews import Boarded, legs_that_left_with_crews
from flightrec.plan.next_bookings import NextBookings
from flightrec.plan.next_crews import NextCrews
from flightrec.plan.next_disruptions import NextDisruptions
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.groups import Group
from flightrec.scenario.airborne import doubtful_landings
from flightrec.scenario.clocks import on_clock
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import unnumbered
from flightrec.scenario.scenario import Scenario, require_scenario, with_warnings
from flightrec.scenario.schema import LIMIT_KINDS, SCHEMAS

ABOUT_OPEN_FLIGHTS = dict.fromkeys(("locks", "announced", "constraints"))
Times = Mapping[str, datetime | str] | Iterable[tuple[str, datetime | str]]


def replan(
    scenario: Scenario,
    plan: Any,
    *,
    start: datetime | str,
    disruptions: Any = None,
    actuals: Any = None,
    passenger_plan: Any = None,
    crew_plan: Any = None,
    reopen: Times = (),
    release: Times = (),
    limits: Any = None,
) -> Scenario:
    """The scenario at a later time, with a plan in force.

    Each table may also be a file's path.

    Args:
        scenario: The scenario that the plan was made for.
        plan: The plan in force, in any form that `check` takes.
        start: When recovery begins again: from the scenario's start to before its end. With no offset it is on the
            scenario's clock.
        disruptions: A table of disruptions to add to the earlier ones. None adds none.
        actuals: A table that overrules the plan with what happened: `flight`, and any of `actual_departure`,
            `actual_arrival`, `actual_tail` and `actual_destination`. None reports nothing.
        passenger_plan: The passenger plan in force, as `check` takes one. None is the cheapest for `plan`.
        crew_plan: The crew plan in force, as `check` takes one. With None, each crew is taken to have kept those of its
            planned legs that fly, and a warning says so.
        reopen: Airports, each with the time at which its closure ends early, as in `{"GLA": "10:00"}`.
        release: Tails or crews, each with the time at which its outage ends early.
        limits: A table of airport limits, in the form of `disruptions`. For its time, each takes the place of that
            airport's earlier limits of its kind.

    Returns:
        The scenario to pass to `recover`. What the plan has leave before `start` is past, and the rest of it is
        `announced`. Each group of passengers that has yet to arrive is a booking, with the terms that it was sold.
        The crew plan is the new `pairings`, and the crews' hours run on.

    Raises:
        InputError: `start` is blank, unreadable or out of range, a table is at fault, the plan does not fit the
            scenario's flights and aircraft, the passenger plan breaks a rule, the crew plan does not cover the
            plan's legs, `actuals` has a flight land before it leaves, or nothing is there to reopen or release.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    day = scenario._day
    # The bookings come back at the end: until then they would only be checked against flights that are not theirs.
    unbooked = scenario.replace(itineraries=None, passengers={"rebook": False}) if day.passengers else scenario
    moment = _later_start(unbooked, start)
    plan = read_plan(plan, day)
    decisions = read_decisions(day, plan)
    if decisions.violations:
        fix = "Pass the plan together with the scenario that it was made for"
        raise InputError(Fault(violation.message, "plan", fix=fix) for violation in decisions.violations)
    crewed = crew_plan_for(day, plan, crew_plan)
    _require_cover(day, decisions, crewed)
    plan, passenger_plan = seat_passengers(day, plan, passenger_plan, crewed)
    decisions = read_decisions(day, plan)
    reported, warnings = read_actuals(actuals, day, decisions)
    news = _only_news(unbooked, moment, disruptions, with_diversions(scenario.flights, reported))
    warnings += [AS_PLANNED] if day.crews and crew_plan is None else []
    rosters = list_rosters(day, decisions, crewed)
    boarded = legs_that_left_with_crews(day, decisions, rosters, moment, reported, _not_before(news))
    left = boarded.left
    if faults := list(contradictions(day, reported, left)):
        raise InputError(faults)
    earlier = NextDisruptions(news._day, next_wave.disruptions_then(day, scenario.disruptions, left))
    warnings += _ease(earlier, news, reopen, release, limits)
    added = next_wave.as_rows(news.disruptions)
    warnings += earlier.idle_news(added)
    flights = next_wave.flights_then(day, scenario.flights, left)
    moved_on = news.replace(
        flights=flights,
        aircraft=next_wave.aircraft_then(day, scenario.aircraft),
        disruptions=next_wave.as_table("disruptions", [*earlier.rows, *added]),
        max_swaps=next_wave.swaps_allowed_then(day, left),
        **_crews_then(scenario, rosters, boarded, moment, flights),
    )
    still_open = moved_on._day.open
    settled = day.open.keys() - still_open.keys()
    locks = [row for row in next_wave.as_rows(scenario.locks) if row["flight"] not in settled]
    wave = moved_on.replace(
        locks=next_wave.as_table("locks", locks),
        announced=next_wave.announced_then(plan, still_open, moment),
        constraints=next_wave.constraints_then(day, scenario.constraints, left, settled),
        **_passengers_then(day, list_groups(day, decisions, passenger_plan, crewed), moved_on, left),
    )
    warnings += [
        f"{flight.name} has flown, though the plan cancels it, so it counts toward the hours of no crew"
        for flight in decisions.cancelled
        if day.crews and flight.name in day.crews.operator and flight.name in boarded.went
    ]
    assumed = (f for f in wave._day.past if f.landed >= day.start and not _is_confirmed(reported.get(f.name)))
    warnings[:0] = doubtful_landings(wave._day, assumed)
    return with_warnings(wave, [*news._tables["disruptions"].every_warning(), *warnings])


def _is_confirmed(actual: Actual | None) -> bool:
    return actual is not None and (actual.arrival, actual.destination) != (None, None)


def flights_as_diverted(scenario: Scenario, plan: Any, actuals: Any) -> pa.Table | None:
    """For a caller that converts the new disruptions itself. None unless `actuals` has a diversion."""
    day = scenario._day
    reported, _ = read_actuals(actuals, day, read_decisions(day, read_plan(plan, day)))
    return with_diversions(scenario.flights, reported)


def with_settings(wave: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """Keeps the warnings about the news. An `end` that left room for every delay still does."""
    day = wave._day
    changed = wave.replace(**settings)
    longer = changed.settings.max_delay - wave.settings.max_delay
    had_room = all(flight.departure + wave.settings.max_delay < day.end for flight in day.flights.values())
    if longer > 0 and had_room and "end" not in settings:
        changed = changed.replace(end=datetime.fromtimestamp((day.end + longer) * 60, UTC))
    outdated = set(wave.replace().warnings)
    return with_warnings(changed, [warning for warning in wave.warnings if warning not in outdated])


def _ease(earlier: NextDisruptions, news: Scenario, reopen: Times, release: Times, limits: Any) -> list[str]:
    """Names and times are read as those of any disruption are. Returns what is odd in them."""
    warnings = []
    crews = news._day.crews.by_name.keys() - news._day.aircraft.keys() if news._day.crews else set()
    crew_named = name_restorer(crews)
    for word, times in (("reopen", reopen), ("release", release)):
        rows = []
        for pair in times.items() if isinstance(times, Mapping) else [times] if isinstance(times, str) else times:
            target, time = (pair, None) if isinstance(pair, str) else pair
            if not time:
                raise InputError(Fault("has no time", word, value=target, fix=f'Write it like {{"{target}": "10:00"}}'))
            kind = "closure" if word == "reopen" else "crew_outage" if crew_named(target) in crews else "outage"
            rows.append({"kind": kind, "target": target, "end": time})
        if rows:
            endings = news.replace(disruptions=unnumbered(rows, word))._tables["disruptions"]
            warnings += endings.every_warning()
            for row in next_wave.as_rows(endings.table):
                earlier.end_early(row)
    if limits is not None:
        sheet = open_sheet(limits, "limits", SCHEMAS["disruptions"].names)
        rates = news.replace(disruptions=sheet)._tables["disruptions"]
        warnings += rates.every_warning()
        for index, row in enumerate(next_wave.as_rows(rates.table)):
            if row["kind"] not in LIMIT_KINDS or row["daily_start"] is not None:
                problem = "is no limit on departures, arrivals or movements, or repeats daily"
                fix = "Pass it in `disruptions`"
                raise InputError(rates.fault(index, "kind", problem, row["kind"], fix))
            earlier.set_rate(row)
            warnings += earlier.idle_news([row])
    return warnings


def _require_cover(day: Day, decisions: Decisions, crew_plan: pa.Table | None) -> None:
    """A crew that is over its hours is for the next solve to mend, but it must be known who is on which leg."""
    if day.crews is None or crew_plan is None:
        return
    violations = check_crews(day, day.crews, decisions, crew_plan).violations
    fix = "Pass the crew plan that was made together with this plan"
    if faults := [Fault(each.message, "crew_plan", fix=fix) for each in violations if each.rule == "crew_cover"]:
        raise InputError(faults)


def _crews_then(
    scenario: Scenario, rosters: Rosters, boarded: Boarded, moment: int, flights: pa.Table
) -> dict[str, Any]:
    if scenario._day.crews is None:
        return {}
    crews = NextCrews(scenario._day, rosters, boarded, moment)
    names = set(flights["flight"].to_pylist())
    return {
        "crews": crews.crews(scenario.crews),
        "pairings": crews.pairings(scenario.pairings, _past_ferries(boarded.left), names),
    }


def _past_ferries(left: next_wave.Left) -> dict[str, str]:
    """Their names as flights, by their names in the plan."""
    ferries = ((tail, leg) for tail, legs in left.items() for leg in legs if not leg.flight)
    return {leg.name: next_wave.past_ferry_name(tail, leg) for tail, leg in ferries}


def _passengers_then(day: Day, groups: list[Group], later: Scenario, left: next_wave.Left) -> dict[str, Any]:
    if day.passengers is None:
        return {}
    bookings = NextBookings(day, day.passengers, later._day, _past_ferries(left))
    itineraries = bookings.itineraries(groups)
    return {
        "flights": bookings.flights(later.flights, itineraries),
        "itineraries": next_wave.as_table("itineraries", itineraries),
        "passengers": {"rebook": True},
    }


def _later_start(scenario: Scenario, start: datetime | str) -> int:
    day = scenario._day
    if not start:
        raise InputError(Fault("is blank", "start", fix="Give the time from which to plan again"))
    moment = scenario.replace(start=start, end=None, disruptions=None, **ABOUT_OPEN_FLIGHTS)._day.start
    if not day.start <= moment < day.end:
        first, last = (f"{on_clock(day, None, minute):%Y-%m-%d %H:%M %Z}" for minute in (day.start, day.end))
        raise InputError(
            Fault(f"must lie between the plan's start, {first}, and its end, {last}", "start", value=start)
        )
    return moment


def _only_news(scenario: Scenario, moment: int, disruptions: Any, flights: pa.Table | None) -> Scenario:
    """The scenario with only the new disruptions, which are thereby converted and checked as any others are."""
    day = scenario._day
    if disruptions is not None:
        disruptions = open_sheet(disruptions, "disruptions", SCHEMAS["disruptions"].names)
    times = {"start": datetime.fromtimestamp(moment * 60, UTC), "end": datetime.fromtimestamp(day.end * 60, UTC)}
    changed = {} if flights is None else {"flights": flights}
    return scenario.replace(**times, **changed, disruptions=disruptions, **ABOUT_OPEN_FLIGHTS)


def _not_before(news: Scenario) -> dict[str, int]:
    named = {row["target"] for row in next_wave.as_rows(news.disruptions) if row["kind"] in ("delay", "cancel")}
    flights = (news._day.flights[name] for name in named)
    return {flight.name: FOREVER if flight.must_cancel else flight.departure + flight.held for flight in flights}
