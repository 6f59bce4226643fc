"""Between airports' wall clocks and UTC, for whole columns. Times are minutes since 1970, as floats; NaN is missing."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta, tzinfo

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flightrec.geography.airports import airport_zone
from flightrec.scenario.arrays import to_numpy
from flightrec.scenario.schema import TIME

Minutes = NDArray[np.float64]
DAY = 1440
_STEP = 15  # clocks only ever change on a quarter of an hour
_EPOCH = datetime(1970, 1, 1)
_MINUTE = timedelta(minutes=1)


def floats_of(column: pa.Array | pa.ChunkedArray) -> NDArray[np.float64]:
    """Null becomes NaN."""
    return to_numpy(column.cast(pa.float64()), np.nan)


def minutes_of(times: pa.Array | pa.ChunkedArray) -> Minutes:
    return np.floor(floats_of(times.cast(pa.int64())) / 60)


def times_of(minutes: Minutes) -> pa.Array:
    return pa.array(np.nan_to_num(minutes).astype(np.int64) * 60, TIME, mask=np.isnan(minutes))


def distinct(texts: pa.Array | pa.ChunkedArray) -> tuple[list[str | None], NDArray[np.int32]]:
    """The different values, null included, and each row's place among them."""
    if not len(texts):
        return [], np.empty(0, np.int32)
    encoded = _whole(texts).dictionary_encode(null_encoding="encode")
    return encoded.dictionary.to_pylist(), np.asarray(np.from_dlpack(encoded.indices), np.int32)


def _whole(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.combine_chunks() if column.num_chunks else pa.nulls(0, column.type)


class LocalClocks:
    """The clock of each row's airport. Conversions give NaN where the airport has no known zone."""

    def __init__(self, airports: pa.Array | pa.ChunkedArray, zones: Mapping[str, str]) -> None:
        codes, code_of_row = distinct(airports)
        found = [airport_zone(code, zones) if code else None for code in codes]
        different = list(dict.fromkeys(found))
        zone_of_row = np.array([different.index(zone) for zone in found], np.int32)[code_of_row]
        self._rows = [(zone, np.flatnonzero(zone_of_row == index)) for index, zone in enumerate(different) if zone]

    def to_utc(self, wall: Minutes) -> Minutes:
        """A time that occurs twice is taken the first time round."""
        return wall - self._offsets(wall, lambda zone, time: zone.utcoffset(time) or timedelta())

    def to_wall(self, utc: Minutes) -> Minutes:
        return utc + self._offsets(utc, lambda zone, time: _utc_offset(zone, time.replace(tzinfo=zone)))

    def next_showing(self, clock: Minutes, not_before: Minutes) -> Minutes:
        """The first moment from `not_before` on at which the clock shows these minutes after midnight."""
        wall = self.to_wall(not_before)
        return self.to_utc(wall + (clock - wall) % DAY)

    def _offsets(self, minutes: Minutes, offset_at: Callable[[tzinfo, datetime], timedelta]) -> Minutes:
        offsets = np.full(len(minutes), np.nan)
        for zone, rows_of_zone in self._rows:
            rows = rows_of_zone[~np.isnan(minutes[rows_of_zone])]
            steps, step_of_row = np.unique(np.floor(minutes[rows] / _STEP), return_inverse=True)
            found = [offset_at(zone, _EPOCH + step * _STEP * _MINUTE) / _MINUTE for step in steps.tolist()]
            offsets[rows] = np.array(found)[step_of_row]
        return offsets


def _utc_offset(zone: tzinfo, utc: datetime) -> timedelta:
    return zone.fromutc(utc).utcoffset() or timedelta()
