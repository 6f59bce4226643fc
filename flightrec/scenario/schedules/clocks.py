"""Checks the clock that times were read on against the data. It is changed only where the file proves it wrong."""

from dataclasses import replace

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, Layout
from flightrec.scenario.converting.convert import Conversion, convert_columns
from flightrec.scenario.converting.time_columns import NOT_AFTER
from flightrec.scenario.headers.matching import TIMES
from flightrec.scenario.parsing.account import OWN_OFFSET, spell_clock, spell_rows
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.schedules.block_times import Block, contradicted, find_doubt, list_blocks
from flightrec.scenario.schedules.dates import on_best_dates
from flightrec.scenario.schedules.reports import check_reported_clocks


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
    check_reported_clocks(conversion, columns, reading)
    return conversion, noted


def _check_clock(
    conversion: Conversion, columns: Columns, layout: Layout, reading: Reading, noted: str | None
) -> tuple[Conversion, str | None]:
    clock = conversion.clocks["departure"]
    account = columns.account
    doubt = find_doubt(_blocks(conversion, columns, reading))
    if doubt and noted == "local" and reading.timezone not in ("UTC", "local"):
        # The title means the local time of the airline's base, which the user has named.
        columns.cells = _moved(columns, conversion, None).cells
        return convert_columns(columns, layout, reading), None
    if noted and noted != reading.timezone:
        account.warn(f"times are read on {spell_clock(noted)}, as its title or footer says")
    is_suspect = clock != "local" and (doubt or _has_bad_blocks(conversion))
    if is_suspect and (local := _try_local_clocks(conversion, columns, layout, reading)):
        return local, "local"
    if doubt:
        fix = _local_advice(columns)
        if clock == "local":
            fix = f"If they are all on one, name it: {_flags_for(columns, 'UTC')}, or another zone"
        account.warn(f"times are read on {spell_clock(clock)}, but then {doubt.reason}. {fix}")
    return conversion, noted


def _try_local_clocks(conversion: Conversion, columns: Columns, layout: Layout, reading: Reading) -> Conversion | None:
    """That reading, if the file's durations prove it. If it is merely possible, the faults point to it."""
    trial = _moved(columns, conversion, "local")
    local = convert_columns(trial, layout, reading)
    if _has_bad_blocks(local) or not set(local.faults) <= set(conversion.faults):
        return None
    blocks = _blocks(local, trial, reading)
    if _is_proven(blocks):
        columns.cells = trial.cells
        reason = f'only then do they agree with "{columns.cells["duration"].header}"'
        columns.account.warn(f"times are read on each airport's own clock, since {reason}")
        return local
    if not find_doubt(blocks):
        fix = _local_advice(columns)
        arrivals = columns.texts("arrival")
        faults = [replace(fault, fix=fix) if fault.problem == NOT_AFTER else fault for fault in conversion.faults]
        dated = _reversed_legs(conversion.clean)[:100]
        conversion.faults = faults + [conversion.clean.fault(i, "arrival", NOT_AFTER, arrivals[i], fix) for i in dated]
    return None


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
    return any(fault.problem == NOT_AFTER for fault in conversion.faults) or bool(_reversed_legs(conversion.clean))


def _moved(columns: Columns, conversion: Conversion, clock: str | None) -> Columns:
    """With the times that shared the departure's clock on another."""
    shared = [column for column in TIMES if conversion.clocks.get(column) == conversion.clocks["departure"]]
    return replace(
        columns, cells=columns.cells | {name: replace(columns.cells[name], timezone=clock) for name in shared}
    )


def _local_advice(columns: Columns) -> str:
    return f"If the times are local at each airport, use {_flags_for(columns, 'local')}"


def _flags_for(columns: Columns, clock: str) -> str:
    """`timezone` does not reach a column whose header or title names a clock."""
    if columns.cells["departure"].timezone is None:
        return f"--timezone {clock}"
    headers = dict.fromkeys(columns.cells[column].header for column in TIMES if column in columns.cells)
    return " ".join(f'--clock "{header}={clock}"' for header in headers)


def _check_durations(conversion: Conversion, columns: Columns, reading: Reading) -> None:
    blocks = _blocks(conversion, columns, reading)
    if wrong := contradicted(blocks):
        first = wrong[0]
        header = columns.cells["duration"].header
        rows = spell_rows(conversion.clean.rows[block.place] for block in wrong)
        example = f"{'-'.join(first.route)} takes {first.minutes} minutes, not {first.stated:.0f}"
        fix = f'The times count; correct them, or silence this with --ignore-column "{header}"'
        columns.account.warn(f'the times of {rows} contradict "{header}": {example}. {fix}')
