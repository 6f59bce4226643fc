"""The turns of a scenario's departures, from the model that its settings name."""

import logging
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flightrec.formats.local_clocks import distinct, minutes_of
from flightrec.scenario.arrays import make_array
from flightrec.scenario.day import Day
from flightrec.scenario.schema import NUMBER, TEXT
from flightrec.turns.aircraft_types import fold_type
from flightrec.turns.features import Encoded, Features
from flightrec.turns.model import TurnModel
from flightrec.turns.predictor import CONFIDENCES
from flightrec.turns.tables import zones_of
from flightrec.turns.weather import fold_condition, measurement_names

_log = logging.getLogger(__name__)
_MOSTLY = 0.8
_ROWS_AT_A_TIME = 200_000  # a few tenths of a second


class Prediction(NamedTuple):
    minutes: NDArray[np.int32]
    fallbacks: dict[str, int]  # how many different "airports" and "types" the model never saw


def predict_turns(day: Day, departures: pa.Table, check_clock: Callable[[], None] = lambda: None) -> Prediction:
    """`departures` has flight (null for a ferry), airport, destination, type (the one that flies) and time."""
    model = _model_of(day)
    _note_unused_weather(day.circumstances.weather, model._predictor.features)
    encoded = _encode(day, model, departures)
    fallbacks = {}
    for kind, rows in encoded.unseen.items():
        column = departures["airport" if kind == "airports" else "type"]
        fallbacks[kind] = len(np.unique(distinct(column)[1][rows])) if rows.any() else 0
    minutes = np.empty(len(departures), np.int32)
    for first in range(0, len(minutes), _ROWS_AT_A_TIME):
        if first:  # nothing can fly without turns, so a day of ordinary size gets them however late it is
            check_clock()
        span = slice(first, first + _ROWS_AT_A_TIME)
        some = Encoded(encoded.matrix[span], {kind: rows[span] for kind, rows in encoded.unseen.items()})
        minutes[span] = model._minutes(some, day.settings.confidence)
    return Prediction(minutes, fallbacks)


def predict_spreads(day: Day, departures: pa.Table) -> NDArray[np.int32]:
    """By [departure, outcome]: how much longer each equally likely turn is than the one that the day plans with."""
    model = _model_of(day)
    quantiles, outcomes = model._distributions(_encode(day, model, departures))
    return outcomes - quantiles[:, [CONFIDENCES.index(day.settings.confidence)]]


def _model_of(day: Day) -> TurnModel:
    """A fixed turn takes its spread from the bundled one."""
    turn = day.settings.turn
    return TurnModel.load(None if turn == "predicted" or isinstance(turn, int) else turn)


def _encode(day: Day, model: TurnModel, departures: pa.Table) -> Encoded:
    flights, weather, airports = day.circumstances
    features = model._predictor.features
    described = with_carrier_and_block(flights, departures, set(features.vocabulary["carrier"]))
    return features.encode(described, weather, zones_of(airports))


def with_carrier_and_block(flights: pa.Table, departures: pa.Table, learnt: Collection[str]) -> pa.Table:
    names = flights["flight"].to_pylist()
    carriers = _carriers(flights, names, learnt)
    blocks = (minutes_of(flights["arrival"]) - minutes_of(flights["departure"])).tolist()
    row_of = {name: row for row, name in enumerate(names)}

    asked = departures["flight"].combine_chunks().dictionary_encode(null_encoding="encode")
    rows = [row_of.get(name) for name in asked.dictionary.to_pylist()]
    ferry_carrier = carriers[0] if len(set(carriers)) == 1 else None
    carrier = make_array([ferry_carrier if row is None else carriers[row] for row in rows], TEXT)
    # A ferry has no block time of its own in a table of turns, so it takes a typical one.
    typical = float(np.median(blocks)) if blocks else None
    block = make_array([typical if row is None else blocks[row] for row in rows], NUMBER)
    types = departures["type"].combine_chunks().dictionary_encode(null_encoding="encode")
    by_type = make_array([fold_type(kind).carrier for kind in types.dictionary.to_pylist()], TEXT)  # as in UA-A320
    described = departures.append_column("block", block.take(asked.indices))
    return described.append_column("carrier", pc.coalesce(carrier.take(asked.indices), by_type.take(types.indices)))


def _carriers(flights: pa.Table, names: Sequence[str], learnt: Collection[str]) -> list[str | None]:
    """From the `carrier` column, or else from names like UA635."""
    named = [name[:2] if name[:2] in learnt and name[2:4].strip()[:1].isdigit() else None for name in names]
    # Among flights F100 to F999, F900 is not Frontier's.
    if named.count(None) > (1 - _MOSTLY) * len(named):
        named = [None] * len(names)
    return [given or by_name for given, by_name in zip(flights["carrier"].to_pylist(), named, strict=True)]


def _note_unused_weather(weather: pa.Table, features: Features) -> None:
    if not weather.num_rows:
        return
    learnt = features.vocabulary["condition"]
    unused = [text for text in distinct(weather["condition"])[0] if text and fold_condition(text) not in learnt]
    unused += [name for name in measurement_names(weather) if name not in features.measurements]
    if unused:
        known = ", ".join([*learnt, *features.measurements]) or "none"
        _log.warning("The turn model ignores the weather's %s. It has learnt: %s.", ", ".join(map(repr, unused)), known)
