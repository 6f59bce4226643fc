"""Flies a plan with turns drawn from real ones."""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from flightrec import Scenario
from flightrec.plan.rows import plan_rows
from flightrec.scenario.day import FOREVER, Day, Flight
from flightrec.turns.aircraft_types import fold_type

_FEWEST = 20  # turns in a group that is drawn from


class RealTurns:
    """Turns by carrier, type and airport, or by fewer of those where they are scarce."""

    def __init__(self, turns: pa.Table) -> None:
        groups = defaultdict[tuple[str | None, ...], list[int]](list)
        columns = (turns[name].to_pylist() for name in ("carrier", "type", "airport", "minutes"))
        for carrier, kind, airport, minutes in zip(*columns, strict=True):
            for key in _keys(carrier, kind, airport):
                groups[key].append(minutes)
        self._groups = {key: np.sort(found) for key, found in groups.items() if len(found) >= _FEWEST or not key}

    def draw(self, flight: Flight, kind: str, count: int) -> np.ndarray:
        """A flight has the same luck in every plan, so that plans differ by their merits alone."""
        keys = _keys(flight.name[:2], kind, flight.origin)
        real = next(self._groups[key] for key in keys if key in self._groups)
        luck = np.random.default_rng(zlib.crc32(flight.name.encode())).random(count)
        return real[(luck * len(real)).astype(int)]


def _keys(carrier: str | None, kind: str | None, airport: str) -> Sequence[tuple[str | None, ...]]:
    family = fold_type(kind).family
    return (carrier, family, airport), (carrier, family), (carrier,), ()


class Flown(NamedTuple):
    """By draw."""

    added_cost: np.ndarray
    slipped: np.ndarray  # flights that left more than `on_time` minutes after the plan said


def fly(scenario: Scenario, plan: pa.Table, real: RealTurns, draws: int) -> Flown:
    """Each flight keeps its tail, and leaves when the plan says or as soon after as it can. Nothing is replanned."""
    day = scenario._day
    landed = {
        tail: np.full(draws, plane.past[-1].landed if plane.past else -FOREVER) for tail, plane in day.aircraft.items()
    }
    flown = Flown(np.zeros(draws), np.zeros(draws))
    legs = [(row.departure or 0, row.flight, row.tail or "") for row in plan_rows(plan) if row.status == "flown"]
    for planned, name, tail in sorted(legs):
        flight = day.open[name]
        ready = landed[tail] + real.draw(flight, day.aircraft[tail].type, draws)
        left = _after_closures(day, flight, np.maximum(ready, planned))
        landed[tail] = left + flight.block
        flown.added_cost[:] += flight.delay_cost * (left - planned)
        flown.slipped[:] += left - planned > day.settings.on_time
    return flown


def _after_closures(day: Day, flight: Flight, ready: np.ndarray) -> np.ndarray:
    barred = [
        *day.closures.get(flight.origin, ()),
        *((start - flight.block, end - flight.block) for start, end in day.closures.get(flight.destination, ())),
    ]
    for start, end in sorted(barred):
        ready = np.where((start <= ready) & (ready < end), end, ready)
    return ready
