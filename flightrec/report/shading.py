"""The intervals that the chart shades: closures and limits by airport, outages and maintenance by tail."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flightrec.plan.causes.obstacles import slot_users
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg
from flightrec.plan.parking import parked, stays_by_airport
from flightrec.plan.route import missed_maintenance
from flightrec.plan.rows import count
from flightrec.report.clocks import dated_time
from flightrec.scenario.day import FOREVER, Aircraft, Day, Maintenance, Slot


class Shade(NamedTuple):
    look: str
    airport: str  # on whose clock its times are told
    start: int
    end: int
    label: str
    title: str


def interval_text(day: Day, shade: Shade) -> str:
    start, end = (
        dated_time(day, shade.airport, minute) if abs(minute) < FOREVER else None for minute in (shade.start, shade.end)
    )
    return f"{start} – {end}" if start and end else f"from {start}" if start else f"until {end}"


def airport_shades(day: Day, decisions: Decisions) -> list[Shade]:
    """Closures before limits, and busier airports first: the chart has room for only a few at a time."""
    shades = [
        Shade("closure", airport, start, end, f"{airport} closed", f"{airport} is closed")
        for airport, closures in day.closures.items()
        for start, end in closures
    ]
    for slot, period in _tight_limits(day, decisions):
        label = f"{slot.airport} ≤ {count(slot.limit, slot.kind.removesuffix('_limit'))}"
        shades.append(Shade("limit", slot.airport, slot.start, slot.end, label, f"{label} in {period} minutes"))
    shades += _full_aprons(day, decisions)
    departures = Counter(flight.origin for flight in day.open.values())
    return sorted(shades, key=lambda shade: (shade.look, -departures[shade.airport], shade.airport, shade.start))


def _tight_limits(day: Day, decisions: Decisions) -> Iterator[tuple[Slot, int]]:
    """Adjoining periods of one limit as one slot, with their length. Limits that are never reached are left out."""
    users = slot_users(day, decisions)
    runs: list[list[Slot]] = []
    full_steps = {(s.kind, s.airport) for s in users if s.is_step and len(users[s]) >= s.limit}
    periods = (slot for slot in users if not slot.is_step)
    for slot in sorted(periods, key=lambda slot: (slot.kind, slot.airport, slot.limit, slot.start)):
        if runs and slot._replace(start=runs[-1][-1].start, end=slot.start) == runs[-1][-1]:
            runs[-1].append(slot)
        else:
            runs.append([slot])
    for run in runs:
        if (run[0].kind, run[0].airport) in full_steps or any(len(users[slot]) >= slot.limit for slot in run):
            yield run[0]._replace(end=run[-1].end), max(slot.end - slot.start for slot in run)


def _full_aprons(day: Day, decisions: Decisions) -> Iterator[Shade]:
    """Parking limits that are reached."""
    stays = stays_by_airport(day, decisions.routes)
    for limit in day.parking_limits:
        airport = limit.airport
        counts = (len(standing) for _, _, standing in parked(day, limit, stays[airport]))
        if max(counts, default=0) >= limit.limit:
            title = f"{airport} has {count(limit.limit, 'stand')}"
            yield Shade("limit", airport, limit.start, limit.end, f"{airport} ≤ {limit.limit} parked", title)


def tail_shades(aircraft: Aircraft, route: Sequence[Leg]) -> Iterator[Shade]:
    tail = aircraft.tail
    airport = aircraft.airport
    for start, end in aircraft.outages:
        yield Shade("outage", airport, start, end, "Out of service", f"{tail} is out of service")
    for start, end in ((-FOREVER, aircraft.available_from), (aircraft.available_until, FOREVER)):
        if start < end:
            yield Shade("outage", airport, start, end, "Not available", f"{tail} is not available")
    missed = missed_maintenance(aircraft, route) if aircraft.maintenance else []
    for due in aircraft.maintenance:
        look, label = (
            ("maintenance missed", "⚠ Missed maintenance") if due in missed else ("maintenance", "Maintenance")
        )
        length = f", {due.minutes} minutes within the window" if due.minutes < due.end - due.start else ""
        label = f"{label} at {due.airport}"
        yield Shade(look, due.airport, due.start, due.end, label, f"{tail}: {label}{length}{_flying_allowed(due)}")


def _flying_allowed(due: Maintenance) -> str:
    limits = {"flight minute": due.flight_minutes, "cycle": due.cycles}
    allowed = " and ".join(count(most, unit) for unit, most in limits.items() if most < FOREVER)
    return f", after at most {allowed}" if allowed else ""
