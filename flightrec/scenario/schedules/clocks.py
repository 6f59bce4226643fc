"""Checks the clock that times were read on against the data. It is changed only where the file proves it wrong."""

from dataclasses import replace
from statistics import median

from flightrec.geography.airports import airport_zone
from flightrec.scenario.parsing.account import OWN_OFFSET, spell_clock, spell_rows
from flightrec.scenario.parsing.clean import Clean
from flightrec.scenario.parsing.columns import Columns, Layout
from flightrec.scenario.parsing.convert import Conversion, convert_columns
from flightrec.scenario.parsing.headers import TIMES
from flightrec.scenario.parsing.reading import Reading, offset_at
from flightrec.scenario.schedules.block_times import Block, contradicted, find_doubt, list_blocks
from flightrec.scenario.schedules.dates import on_best_dates

_NO_DELAY_EXPLAINS = 45  # minutes


def convert_on_best_clocks(
    columns: Columns, layout: Layout, reading: Reading, noted: str | None
) -> tuple[Conversion, str | None]:
    """`noted` is the clock that a title names. Also gives the clock that the file has shown its times to be on."""
    conversion = convert_columns(columns, layout, reading)
    clock = conversion.clocks.get("departure")
    if clock not in (None, OWN_OFFSET) and clock == conversion.clocks.get("arrival"):
        conversion, noted = _check_clock(conversion, columns, layout, reading, noted)
    if not columns.is_timetable and not conversion.faults:
        conversion = on_best_dates(conversion, columns, layout, reading)
    if "duration" in columns.cells and not conversion.faults:
        _check_durations(conversion, columns, reading)
    _check_reported_times(conversion, columns, reading)
    return conversion, noted


def _check_clock(
    conversion: Conversion, columns: Columns, layout: Layout, reading: Reading, noted: str | None
) -> tuple[Conversion, str | None]:
    clock, account = conversion.clocks["departure"], columns.account
    doubt = find_doubt(_blocks(conversion, columns, reading))
    if doubt and noted == "local" and reading.timezone not in ("UTC", "local"):
        _move(columns, "local", None)  # the title means the local time of the airline's base, which the user has named
        return convert_columns(columns, layout, reading), None
    if noted and noted != reading.timezone:
        account.warn(f"times are read on {spell_clock(noted)}, as its title or footer says")
    if clock == "local":
        if doubt:
            fix = f"If they are all on one, name it: {_advice(columns, 'UTC')}, or another zone"
            account.warn(f"times are read on each airport's own clock, but then {doubt.reason}. {fix}")
        return conversion, noted
    is_broken = _has_bad_blocks(conversion)
    if not doubt and not is_broken:
        return conversion, noted
    trial = replace(columns, cells={column: replace(cells) for column, cells in columns.cells.items()})
    _move(trial, clock, "local", conversion.clocks)
    local = convert_columns(trial, layout, reading)
    works = not _has_bad_blocks(local) and len(local.faults) <= len(conversion.faults)
    blocks = _blocks(local, trial, reading) if works else []
    if works and _is_proven(blocks):
        columns.cells = trial.cells
        header = columns.cells["duration"].header
        account.warn(f'times are read on each airport\'s own clock, since only then do they agree with "{header}"')
        return local, "local"
    fix = f"If the times are local at each airport, use {_advice(columns, 'local')}"
    if is_broken and works and not find_doubt(blocks):
        conversion.faults += [
            conversion.clean.fault(
                index, "arrival", "is not after the departure", columns.cells["arrival"].rows()[index]
            )
            for index in _reversed_legs(conversion.clean)[:100]
        ]
        conversion.faults[:] = [
            replace(f, fix=fix) if "not after the dep" in f.problem else f for f in conversion.faults
        ]
    elif doubt:
        account.warn(f"times are read on {clock}, but then {doubt.reason}. {fix}")
    return conversion, noted


def _blocks(conversion: Conversion, columns: Columns, reading: Reading) -> list[Block]:
    is_local = conversion.clocks.get("departure") == "local"
    return list_blocks(conversion.clean, columns.cells.get("duration"), reading, is_local=is_local)


def _is_proven(blocks: list[Block]) -> bool:
    """Whether the stated durations would prove the other reading wrong."""
    doubt = find_doubt([block._replace(minutes=block.otherwise, otherwise=block.minutes) for block in blocks])
    return doubt is not None and doubt.is_proof


def _reversed_legs(legs: Clean) -> list[int]:
    times = enumerate(zip(legs["departure"], legs["arrival"], strict=True))
    return [index for index, (leaves, lands) in times if leaves is not None and lands is not None and lands <= leaves]


def _has_bad_blocks(conversion: Conversion) -> bool:
    faults = (
        fault
        for fault in conversion.faults
        if "not after the dep" in fault.problem or "zone is not known" in fault.problem
    )
    return any(faults) or bool(_reversed_legs(conversion.clean))


def _move(columns: Columns, old: str, new: str | None, clocks: dict[str, str] | None = None) -> None:
    """Puts the times that were on one clock on another."""
    for column in TIMES:
        if column in columns.cells and (clocks or {}).get(column, columns.cells[column].timezone) == old:
            columns.cells[column].timezone = new


def _advice(columns: Columns, clock: str) -> str:
    """`timezone` does not reach a column whose header or title names a clock."""
    if columns.cells["departure"].timezone is None:
        return f"--timezone {clock}"
    headers = dict.fromkeys(columns.cells[column].header for column in TIMES if column in columns.cells)
    return " ".join(f'--clock "{header}={clock}"' for header in headers)


def _check_durations(conversion: Conversion, columns: Columns, reading: Reading) -> None:
    blocks = _blocks(conversion, columns, reading)
    if wrong := contradicted(blocks):
        first, header = wrong[0], columns.cells["duration"].header
        rows = spell_rows(conversion.clean.rows[block.place] for block in wrong)
        example = f"{'-'.join(first.route)} takes {first.minutes} minutes, not {first.stated:.0f}"
        fix = f'The times count; correct them, or silence this with --ignore-column "{header}"'
        columns.account.warn(f'the times of {rows} contradict "{header}": {example}. {fix}')


def _check_reported_times(conversion: Conversion, columns: Columns, reading: Reading) -> None:
    """Actual times in UTC beside a local schedule look like the same long delay, or lead, for every flight."""
    legs = conversion.clean
    for column in TIMES[2:]:
        clock, scheduled = conversion.clocks.get(column), column.partition("_")[2]
        if clock in (None, OWN_OFFSET):
            continue
        airports = legs["origin" if scheduled == "departure" else "destination"]
        rows = [row for row in zip(legs[column], legs[scheduled], airports, strict=True) if None not in row][:1000]
        zones = [airport_zone(airport, reading.zones) for _, _, airport in rows]
        if len(rows) < 2 or None in zones:
            continue
        other = "local" if clock == "UTC" else "UTC"
        delays = [reported - planned for reported, planned, _ in rows]
        otherwise = [
            delay + offset_at(reading.zone(airport, clock), planned) - offset_at(reading.zone(airport, other), planned)
            for delay, (_, planned, airport) in zip(delays, rows, strict=True)
        ]
        # With no date, a time that is hours early has been put on the next day.
        misses = [min(abs(delay), abs(delay - 24 * 60)) for delay in otherwise]
        is_early = median(delays) < -_NO_DELAY_EXPLAINS
        is_late = column.startswith("actual") and min(delays) > _NO_DELAY_EXPLAINS
        if (is_early or is_late or min(delays) > 4 * 60) and median(misses) < min(
            _NO_DELAY_EXPLAINS, abs(median(delays)) / 2
        ):
            header = columns.cells[column].header
            fix = f'If it is on {spell_clock(other)}, use --clock "{header}={other}"'
            columns.account.warn(
                f'"{header}" is about {abs(median(delays)):.0f} minutes off the schedule throughout. {fix}'
            )
