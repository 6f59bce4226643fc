"""Airports' hourly capacities, as departure and arrival limits."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import TypeVar

from flightrec.formats.datasets.roadef.records import DAY, Band, Cut, Instance, Row, midnight

_HOUR = timedelta(hours=1)
Limit = TypeVar("Limit", Band, Cut)


def airport_limits(instance: Instance) -> Iterator[Row]:
    config = instance.config
    daily = {airport: _by_clock_hour(bands, timedelta(), 24) for airport, bands in instance.bands.items()}
    first_day = midnight(config.start)
    hours = (midnight(config.end) + DAY - first_day) // _HOUR
    cuts = {
        airport: _by_clock_hour([cut for cut in instance.cuts if cut.airport == airport], first_day, hours)
        for airport in dict.fromkeys(cut.airport for cut in instance.cuts)
    }
    for kind, field in (("departure_limit", "departures"), ("arrival_limit", "arrivals")):
        for airport in daily | cuts:
            rule = {"kind": kind, "target": airport}
            own_cuts = cuts.get(airport, [])
            for cut in own_cuts:
                yield rule | {"start": cut.start, "end": cut.end, "value": getattr(cut, field)}
            for band in daily.get(airport, []):
                limit = {"value": getattr(band, field), "daily_start": band.start, "daily_end": band.end % DAY}
                raised = [cut for cut in own_cuts if getattr(cut, field) > getattr(band, field) and _overlap(cut, band)]
                for start, end in _outside(raised):
                    if end is None or end > config.start:
                        yield rule | limit | {"start": start, "end": end}


def _by_clock_hour(limits: Sequence[Limit], first: datetime | timedelta, hours: int) -> list[Limit]:
    """Whole hours, with no overlap. An hour is under the last limit listed that holds at its first minute."""

    def in_force(hour: int) -> Limit | None:
        moment = first + hour * _HOUR
        return next((limit for limit in reversed(limits) if limit.start <= moment < limit.end), None)  # type: ignore[operator]

    runs = ((limit, list(run)) for limit, run in groupby(range(hours), in_force) if limit)
    return [limit._replace(start=first + run[0] * _HOUR, end=first + (run[-1] + 1) * _HOUR) for limit, run in runs]  # type: ignore[arg-type]


def _overlap(cut: Cut, band: Band) -> bool:
    first_day = midnight(cut.start)
    return any(day + band.start < cut.end and cut.start < day + band.end for day in (first_day, first_day + DAY))


def _outside(cuts: list[Cut]) -> Iterator[tuple[datetime | None, datetime | None]]:
    """The stretches of time between `cuts`. A daily limit is lifted where a cut allows more than it does."""
    start = None
    for cut in cuts:
        if start is None or start < cut.start:
            yield start, cut.start
        start = cut.end
    yield start, None
