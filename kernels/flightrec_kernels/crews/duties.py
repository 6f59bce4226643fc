"""What one more leg does to a crew's duty, and whether the duty allows it."""

from typing import Any, NamedTuple

from flightrec_kernels.compiling import helper
from flightrec_kernels.crews.arrays import NEVER, NONE, Roster, Rules

Record = Any  # one element of a structured array


class Duty(NamedTuple):
    report: int  # -NEVER, as is `released`, before the first
    band: int
    legs: int  # operated
    flying: int
    released: int
    flown: int  # minutes since the start, in all duties
    worked: int  # minutes since the start, in the duties before


def rested_from(rules: Rules, report: int, released: int, is_at_base: bool) -> int:
    """The first departure that begins a new duty."""
    rest = rules.rest_at_base if is_at_base else rules.rest
    if rules.rest_as_long_as_duty:
        rest = max(rest, released - report)
    return released + rest + rules.report


first_rested = helper(rested_from)


@helper
def duty_at_start(crew: Record) -> Duty:
    return Duty(crew["report"], crew["band"], crew["legs"], crew["flying"], crew["released"], 0, 0)


@helper
def _worked(rules: Rules, duty: Duty) -> int:
    return duty.worked + max(0, duty.released - max(duty.report, rules.start))


@helper
def new_duty(rules: Rules, crew: Record, last: Duty, departure: int) -> Duty:
    report = departure - rules.report
    band = rules.band[crew["zone"], report - rules.first_report]
    return Duty(report, band, 0, 0, report, last.flown, _worked(rules, last))


@helper
def with_leg(rules: Rules, duty: Duty, departure: int, block: int, operates: bool) -> Duty:
    flying = block if operates else 0
    released = departure + block + rules.release
    return Duty(
        duty.report, duty.band, duty.legs + operates, duty.flying + flying, released, duty.flown + flying, duty.worked
    )


@helper
def limit_column(rules: Rules, legs: int) -> int:
    return min(legs, rules.minutes.shape[1] - 1)


@helper
def is_within_limits(rules: Rules, crew: Record, duty: Duty, operates: bool, is_augmented: bool) -> bool:
    """At its last leg."""
    if duty.flown > crew["flying_left"] or _worked(rules, duty) > crew["duty_left"]:
        return False
    if is_augmented:
        return True
    if duty.released - duty.report > rules.max_duty:
        return False
    legs = limit_column(rules, duty.legs)
    period = duty.released - rules.release - duty.report
    return not operates or (period <= rules.minutes[duty.band, legs] and duty.flying <= rules.flying[duty.band, legs])


@helper
def planned_place(roster: Roster, crew: Record, leg: int) -> int:
    for place in range(crew["first_planned"], crew["stop_planned"]):
        if roster.planned[place]["leg"] == leg:
            return place
    return NONE


@helper
def is_augmented(roster: Roster, place: int) -> bool:
    return place != NONE and roster.planned[place]["is_augmented"] != 0


@helper
def connection_time(rules: Rules, roster: Roster, place: int, previous: int) -> int:
    """From one aircraft to another, for the leg in that planned place."""
    if place != NONE and roster.planned[place]["follows"] == previous:
        return roster.planned[place]["ground"]
    return rules.connection


@helper
def _is_as_planned(roster: Roster, place: int, operates: bool) -> bool:
    if place == NONE:
        return False
    return (roster.planned[place]["is_own"] if operates else roster.planned[place]["deadheads"]) != 0


@helper
def has_notice(roster: Roster, service: Record, place: int, departure: int, operates: bool) -> bool:
    return departure >= service["notice_ends"] or _is_as_planned(roster, place, operates)


@helper
def leg_cost(rules: Rules, roster: Roster, service: Record, place: int, operates: bool) -> float:
    if _is_as_planned(roster, place, operates):
        return 0.0
    return service["change_cost"] if operates else rules.deadhead_cost


@helper
def end_cost(rules: Rules, crew: Record, airport: int) -> float:
    return 0.0 if airport == crew["end_airport"] else rules.position_cost


@helper
def first_free(roster: Roster, crew: Record, departure: int, block: int) -> int:
    """The first departure from that one on that meets no outage. They are in order of their starts."""
    for place in range(crew["first_outage"], crew["stop_outage"]):
        outage = roster.outages[place]
        if departure < outage["end"] and outage["start"] < departure + block:
            departure = outage["end"]
    return departure


@helper
def may_end(rules: Rules, roster: Roster, crew: Record, duty: Duty, previous: int, rests: tuple[int, int]) -> bool:
    """Whether the crew is then legal for its later legs. It may rest from `rests[0]` on, and must from `rests[1]`."""
    if crew["first_later"] == crew["stop_later"]:
        return True
    departure = roster.later[crew["first_later"]]["departure"]
    unused = Duty(-NEVER, 0, 0, 0, -NEVER, 0, 0)
    if not _allows_later(rules, roster, crew, new_duty(rules, crew, unused, departure)):
        return departure >= rests[0]
    if departure >= rests[0] and _allows_later(rules, roster, crew, new_duty(rules, crew, duty, departure)):
        return True
    needed = crew["later_connection"] if previous == crew["later_follows"] else rules.connection
    is_in_time = duty.released - rules.release + needed <= departure < rests[1]
    return is_in_time and _allows_later(rules, roster, crew, duty)


@helper
def _allows_later(rules: Rules, roster: Roster, crew: Record, duty: Duty) -> bool:
    for place in range(crew["first_later"], crew["stop_later"]):
        leg = roster.later[place]
        duty = with_leg(rules, duty, leg["departure"], leg["block"], leg["operates"] != 0)
        if not is_within_limits(rules, crew, duty, leg["operates"] != 0, False):
            return False
    return True
