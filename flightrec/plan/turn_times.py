"""The turn that a leg needs, by the checker's own matching of a turns table."""

from functools import cached_property
from itertools import product

import pyarrow as pa

from flightrec.scenario.arrays import list_values
from flightrec.scenario.clocks import on_clock
from flightrec.scenario.day import Day, Flight

_KEY = ("flight", "airport", "type", "hour")


def own_turn(flight: Flight | None) -> int | None:
    """The turn that a through flight states for itself. A ferry has no `flight`."""
    return flight.through_turn if flight and flight.through_from else None


class TurnTimes:
    def __init__(self, day: Day, table: pa.Table) -> None:
        self._day = day
        self._table = table

    @cached_property
    def _minutes(self) -> dict[tuple[object, ...], int]:
        keys = zip(*(list_values(self._table[name]) for name in _KEY), strict=True)
        return dict(zip(keys, list_values(self._table["minutes"]), strict=True))

    def usual(self, flight: str | None, airport: str, aircraft_type: str, departure: int) -> int | None:
        """The best matching row's minutes, if any row matches. A ferry has no `flight`."""
        hour = on_clock(self._day, airport, departure).hour
        minutes = self._minutes
        for key in product((flight, None), (airport, None), (aircraft_type, None), (hour, None)):
            if key in minutes:
                return minutes[key]
        return None

    def needed(self, previous: Flight | None, flight: Flight, aircraft_type: str, departure: int) -> int | None:
        """The turn before `flight`. `previous` is the flight that the aircraft came in on, or None for a ferry."""
        if previous is not None and flight.through_from is previous and flight.through_turn is not None:
            turn: int | None = flight.through_turn
        else:
            turn = self.usual(flight.name, flight.origin, aircraft_type, departure)
        cap = self.cap(previous, flight)
        return turn if turn is None or cap is None else min(turn, cap)

    def cap(self, previous: Flight | None, flight: Flight) -> int | None:
        """The planned ground time, where that is enough whatever the table says."""
        if previous is None:
            return None
        trusted = flight.planned_previous is previous and self._day.settings.trust_schedule
        if trusted or (flight.through_from is previous and flight.through_turn is None):
            return max(0, flight.departure - previous.departure - previous.block)
        return None
