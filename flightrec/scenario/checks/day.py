"""Faults that depend on the recovery window: its size, and what is open in it."""

from collections.abc import Iterator, Mapping

from flightrec.scenario import limits
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import Day, unix_minute
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.schema import LIMIT_KINDS
from flightrec.scenario.settings import Settings


def window_faults(tables: Mapping[str, Clean], settings: Settings, settings_file: str | None) -> Iterator[Fault]:
    """Checked before the day is built, since building it spells out every period of every limit."""
    flights = tables["flights"]
    disruptions = tables["disruptions"]
    departures = flights["departure"]
    start = unix_minute(settings.start) if settings.start else min(departures)
    end = unix_minute(settings.end) if settings.end else max(start, *departures) + settings.max_delay + 1
    if end <= start:
        yield Fault(f"end = {spell(end)} is not after the start of recovery, {spell(start)}", settings_file)
    elif end - start > limits.LONGEST_WINDOW_DAYS * DAY:
        problem = (
            f"recovery from {spell(start)} to {spell(end)} is over the limit of {limits.LONGEST_WINDOW_DAYS:,} days"
        )
        yield Fault(problem, flights.file, fix="Check the dates, or set `start` and `end`")
    last_landing = end + max(
        arrival - departure for departure, arrival in zip(departures, flights["arrival"], strict=True)
    )
    if "parking_limit" in disruptions["kind"]:  # spelt out until past flights have landed too
        last_landing = max([last_landing, *filter(None, flights["actual_arrival"])])
    periods = 0
    columns = (
        disruptions[column] for column in ("kind", "start", "end", "value", "period", "daily_start", "daily_end")
    )
    for index, (kind, opens, closes, value, period, daily_start, daily_end) in enumerate(zip(*columns, strict=True)):
        if kind == "maintenance" and opens is None and closes is not None and closes - start < (value or 1):
            yield disruptions.fault(index, "start", f"is blank, which leaves too little time after {spell(start)}")
        minutes = max(0, min(closes or last_landing, last_landing) - max(opens or start, start))
        if daily_start is not None:
            periods += (min(closes or last_landing, last_landing) - start) // DAY
            minutes = minutes * ((daily_end - daily_start) % DAY or DAY) // DAY
        if kind in LIMIT_KINDS:
            periods += minutes // (period or 60)
            periods += min(minutes, minutes * value // (period or 60)) if settings.even_spread else 0
        if periods > limits.MOST_PERIODS:
            problem = f"brings the periods of limits and curfews over the limit of {limits.MOST_PERIODS:,}"
            yield disruptions.fault(index, "period", problem, period, "Give it an `end`, or shorten the recovery")
            return


def day_faults(tables: Mapping[str, Clean], day: Day) -> Iterator[Fault]:
    flights = tables["flights"]
    locks = tables["locks"]
    minutes = sum(flight.max_delay for flight in day.open.values())
    if minutes > limits.MOST_FLIGHT_MINUTES:
        problem = (
            f"max_delay adds up to {minutes:,} over the open flights, and the limit is {limits.MOST_FLIGHT_MINUTES:,}"
        )
        yield Fault(problem, flights.file, fix="Lower `max_delay`, or shorten the recovery with `start` and `end`")
    for tail, plane in day.aircraft.items():
        if not plane.airport:
            problem = "has flown nothing yet, so where it stands is not known"
            fix = "Give its airport in `aircraft`"
            yield flights.fault(flights["actual_tail"].index(tail), "actual_tail", problem, tail, fix)
    if day.passengers:
        from flightrec.scenario.checks.trips import trip_faults

        yield from trip_faults(tables, day, day.passengers)
    if day.crews:
        from flightrec.scenario.checks.crew_tables import waiting_faults

        yield from waiting_faults(tables["crews"], day)
    past = set(day.past) if len(locks) else set()
    for index, (name, tail, departure) in enumerate(
        zip(locks["flight"], locks["tail"], locks["departure"], strict=True)
    ):
        flight = day.flights[name]
        if flight in past:
            if tail not in (None, flight.flown_by) or departure not in (None, flight.left):
                problem = f"has already left, at {spell(flight.left)} on {flight.flown_by or 'no known tail'}"
                yield locks.fault(index, "flight", problem, name, "Remove the lock")
        elif name not in day.open:
            problem = (
                "is scheduled after the end of recovery" if flight.departure >= day.end else "is already cancelled"
            )
            yield locks.fault(index, "flight", problem, name, "Remove the lock")
