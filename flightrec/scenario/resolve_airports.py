"""Closures, curfews and limits, spelt out as intervals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from itertools import islice, pairwise

from flightrec.geography.airports import airport_zone
from flightrec.scenario.day import FOREVER, ParkingLimit, Slot, unix_minute
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.resolve_rows import Row, given
from flightrec.scenario.schema import LIMIT_KINDS
from flightrec.scenario.settings import Settings

_HOUR = 60


def closures(disruptions: list[Row], span: range, zones: Mapping[str, str]) -> dict[str, list[tuple[int, int]]]:
    closed = defaultdict[str, list[tuple[int, int]]](list)
    for row in disruptions:
        if row["kind"] in ("closure", "curfew"):
            closed[row["target"]] += [(start, end) for _, start, end in _intervals(row, span, zones)]
    return dict(closed)


def slots(disruptions: list[Row], span: range, zones: Mapping[str, str], settings: Settings) -> list[Slot]:
    """Every period of every limit that an open flight could use; `span` runs to the last possible landing."""
    found: list[Slot] = []
    for row in disruptions:
        if row["kind"] in LIMIT_KINDS:
            period = given(row["period"], _HOUR)
            for anchor, start, end in _intervals(row, span, zones):
                limit = Slot(row["kind"], row["target"], start, end, row["value"])
                found += _periods(limit, anchor, period, span, is_spread=settings.even_spread)
    if rate := settings.reopening_rate:
        for airport, start, end in _reopenings(disruptions, span, zones, settings.reopening_minutes):
            limit = Slot("movement_limit", airport, start, end, rate, is_reopening=True)
            found += _periods(limit, start, _HOUR, span, is_spread=True)
    return found


def _periods(limit: Slot, anchor: int, period: int, span: range, *, is_spread: bool) -> Iterator[Slot]:
    """`limit` runs over all its periods, which are counted from `anchor`."""
    first = anchor + max(0, max(limit.start, span.start) - anchor) // period * period
    for opens in range(first, min(limit.end, span.stop), period):
        whole = limit._replace(start=max(opens, limit.start), end=min(opens + period, limit.end))
        yield whole  # its steps would imply it, had past flights kept to them
        if is_spread and limit.limit > 1 and period > 1:
            for start, end, share in _steps(limit.limit, period, span.stop - opens):
                step = limit._replace(start=max(opens + start, whole.start), end=min(opens + end, whole.end))
                if max(step.start, span.start) < step.end:
                    yield step._replace(limit=share, is_step=True)


def _steps(limit: int, period: int, before: int) -> Iterator[tuple[int, int, int]]:
    """The start, end and share of each step that starts before that minute of the period.

    Movement k, from 0, falls due in minute k * period / limit, rounded down. A step runs until the next falls due.
    """
    given_out = 0
    while given_out < limit and (start := given_out * period // limit) < before:
        due = -(-(start + 1) * limit // period)
        yield start, due * period // limit, due - given_out
        given_out = due


def _reopenings(
    disruptions: list[Row], span: range, zones: Mapping[str, str], minutes: int
) -> Iterator[tuple[str, int, int]]:
    """From when a closure or a limit is over, for so many minutes or until the airport next reopens."""
    closed = closures(disruptions, span, zones)
    spells = defaultdict(list)
    for row in disruptions:
        if row["kind"] in ("closure", *LIMIT_KINDS) and row["daily_start"] is None:
            spells[row["target"], row["kind"]].append((given(row["start"], span.start), given(row["end"], FOREVER)))
    ends = defaultdict[str, set[int]](set)
    for (airport, _), own in spells.items():
        holding = sorted([*own, *closed.get(airport, ())])
        ends[airport] |= {first_open(holding, end) for start, end in own if start < end}
    for airport, reopened in ends.items():
        for start, following in pairwise([*sorted(reopened - {FOREVER}), FOREVER]):
            if (end := min(start + minutes, following)) > span.start:
                yield airport, start, end


def first_open(closed: list[tuple[int, int]], minute: int) -> int:
    """The first minute from that one on that is in none of the intervals."""
    for start, end in sorted(closed):
        if start <= minute < end:
            minute = end
    return minute


def parking_limits(disruptions: list[Row], span: range, zones: Mapping[str, str]) -> list[ParkingLimit]:
    """Each time that a parking limit applies. Every aircraft has landed by the end of `span`."""
    found = []
    for row in disruptions:
        if row["kind"] == "parking_limit":
            # Aircraft stay where they end, so the first time after that counts too. Later ones are the same again.
            settled = max(span.stop, given(row["start"], span.stop))
            afterwards = islice(_intervals(row, range(settled, settled + 3 * DAY), zones), 1)
            is_daily = row["daily_start"] is not None
            times = dict.fromkeys([*_intervals(row, span, zones), *(afterwards if is_daily else ())])
            found += [
                ParkingLimit(row["target"], start, end, row["value"]) for _, start, end in times if end > span.start
            ]
    return found


def _intervals(row: Row, span: range, zones: Mapping[str, str]) -> Iterator[tuple[int, int, int]]:
    """Where periods are counted from, the start and the end of each time that the row applies."""
    end = given(row["end"], FOREVER)
    if row["daily_start"] is None:
        start = given(row["start"], span.start)
        yield start, start, end
        return
    zone = airport_zone(row["target"], zones) or UTC
    overnight = timedelta(days=row["daily_end"] <= row["daily_start"])
    date = datetime.fromtimestamp(span.start * 60, zone).date() - timedelta(days=1)
    while (opens := unix_minute(datetime.combine(date, row["daily_start"], zone))) < min(end, span.stop):
        closes = min(end, unix_minute(datetime.combine(date + overnight, row["daily_end"], zone)))
        start = max(opens, given(row["start"], opens))
        if max(start, span.start) < closes:
            yield opens, start, closes
        date += timedelta(days=1)
