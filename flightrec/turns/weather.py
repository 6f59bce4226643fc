"""The weather at each departure."""

import numpy as np
import pyarrow as pa

from flightrec.formats.local_clocks import distinct, minutes_of
from flightrec.geography.airports import airport_code
from flightrec.scenario.schema import SCHEMAS

_SPAN = 2.0**33  # more minutes than any time, so that one number can sort by airport and then by time
# The first entry with a word in the text wins, so "thunderstorm with rain" is a thunderstorm. Short ones are METAR's.
_CONDITIONS = {
    "thunderstorm": {"thunderstorm", "thunderstorms", "thunder", "storm", "ts", "tsra", "vcts"},
    "snow": {"snow", "snowy", "snowing", "blizzard", "sleet", "ice", "freezing", "sn", "shsn", "blsn", "fzra", "pl"},
    "fog": {"fog", "foggy", "mist", "fg", "fzfg", "br"},
    "rain": {"rain", "rainy", "raining", "drizzle", "showers", "ra", "shra", "dz"},
    "clear": {"clear", "sunny", "fair", "fine", "cloudy", "overcast", "cavok", "clr", "skc", "nsw"},
}


def fold_condition(text: str | None) -> str | None:
    words = "".join(letter if letter.isalnum() else " " for letter in (text or "").lower()).split()
    return next((name for name, signs in _CONDITIONS.items() if signs.intersection(words)), " ".join(words) or None)


def measurement_names(weather: pa.Table) -> list[str]:
    return [name for name in weather.column_names if name not in SCHEMAS["weather"].names]


def weather_at(weather: pa.Table, airports: pa.ChunkedArray, times: pa.ChunkedArray) -> pa.Table:
    """A row of `weather` for each airport and time, blank where none applies. Of several, the last to start wins."""
    asked, asked_of_row = distinct(airports)
    observed, observed_of_row = distinct(weather["airport"])
    codes = [airport_code(name or "") for name in (*asked, *observed)]
    numbers = np.unique(codes, return_inverse=True)[1] * _SPAN
    moments = numbers[: len(asked)][asked_of_row] + minutes_of(times)
    stations = numbers[len(asked) :][observed_of_row]
    starts = stations + np.nan_to_num(minutes_of(weather["start"]), nan=0)
    ends = stations + np.nan_to_num(minutes_of(weather["end"]), nan=_SPAN - 1)
    order = np.argsort(starts, kind="stable")
    starts = starts[order]
    ends = ends[order]

    found = np.searchsorted(starts, moments, side="right") - 1
    covered = (found >= 0) & (np.maximum.accumulate(ends)[found] > moments)
    over = np.flatnonzero(covered & (ends[found] <= moments))
    while len(over):  # a short spell inside a longer one has ended
        found[over] -= 1
        over = over[ends[found[over]] <= moments[over]]
    validity = pa.py_buffer(np.packbits(covered, bitorder="little"))
    rows = pa.py_buffer(order[found].astype(np.int64))
    return weather.take(pa.Array.from_buffers(pa.int64(), len(found), [validity, rows]))
