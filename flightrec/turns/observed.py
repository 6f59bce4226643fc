"""A history's own turns, to draw from in place of a model's."""

from collections import Counter
from collections.abc import Callable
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
    ("carrier", "type", "airport"),
    ("carrier", "type"),
    ("carrier", "airport"),
    ("carrier",),
    ("type", "airport"),
    ("type",),
    ("airport",),
)
# By column: what is compared of its value.
_FOLDS: dict[str, Callable[[str | None], str | None]] = {
    "carrier": lambda carrier: carrier and carrier.upper(),
    "type": lambda kind: fold_type(kind).family,
    "airport": lambda airport: airport and airport_code(airport),
}


class ObservedTurns:
    """The pressed ones, since the others include waiting for the timetable."""

    def __init__(self, history: History) -> None:
        dropped = dict(history.dropped)
        turns = select_turns(chain_turns(history.legs, dropped), PROTOCOLS["pressed"], dropped)
        if turns.num_rows < _FEWEST:
            losses = "".join(f"; {count:,} {why}" for why, count in Counter(dropped).most_common(4))
            problem = f"Too little history: {history.rows:,} legs give {turns.num_rows} turns ({_FEWEST} needed)"
            raise InputError(Fault(problem + losses, fix="Add more days"))
        self._minutes = turns["minutes"].to_numpy()
        self._traits = {}
        for trait, fold in _FOLDS.items():
            values, rows = distinct(turns[trait])
            self._traits[trait] = list(map(fold, values)), rows
        self._group = cache(self._group_of)

    def like(self, departures: pa.Table) -> list[np.ndarray]:
        """For each row, with its `carrier`, `type` and `airport`: the minutes of the closest group, ascending."""
        rows = departures.select(list(_FOLDS)).to_pylist()
        return [self._closest({trait: fold(row[trait]) for trait, fold in _FOLDS.items()}) for row in rows]

    def _closest(self, traits: dict[str, str | None]) -> np.ndarray:
        keys = (tuple((name, traits[name]) for name in likeness) for likeness in _LIKENESSES)
        groups = (self._group(key) for key in keys if all(value for _, value in key))
        return next((group for group in groups if len(group) >= _FEWEST), self._group(()))

    def _group_of(self, key: tuple[tuple[str, str | None], ...]) -> np.ndarray:
        is_in = np.ones(len(self._minutes), bool)
        for trait, wanted in key:
            values, rows = self._traits[trait]
            is_in &= np.array([value == wanted for value in values])[rows]
        return np.sort(self._minutes[is_in])

    @property
    def carriers(self) -> set[str]:
        return set(filter(None, self._traits["carrier"][0]))
