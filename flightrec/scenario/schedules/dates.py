"""Checks the day of times that have none of their own. A leg on the wrong day breaks its aircraft's rotation."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, Layout
from flightrec.scenario.converting.convert import Conversion, convert_columns
from flightrec.scenario.parsing.account import OWN_OFFSET, spell_clock, spell_rows
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.stamps import DAY, is_time_alone

_LONGEST_NIGHT_STOP = 6 * 60  # after a longer one, an early flight is more likely that morning's first


class _Alternative(NamedTuple):
    columns: Columns
    claim: str
    fix: str  # that reads it so


def on_best_dates(conversion: Conversion, columns: Columns, layout: Layout, reading: Reading) -> Conversion:
    """Another reading is taken only if rotations chain under it that otherwise do not."""
    if "departure" not in columns.cells or not any(map(is_time_alone, filter(None, columns.cells["departure"].texts))):
        return conversion
    breaks, disorder = _count_breaks(conversion.clean)
    is_unclear = "departure" in columns.twins
    if not (breaks or disorder or is_unclear):
        return conversion
    doubt = None
    for alternative in filter(
        None, (_other_date_clock(conversion, columns), _past_midnight(conversion.clean, columns))
    ):
        other = convert_columns(alternative.columns, layout, reading)
        times = zip(other.clean.rows, other.clean["departure"], conversion.clean["departure"], strict=True)
        moved = [row for row, new, old in times if new != old]
        if other.faults or not moved:
            continue
        other_breaks, other_disorder = _count_breaks(other.clean)
        if breaks and 2 * other_breaks <= breaks and other_disorder <= disorder:
            columns.cells = alternative.columns.cells
            columns.account.warn(
                f"{alternative.claim}, since only then do the rotations chain. That moves {spell_rows(moved)} by a day"
            )
            return other
        if other_breaks <= breaks and (other_disorder < disorder or (is_unclear and other_disorder == disorder)):
            doubt = doubt or f"{spell_rows(moved)} may be a day off. {alternative.fix}"
    if doubt:
        columns.account.warn(doubt)
    return conversion


def _rotations(legs: Clean) -> list[list[int]]:
    """Each tail's rows, in the order of the file."""
    by_tail = defaultdict(list)
    for index, row in enumerate(zip(legs["tail"], legs["departure"], legs["arrival"], strict=True)):
        if None not in row:
            by_tail[row[0]].append(index)
    return list(by_tail.values())


def _count_breaks(legs: Clean) -> tuple[int, int]:
    """The connections that do not chain, and those that chain only in the order of the file."""
    departures, origins, destinations, arrivals = (legs[c] for c in ("departure", "origin", "destination", "arrival"))
    breaks = disorder = 0
    for rotation in _rotations(legs):
        for first, second in pairwise(sorted(rotation, key=departures.__getitem__)):
            breaks += destinations[first] != origins[second] or arrivals[first] > departures[second]
        disorder += sum(_follows_next_day(legs, first, second) for first, second in pairwise(rotation))
    return breaks, disorder


def _follows_next_day(legs: Clean, first: int, second: int, shift: int = 0) -> bool:
    ground = legs["departure"][second] + DAY - legs["arrival"][first] - shift
    return legs["destination"][first] == legs["origin"][second] and 0 <= ground <= _LONGEST_NIGHT_STOP


def _other_date_clock(conversion: Conversion, columns: Columns) -> _Alternative | None:
    dates = columns.cells.get("date")
    clock = conversion.clocks.get("departure")
    if dates is None or dates.timezone or clock is None:
        return None
    other = "local" if clock in ("UTC", OWN_OFFSET) else "UTC"
    changed = replace(columns, cells=columns.cells | {"date": replace(dates, timezone=other)})
    claim = f'"{dates.header}" is read on {spell_clock(other)}, unlike the times'
    return _Alternative(changed, claim, f'If "{dates.header}" is on {spell_clock(other)}, use --clock "date={other}"')


def _past_midnight(legs: Clean, columns: Columns) -> _Alternative | None:
    """Day reports list the legs after midnight under the day on which the aircraft began."""
    texts = columns.cells["departure"].rows()
    dates = columns.texts("date")
    late: set[int] = set()
    for rotation in _rotations(legs):
        for first, second in pairwise(rotation):
            goes_on = first in late and _follows_next_day(legs, first, second, DAY)
            if dates[first] == dates[second] and (goes_on or _follows_next_day(legs, first, second)):
                late.add(second)
    if not late:
        return None
    shifted = columns.cells["departure"].refilled(f"{t} +1" if index in late else t for index, t in enumerate(texts))
    claim = "legs that are listed after their aircraft's evening ones are read as after midnight"
    fix = "A leg that leaves after midnight needs the next date, or +1 after its time"
    return _Alternative(replace(columns, cells=columns.cells | {"departure": shifted}), claim, fix)
