"""The scenario's clock, in words and in the form that the page's script reads."""

from bisect import bisect_left
from collections import Counter
from datetime import UTC, datetime, timedelta, tzinfo

from flightrec.scenario.clocks import on_clock
from flightrec.scenario.day import Day

_DAY = 1440


def busiest_airport(day: Day) -> str:
    departures = Counter(flight.origin for flight in day.open.values() or day.flights.values())
    return max(departures, key=departures.__getitem__, default="")


def main_zone(day: Day) -> tzinfo:
    """The zone of the busiest airport. Where each airport has its own clock, the chart's axis can only follow one."""
    return day.clocks.get(busiest_airport(day), UTC)


def zone_name(zone: tzinfo, minute: int) -> str:
    return datetime.fromtimestamp(minute * 60, zone).tzname() or str(zone)


def date_and_time(day: Day, airport: str, minute: int) -> tuple[str, str]:
    moment = on_clock(day, airport, minute)
    return f"{moment.day} {moment:%b}", f"{moment:%H:%M}"


def dated_time(day: Day, airport: str, minute: int) -> str:
    """Such as `14 Apr 15:35`, on the airport's clock."""
    return " ".join(date_and_time(day, airport, minute))


def window_text(day: Day) -> str:
    zone = main_zone(day)
    start, end = (datetime.fromtimestamp(minute * 60, zone) for minute in (day.start, day.end))
    window = f"{start.day} {start:%b %Y %H:%M} to {end.day} {end:%b %Y %H:%M}, {zone}"
    return window if len(set(day.clocks.values())) <= 1 else f"{window} · flight times are local"


def offset_changes(zone: tzinfo, start: int, end: int) -> list[tuple[int, int]]:
    """The zone's offset in minutes at `start`, and each later one with the minute at which it begins."""

    def offset(minute: int) -> int:
        return (datetime.fromtimestamp(minute * 60, zone).utcoffset() or timedelta()) // timedelta(minutes=1)

    changes = [(start, offset(start))]
    for morning in range(start, end, _DAY):
        if offset(morning + _DAY) != changes[-1][1]:
            change = morning + bisect_left(
                range(morning, morning + _DAY), True, key=lambda minute: offset(minute) != changes[-1][1]
            )
            changes.append((change, offset(change)))
    return changes
