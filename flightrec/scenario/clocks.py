"""Times in words, on the scenario's clock. Times are Unix minutes."""

from datetime import UTC, datetime, tzinfo

from flightrec.scenario.day import FOREVER, Day


def clock_at(day: Day, airport: str | None) -> tzinfo:
    """UTC where clocks are local and there is no airport to go by."""
    if day.settings.timezone != "local":
        return next(iter(day.clocks.values()), UTC)
    return day.clocks.get(airport or "", UTC)


def on_clock(day: Day, airport: str | None, minute: int) -> datetime:
    return datetime.fromtimestamp(minute * 60, clock_at(day, airport))


def clock_text(day: Day, airport: str | None, minute: int) -> str:
    """The time on the scenario's clock, with the date unless it is the day on which recovery starts."""
    try:
        moment = on_clock(day, airport, minute)
    except (OverflowError, ValueError, OSError):
        return "no real date"
    if moment.date() == on_clock(day, airport, day.start).date():
        return f"{moment:%H:%M}"
    return f"{moment:%H:%M} on {moment:%Y-%m-%d}"


def until(day: Day, airport: str, end: int) -> str:
    return "until further notice" if end >= FOREVER else f"until {clock_text(day, airport, end)}"


def from_until(day: Day, airport: str, start: int, end: int) -> str:
    return f"from {clock_text(day, airport, start)} {'on' if end >= FOREVER else until(day, airport, end)}"
