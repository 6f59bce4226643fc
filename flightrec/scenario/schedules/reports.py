"""Actual and estimated times: those that stand behind words such as "Landed", and those that are on another clock."""

from statistics import median

from flightrec.geography.airports import airport_zone
from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.converting.convert import Conversion
from flightrec.scenario.headers.matching import REPORTED_TIMES
from flightrec.scenario.parsing.account import OWN_OFFSET, spell_clock
from flightrec.scenario.parsing.compound import split_report
from flightrec.scenario.parsing.reading import Reading, offset_at
from flightrec.scenario.parsing.stamps import DAY

_STATUSES = {"actual_departure": "departed", "actual_arrival": "landed"}
_USUAL_SPREAD = 45  # minutes either side of the schedule
_MOST_COMPARED = 1000


def split_reports(columns: Columns) -> None:
    """Words before a time say what it is, whichever column it stands in: "Estimated 10:50" under ATD is no fact."""
    for source in ("status", *REPORTED_TIMES):
        cells = columns.cells.get(source)
        if cells and any(text and split_report(text)[1] for text in cells.texts):
            _move_times(columns, source)
            columns.account.remark_on(source, "with the times in its reports")


def _move_times(columns: Columns, source: str) -> None:
    rows = {column: columns.texts(column) for column in ("status", *REPORTED_TIMES)}
    changed = {source}
    for index, text in enumerate(rows[source]):
        words, time = split_report(text) if text else ("", None)
        if time is None:
            continue
        has_left = (rows["actual_departure"][index] or "")[:1].isdecimal()
        target = _meaning(words, source, has_left)
        rows[source][index] = _STATUSES.get(target, "departed" if has_left else None) if source == "status" else None
        rows[target][index] = rows[target][index] or time
        changed.add(target)
    whole = columns.cells[source]
    for column in changed:
        columns.cells[column] = columns.cells.get(column, whole).refilled(rows[column])


def _meaning(words: str, source: str, has_left: bool) -> str:
    words = words.casefold()
    if words.startswith(("landed", "arrived")):
        return "actual_arrival"
    if words.startswith(("departed", "airborne")):
        return "actual_departure"
    if "dep" in words or "arr" in words:
        return "estimated_departure" if "dep" in words else "estimated_arrival"
    is_arrival = has_left if source == "status" else "arrival" in source
    return "estimated_arrival" if is_arrival else "estimated_departure"


def check_reported_clocks(conversion: Conversion, columns: Columns, reading: Reading) -> None:
    """Actual times in UTC beside a local schedule look like the same long delay, or lead, for every flight."""
    for column in REPORTED_TIMES:
        clock = conversion.clocks.get(column, OWN_OFFSET)
        other = "local" if clock == "UTC" else "UTC"
        delays, otherwise = ([], []) if clock == OWN_OFFSET else _delays(conversion, column, other, reading)
        if not delays or not _is_odd(delays, column):
            continue
        usual = abs(median(delays))
        # With no date of its own, a time that is hours early has been put on the next day.
        usual_otherwise = median(min(abs(delay), abs(delay - DAY)) for delay in otherwise)
        if usual_otherwise < min(_USUAL_SPREAD, usual / 2):
            header = columns.cells[column].header
            fix = f'If it is on {spell_clock(other)}, use --clock "{header}={other}"'
            columns.account.warn(f'"{header}" is about {usual:.0f} minutes off the schedule throughout. {fix}')


def _delays(conversion: Conversion, column: str, other: str, reading: Reading) -> tuple[list[int], list[int]]:
    """As read, and if the column were on the other clock."""
    legs = conversion.clean
    scheduled = column.partition("_")[2]
    airports = legs["origin" if scheduled == "departure" else "destination"]
    delays = list[int]()
    otherwise = list[int]()
    for reported, planned, airport in zip(legs[column], legs[scheduled], airports, strict=True):
        if reported and planned and airport and airport_zone(airport, reading.zones) and len(delays) < _MOST_COMPARED:
            read_on, instead = (reading.zone(airport, clock) for clock in (conversion.clocks[column], other))
            delays.append(reported - planned)
            otherwise.append(reported - planned + offset_at(read_on, planned) - offset_at(instead, planned))
    return delays, otherwise


def _is_odd(delays: list[int], column: str) -> bool:
    """Estimates are often given for late flights only, and one flight alone may well be late."""
    is_all_late = len(delays) > 1 and min(delays) > (_USUAL_SPREAD if column.startswith("actual") else 4 * 60)
    return is_all_late or median(delays) < -_USUAL_SPREAD or min(delays) > DAY // 2
