"""What a summary says of the cancellations that `max_delay` or the end of recovery forces."""

from collections.abc import Iterator, Sequence
from typing import Any

from flightrec.api.solved import Solved
from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.causes.time_limits import OutOfTime, TimeLimits, has_own_max_delay
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day
from flightrec.scenario.errors import counted
from flightrec.scenario.parsing.values import some

FORCED = ("MAX DELAY:", "END OF RECOVERY:")  # how the warnings begin
_MOST_NAMED = 4


def forced_cancellations(result: Solved) -> list[OutOfTime]:
    day = result.scenario._day
    decisions = result._decisions
    if not decisions.cancelled:
        return []
    limits = TimeLimits(day, Obstacles(day, decisions, TurnTimes(day, result.turns)))
    return sorted(filter(None, map(limits.stop, decisions.cancelled)), key=lambda each: each.flight.departure)


def forced_as_values(forced: Sequence[OutOfTime]) -> list[dict[str, Any]]:
    return [
        {"flight": flight.name, "settings": settings, "max_delay": flight.max_delay, "least_delay": delay}
        for flight, settings, delay, *_ in forced
    ]


def forced_warnings(day: Day, forced: Sequence[OutOfTime]) -> Iterator[str]:
    delayed = [each for each in forced if "max_delay" in each.settings]
    if shared := [each for each in delayed if not has_own_max_delay(day, each.flight)]:
        limit = f"within max_delay, which is {counted(day.settings.max_delay, 'minute')}"
        yield f"MAX DELAY: {_cannot_leave(shared, limit)}. --max-delay raises the limit"
    if own := [each for each in delayed if has_own_max_delay(day, each.flight)]:
        limit = "within the max_delay in the flights table"
        yield f"MAX DELAY: {_cannot_leave(own, limit)}. Raise it there, since --max-delay does not overrule it"
    if ended := [each for each in forced if "end" in each.settings]:
        limit = f"before the end of recovery, {clock_text(day, ended[0].flight.origin, day.end)}"
        yield f"END OF RECOVERY: {_cannot_leave(ended, limit)}. --end moves it"


def _cannot_leave(forced: Sequence[OutOfTime], limit: str) -> str:
    names = some((each.flight.name for each in forced), _MOST_NAMED)
    text = f"{counted(len(forced), 'cancelled flight')} ({names}) cannot be flown {limit}"
    longest = max(forced, key=lambda each: each.delay or 0)
    if longest.delay is None:
        return f"{text}, for want of a flight that brings an aircraft"
    return f"{text}. {longest.flight.name} would be at least {counted(longest.delay, 'minute')} late"
