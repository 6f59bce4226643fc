"""Closures, curfews and limits, spelt out as intervals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from itertools import islice

from flightrec.geography.airports import airport_zone
from flightrec.scenario.day import FOREVER, ParkingLimit, Slot, unix_minute
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.resolve_rows import Row, given
from flightrec.scenario.schema import LIMIT_KINDS

_HOUR = 60


def closures(disruptions: list[Row], span: range, zones: Mapping[str, str]) -> dict[str, list[tuple[int, int]]]:
    closed = defaultdict[str, list[tuple[int, int]]](list)
    for row in disruptions:
        if row["kind"] in ("closure", "curfew"):
            closed[row["target"]] += [(start, end) for _, start, end in _intervals(row, span, zones)]
    return dict(closed)


def slots(disruptions: list[Row], span: range, zones: Mapping[str, str]) -> list[Slot]:
    """Every period of every limit that an open flight could use; `span` runs to the last possible landing."""
    found = []
    for row in disruptions:
        if row["kind"] in LIMIT_KINDS:
            period = given(row["period"], _HOUR)
            for anchor, start, end in _intervals(row, span, zones):
                first = anchor + max(0, max(start, span.start) - anchor) // period * period
                found += [
                    Slot(row["kind"], row["target"], max(opens, start), min(opens + period, end), row["value"])
                    for opens in range(first, min(end, span.stop), period)
                ]
    return found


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
