"""The `departure` of `pairings`: when a crew was told that its leg leaves."""

from contextlib import suppress

from flightrec.scenario.converting.booked_legs import Leg, Timetable
from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.parsing.account import OWN_OFFSET, spell_clock
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.stamps import Habits, Stamp, parse_stamp
from flightrec.scenario.parsing.values import BadValue

_MOST_EARLY = 12 * 60  # a time with no date is the first such time from so long before the schedule's


def told_departures(
    columns: Columns, legs: list[Leg | None], timetable: Timetable, reading: Reading, habits: Habits
) -> list[int | None]:
    cells = columns.cells["departure"]
    stamps = cells.by_row(cells.parse(lambda text: parse_stamp(text, habits)))
    # A date alone has only named the leg.
    told = {
        index: (stamp, leg)
        for index, (stamp, leg) in enumerate(zip(stamps, legs, strict=True))
        if stamp and leg and stamp.minute is not None
    }
    clock = cells.timezone or _clock_of_the_schedule(list(told.values()), timetable, reading) or reading.timezone
    if told:
        is_bare = any(stamp.offset is None for stamp, _ in told.values())
        columns.account.clocks["departure"] = clock if is_bare else OWN_OFFSET
        columns.account.remark_on("departure", "")
    if clock not in (cells.timezone, reading.timezone):
        problem = f"is read on {spell_clock(clock)}, where it fits the schedule"
        columns.account.warn(f'column "{cells.header}" {problem}. If it is not, give its times an offset')
    departures: list[int | None] = [None] * len(legs)
    for index, (stamp, leg) in told.items():
        try:
            departures[index] = _instant(stamp, leg, clock, reading)
        except BadValue as error:
            cells.report(index, error)
    return departures


def _clock_of_the_schedule(told: list[tuple[Stamp, Leg]], timetable: Timetable, reading: Reading) -> str | None:
    """The one on which the most times are the scheduled ones, if over half are. Crews often get local times."""
    matches = dict.fromkeys(filter(None, (reading.timezone, timetable.clock, "local", "UTC")), 0)
    for clock in matches:
        with suppress(BadValue):
            matches[clock] = sum(_instant(stamp, leg, clock, reading) == leg.departure for stamp, leg in told)
    best = max(matches, key=matches.__getitem__)
    return best if 2 * matches[best] > len(told) else None


def _instant(stamp: Stamp, leg: Leg, clock: str, reading: Reading) -> int:
    if stamp.day is not None:
        return reading.instant(stamp, stamp.day, leg.origin, clock)
    day = reading.first_day(stamp, leg.departure - _MOST_EARLY, leg.origin, clock)
    return reading.instant(stamp._replace(shift=None), day, leg.origin, clock)
