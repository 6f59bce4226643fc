"""What the model knows about a departure, as a matrix with its columns in a stored order."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flightrec.formats.local_clocks import DAY, LocalClocks, distinct, floats_of, minutes_of
from flightrec.geography.airports import airport_code, airport_zone
from flightrec.turns.aircraft_types import fold_type
from flightrec.turns.weather import fold_condition, measurement_names, weather_at

UNKNOWN = 0  # every category's code for a value that is blank or was not learnt
CATEGORIES = ("airport", "destination", "carrier", "variant", "family", "body", "month", "weekday", "condition")
NUMBERS = ("hour", "block")
_FEWEST_TURNS = 20  # for a value to be learnt
_FEWEST_DATES = 14  # for a month to be learnt


class Labels(NamedTuple):
    """A categorical column: some values, and each row's place among them."""

    values: Sequence[str | None]
    rows: NDArray[np.integer]

    def map(self, change: Callable[[str], str | None]) -> "Labels":
        return Labels([None if value is None else change(value) for value in self.values], self.rows)


class Encoded(NamedTuple):
    matrix: NDArray[np.float64]
    unseen: dict[str, NDArray[np.bool_]]  # the rows whose "airports" and "types" were not learnt


@dataclass(frozen=True)
class Features:
    vocabulary: Mapping[str, Sequence[str]]  # by category; a value's code is its place here, from 1
    measurements: Sequence[str]
    zones: Mapping[str, str]  # of the history's airports, so that their hours mean the same in training and in use

    @property
    def names(self) -> tuple[str, ...]:
        return (*CATEGORIES, *NUMBERS, *self.measurements)

    @property
    def sizes(self) -> list[int | None]:
        return [len(self.vocabulary[name]) + 1 for name in CATEGORIES] + [None] * (len(self.names) - len(CATEGORIES))

    @classmethod
    def learn(cls, turns: pa.Table, weather: pa.Table, zones: Mapping[str, str]) -> "Features":
        blank = cls(dict.fromkeys(CATEGORIES, ()), measurement_names(weather), {})
        labels, numbers = blank._describe(turns, weather, zones)
        found = {name: airport_zone(name, zones) for name in distinct(turns["airport"])[0] if name}
        vocabulary = {name: _common(labels[name]) for name in CATEGORIES}
        # The few departures after the history's last midnight say nothing about the month that follows.
        dates_of_month = Counter(labels["month"].values)
        vocabulary["month"] = [month for month in vocabulary["month"] if dates_of_month[month] >= _FEWEST_DATES]
        return cls(
            vocabulary,
            [name for name in blank.measurements if name in numbers and not np.isnan(numbers[name]).all()],
            {name: str(zone) for name, zone in sorted(found.items()) if zone},
        )

    def encode(self, departures: pa.Table, weather: pa.Table, zones: Mapping[str, str]) -> Encoded:
        """`departures` has airport, destination, carrier, type, time and block."""
        labels, numbers = self._describe(departures, weather, zones)
        matrix = np.empty((departures.num_rows, len(self.names)), order="F")
        for column, name in enumerate(CATEGORIES):
            codes = {value: code for code, value in enumerate(self.vocabulary[name], 1)}
            values, rows = labels[name]
            matrix[:, column] = np.array([codes.get(value or "", UNKNOWN) for value in values], float)[rows]
        for column, name in enumerate((*NUMBERS, *self.measurements), len(CATEGORIES)):
            matrix[:, column] = numbers.get(name, np.nan)
        unknown = {name: matrix[:, CATEGORIES.index(name)] == UNKNOWN for name in ("airport", "family", "carrier")}
        families, rows = labels["family"]
        names_a_type = np.array([family is not None for family in families], bool)[rows]
        # With no type named, a known carrier tells the fleet. A model that learnt no types treats all alike.
        types = unknown["family"] & (names_a_type | unknown["carrier"]) & bool(self.vocabulary["family"])
        return Encoded(matrix, {"airports": unknown["airport"], "types": types})

    def _describe(
        self, departures: pa.Table, weather: pa.Table, zones: Mapping[str, str]
    ) -> tuple[dict[str, Labels], dict[str, NDArray[np.float64]]]:
        utc = minutes_of(departures["time"])
        wall = LocalClocks(departures["airport"], {**self.zones, **zones}).to_wall(utc)
        days, clock = np.divmod(np.where(np.isnan(wall), utc, wall).astype(np.int64), DAY)
        days, day_of_row = np.unique(days, return_inverse=True)
        dates = days.astype("datetime64[D]").tolist()
        airports, destinations, carriers, types = (
            Labels(*distinct(departures[name])) for name in ("airport", "destination", "carrier", "type")
        )
        labels = {
            "airport": airports.map(airport_code),
            "destination": destinations.map(airport_code),
            "carrier": carriers.map(str.upper),
            "variant": types.map(lambda spelling: fold_type(spelling).variant),
            "family": types.map(lambda spelling: fold_type(spelling).family),
            "body": types.map(lambda spelling: fold_type(spelling).body),
            "month": Labels([str(date.month) for date in dates], day_of_row),
            "weekday": Labels([str(date.isoweekday()) for date in dates], day_of_row),
            "condition": Labels([None], np.zeros(len(utc), np.int32)),
        }
        numbers = {"hour": (clock // 60).astype(float), "block": floats_of(departures["block"])}
        if weather.num_rows:
            met = weather_at(weather, departures["airport"], departures["time"])
            labels["condition"] = Labels(*distinct(met["condition"])).map(fold_condition)
            numbers |= {name: floats_of(met[name]) for name in self.measurements if name in met.column_names}
        return labels, numbers


def _common(labels: Labels) -> list[str]:
    counts = Counter[str]()
    for value, count in zip(labels.values, np.bincount(labels.rows).tolist(), strict=True):
        if value:
            counts[value] += count
    return sorted(value for value, count in counts.items() if count >= _FEWEST_TURNS)
