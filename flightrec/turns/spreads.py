"""How far each open flight's turn may stray from the one that is planned with. Solver and checker both read it."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.day import Day
from flightrec.scenario.schema import TEXT, TIME
from flightrec.turns.shape import OUTCOMES

_DEPARTURES = pa.schema({"flight": TEXT, "airport": TEXT, "destination": TEXT, "type": TEXT, "time": TIME})


class Departure(NamedTuple):
    flight: str | None  # None for a ferry
    airport: str
    destination: str
    type: str  # the one that flies
    time: int


class Spreads(NamedTuple):
    row_of: dict[tuple[str, str], int]  # by flight and the type that flies it
    minutes: np.ndarray  # [row, equally likely outcome], ascending; negative where the turn is shorter


_known = WeakKeyDictionary[Day, Spreads]()


def turn_spreads(day: Day, *, afresh: bool = False) -> Spreads:
    """Each is predicted for the flight's scheduled departure, or the start of recovery if that is later."""
    if afresh or day not in _known:
        departures = [
            Departure(flight.name, flight.origin, flight.destination, kind, max(flight.departure, day.start))
            for flight in day.open.values()
            for kind in day.fliers[flight.type]
        ]
        row_of = {(each.flight or "", each.type): row for row, each in enumerate(departures)}
        _known[day] = Spreads(row_of, spreads_of(day, departures))
    return _known[day]


def spreads_of(day: Day, departures: Sequence[Departure]) -> np.ndarray:
    from flightrec.turns.predict import predict_spreads

    return predict_spreads(day, departure_table(departures)) if departures else np.empty((0, OUTCOMES), np.int32)


def departure_table(departures: Sequence[Departure]) -> pa.Table:
    return table_of_rows(departures, _DEPARTURES)
