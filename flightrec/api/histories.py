"""Reading a history, for training or to draw turns from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flightrec.formats.bulk_tables import given_or_beside
from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.formats.side_tables import read_zones
from flightrec.scenario.converting.options import Options
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading
from flightrec.turns.history import History, read_history
from flightrec.turns.tables import clock_name


class HistorySource:
    """Where it is a folder, its own tables stand in for `types` and `airports` that are None."""

    def __init__(
        self,
        source: Any,
        timezone: str,
        settings: Mapping[str, Any],
        faults: list[Fault],
        *,
        airports: Any = None,
        known_zones: Mapping[str, str] | None = None,
    ) -> None:
        """`faults` are raised together with those of the reading `settings`."""
        self._source = source
        self._faults: list[Fault] = []
        self._options = Options(dict(settings), {}, self._faults)
        reading = self._options.reading(clock_name(timezone))
        if self._faults or faults:
            raise InputError([*self._faults, *faults])
        own_zones = read_zones(given_or_beside(airports, source, "airports"), reading.encoding)
        self.reading: Reading = replace(reading, zones={**(known_zones or {}), **own_zones})

    def read(self, types: Any) -> History:
        types = given_or_beside(types, self._source, "aircraft", "plane-data")
        history = read_history(self._source, self.reading, {} if types is None else read_tail_types(types))
        self._options.check_headers(replace(self.reading, columns={}))
        if self._faults:
            raise InputError(self._faults)
        return history
