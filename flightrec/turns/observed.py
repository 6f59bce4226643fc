"""A history's own turns, to draw from in place of a model's."""

from functools import cache

import numpy as np
import pyarrow as pa

from flightrec.formats.local_clocks import distinct
from flightrec.geography.airports import airport_code
from flightrec.scenario.errors import Fault, InputError
from flightrec.turns.aircraft_types import fold_type
from flightrec.turns.chaining import PROTOCOLS, chain_turns, select_turns
from flightrec.turns.history import History

_FEWEST = 20  # turns in a group that is drawn from
# What a group has in common with the departure, the closest first.
_LIKENESSES = (
    ("carrier", "family", "airport"),
    ("carrier", "family"),
    ("carrier", "airport"),
    ("carrier",),
    ("family", "airport"),
    ("family",),
    ("airport",),
)


def _folded(carrier: str | None, kind: str | None, airport: str | None) -> dict[str, str | None]:
    return {
        "carrier": carrier and carrier.upper(),
        "family": fold_type(kind).family,
        "airport": airport and airport_code(airport),
    }


class ObservedTurns:
    """The pressed ones, since the others include waiting for the timetable."""

    def __init__(self, history: History) -> None:
        dropped = dict(history.dropped)
        turns = select_turns(chain_turns(history.legs, dropped), PROTOCOLS["pressed"], dropped)
        if turns.num_rows < _FEWEST:
            losses = "".join(f"; {count:,} {why}" for why, count in sorted(dropped.items(), key=lambda d: -d[1])[:4])
            problem = f"Too little history: {history.rows:,} legs give {turns.num_rows} turns ({_FEWEST} needed)"
            raise InputError(Fault(problem + losses, fix="Add more days"))
        self.minutes = turns["minutes"].to_numpy()
        columns = {"carrier": "carrier", "family": "type", "airport": "airport"}
        self._traits = {}
        for trait, column in columns.items():
            values, rows = distinct(turns[column])
            self._traits[trait] = [_folded(value, value, value)[trait] for value in values], rows
        self._group = cache(self._group_of)

    def like(self, departures: pa.Table) -> list[np.ndarray]:
        """For each row, with its `carrier`, `type` and `airport`: the minutes of the closest group, ascending."""
        described = zip(*(departures[name].to_pylist() for name in ("carrier", "type", "airport")), strict=True)
        return [self._closest(_folded(*row)) for row in described]

    def _closest(self, traits: dict[str, str | None]) -> np.ndarray:
        keys = (tuple((name, traits[name]) for name in likeness) for likeness in _LIKENESSES)
        groups = (self._group(key) for key in keys if all(value for _, value in key))
        return next((group for group in groups if len(group) >= _FEWEST), self._group(()))

    def _group_of(self, key: tuple[tuple[str, str | None], ...]) -> np.ndarray:
        is_in = np.ones(len(self.minutes), bool)
        for trait, wanted in key:
            values, rows = self._traits[trait]
            is_in &= np.array([value == wanted for value in values])[rows]
        return np.sort(self.minutes[is_in])

    @property
    def carriers(self) -> set[str]:
        return set(filter(None, self._traits["carrier"][0]))
