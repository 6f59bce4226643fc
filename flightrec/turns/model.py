"""A trained turn model, as callers see it."""

from datetime import date
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flightrec.formats.side_tables import read_weather
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.settings import Settings
from flightrec.turns.features import Encoded
from flightrec.turns.model_file import damaged, read_model, write_model
from flightrec.turns.predictor import CONFIDENCES, Predictor
from flightrec.turns.record import Record
from flightrec.turns.shape import OUTCOMES
from flightrec.turns.tables import clock_name, read_departures

BUNDLED = Path(__file__).with_name("us-bts-2008.model")
_NO_SHAPE = "It has three quantiles, and the rest of each turn's distribution is assumed. Train it again to learn that."


class TurnModel:
    """Predicts the minutes that an aircraft needs on the ground. It comes from `flightrec.train` or `load`."""

    def __init__(self, _predictor: Predictor, _record: Record, _path: Path | None = None) -> None:
        self._predictor = _predictor
        self._record = _record
        self._path = _path

    @staticmethod
    def load(path: str | PathLike[str] | None = None) -> "TurnModel":
        """Open a model file.

        Args:
            path: A file from `save` or `flightrec train`. None is the bundled model.

        Returns:
            The model.

        Raises:
            InputError: The file is missing, cannot be read, is no turn model or is damaged, or has a newer format.
        """
        file = BUNDLED if path is None else Path(path)
        try:
            status = file.stat()
        except (OSError, ValueError):
            raise InputError(Fault("does not exist", str(file), fix="`flightrec train` writes a turn model")) from None
        return _load(file, (status.st_ino, status.st_mtime_ns, status.st_size))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model file, which a scenario's `turn` setting can name.

        Args:
            path: The file to write or replace.

        Raises:
            InputError: The file cannot be written.
        """
        write_model(Path(path), self._predictor, self._record)

    def predict(
        self, flights: Any, *, confidence: int = Settings.confidence, weather: Any = None, timezone: str = "UTC"
    ) -> pa.Array:
        """Predict the turn before each of some flights.

        Args:
            flights: A table or a file with `origin` and `departure`. `destination`, `arrival`, `type` and `carrier` are
                used where they are given.
            confidence: 50, 80 or 90: the turn is to be met that percentage of the time.
            weather: A table or a file, as in a scenario. None leaves the weather unknown.
            timezone: The clock of times with no offset: "UTC", a zone's name, or "local" for each airport's own.

        Returns:
            Whole minutes for each row of `flights`, in their order.

        Raises:
            InputError: `confidence` or `timezone` is none of those, a table is at fault, or the model's trees are
                damaged.
        """
        if confidence not in CONFIDENCES:
            raise InputError(Fault("is not 50, 80 or 90", "confidence", value=confidence))
        return pa.array(self._minutes(self._encode(flights, weather, timezone), confidence))

    def distribution(self, flights: Any, *, weather: Any = None, timezone: str = "UTC") -> pa.Array:
        """Predict how long the turn before each of some flights may take.

        Args:
            flights: A table or a file, as for `predict`.
            weather: A table or a file, as in a scenario. None leaves the weather unknown.
            timezone: The clock of times with no offset.

        Returns:
            For each row of `flights`, a list of 100 equally likely turns in whole minutes, the shortest first.

        Raises:
            InputError: `timezone` is unknown, a table is at fault, or the model's trees are damaged.
        """
        _, minutes = self._distributions(self._encode(flights, weather, timezone))
        return pa.FixedSizeListArray.from_arrays(pa.array(minutes.ravel()), OUTCOMES)

    @property
    def features(self) -> tuple[str, ...]:
        """The names of what the model predicts from."""
        return self._predictor.features.names

    @property
    def training_period(self) -> tuple[date, date]:
        """The first and last dates of the turns that it learnt from."""
        return self._record.training[:2]

    @property
    def test_period(self) -> tuple[date, date]:
        """The first and last dates of the turns that it was scored on."""
        return self._record.test[:2]

    @property
    def scores(self) -> pa.Table:
        """On the test period, the model at each confidence and the baselines: `predictor`, `mae`, `rmse`, `met`."""
        return pa.Table.from_pylist([score._asdict() for score in self._record.scores])

    @property
    def dropped(self) -> dict[str, int]:
        """The number of the history's rows that gave no turn, by reason."""
        return dict(self._record.dropped)

    def __str__(self) -> str:
        margins = self._predictor.margins
        credit = self._record.credit
        notes = [
            f"Protocol: {self._record.protocol}. Features: {', '.join(self.features)}.",
            f"An unseen airport adds {margins['airports']} minutes, and an unseen type {margins['types']}.",
            *([] if self._predictor.shape else [_NO_SHAPE]),
            *([f"Data: {credit}"] if credit else []),
        ]
        return "\n".join([*self._record.lines(), *map(printable, notes)])

    def __repr__(self) -> str:
        first, last, turns = self._record.training
        return f"<TurnModel of {turns:,} turns, {first} to {last}>"

    def _encode(self, flights: Any, weather: Any, timezone: str) -> Encoded:
        reading = Reading(timezone=clock_name(timezone))
        return self._predictor.features.encode(read_departures(flights, reading), read_weather(weather, reading), {})

    def _minutes(self, departures: Encoded, confidence: int) -> NDArray[np.int32]:
        try:
            return self._predictor.minutes(departures, confidence)
        except ValueError:  # trees are parsed when they are first needed
            raise damaged(self._path) from None

    def _distributions(self, departures: Encoded) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        try:
            return self._predictor.distributions(departures)
        except ValueError:
            raise damaged(self._path) from None


@lru_cache(maxsize=8)
def _load(path: Path, _version: tuple[int, ...]) -> TurnModel:
    return TurnModel(*read_model(path), path)
