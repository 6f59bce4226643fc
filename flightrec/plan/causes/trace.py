"""A cause, in a sentence or two, for each change in a plan."""

from collections.abc import Mapping
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.crew_shortages import with_crew_shortages
from flightrec.plan.causes.crews import CrewCauses
from flightrec.plan.causes.news import NewsTracer
from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.causes.reasons import Change, Reason, Wait, follow
from flightrec.plan.causes.tracer import Tracer
from flightrec.plan.causes.travellers import Travellers
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.day import Day

_UNTRACED = "No cause was traced to a disruption."
_NO_NEWS = " Nothing new was found that calls for the change."


class Cause(NamedTuple):
    sentence: str  # the change and its reason
    because: str  # the reason alone
    root: str | None  # the disruption or rule that it goes back to, if one was found
    borrowed: bool  # whether the root is that of another change
    held_for: tuple[Wait, ...] = ()


def sentences(causes: Mapping[Change, Cause]) -> dict[str, str]:
    joined: dict[str, str] = {}
    for (_, flight, _), cause in causes.items():
        joined[flight] = f"{joined[flight]} {cause.sentence}" if flight in joined else cause.sentence
    return joined


def find_causes(
    day: Day,
    decisions: Decisions,
    turns: pa.Table,
    travellers: Travellers | None = None,
    rosters: Rosters | None = None,
) -> dict[Change, Cause]:
    """From the schedule. What differs from an announced plan is traced from that plan."""
    turn_times = TurnTimes(day, turns)
    travellers = travellers or Travellers(day, decisions)
    traced = _trace(day, decisions, turn_times, travellers, rosters or {}, Baseline(day))
    causes = {change: _cause(*found) for change, found in traced.items()}
    if not day.announced:
        return causes
    baseline = Baseline(day, is_announced=True)
    for change, (headline, reason) in _trace(day, decisions, turn_times, travellers, rosters or {}, baseline).items():
        flight = day.open.get(change.flight)
        if change.kind == "move" and flight and baseline.cancels(flight):
            continue  # a reinstatement is told once, with its time
        if reason and reason.root:
            causes[change] = _cause(headline, reason)
        elif flight and change in traced and traced[change][1]:
            causes[change] = _cause(headline, traced[change][1], remark=_NO_NEWS)
    return causes


def _trace(
    day: Day, decisions: Decisions, turns: TurnTimes, travellers: Travellers, rosters: Rosters, baseline: Baseline
) -> dict[Change, tuple[str, Reason | None]]:
    """Each change from the baseline, with its headline and the reason that tells most."""
    obstacles = Obstacles(day, decisions, turns, baseline)
    crews = CrewCauses(day, decisions, rosters, baseline)
    tracer = (NewsTracer if baseline.is_announced else Tracer)(day, decisions, obstacles, travellers, crews)
    if day.settings.robust and not baseline.is_announced:
        tracer.weigh_risks(turns)
    changes = [*tracer.changes(), *crews.changes()]
    if rosters:
        changes = with_crew_shortages(changes, day, decisions, obstacles, crews, tracer.outlooks)
    reasons = {change: found for change, _, found in changes}
    # A flight is cancelled for want of an aircraft, so a missing one explains it better than a nearer delay does.
    shortages = follow({change: [r for r in found if not (r.weak or r.lateness)] for change, found in reasons.items()})
    for change in (Change("move", flight.name) for flight in decisions.cancelled):
        if change in shortages and not any(reason.lateness and not reason.weak for reason in reasons[change]):
            reasons[change] = [shortages[change]]
    traced = follow(reasons)
    if baseline.is_announced:
        # A weak root, such as a crew's own limits, stood when the plan was announced. A longer way to news tells more.
        traced |= follow({change: list(filter(_may_be_news, found)) for change, found in reasons.items()})
    return {
        change: (headline, tracer.with_limit(change, traced.get(change) or next(iter(found), None)))
        for change, headline, found in changes
    }


def _may_be_news(reason: Reason) -> bool:
    return reason.is_relief or reason.lateness or not (reason.weak and reason.root)


def _cause(headline: str, reason: Reason | None, remark: str = "") -> Cause:
    if reason is None:
        return Cause(f"{headline}. {_UNTRACED}", _UNTRACED, None, False)
    ending = f" {_UNTRACED}" if reason.root is None else f" Traced to {reason.root}." if reason.indirect else ""
    text = f"{reason.text}.{ending}{remark if reason.root else ''}"
    return Cause(f"{headline}: {text}", f"Because {text}", reason.root, bool(reason.follows), reason.held_for)
