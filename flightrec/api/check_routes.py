"""Many routes, checked and costed at once."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.api.crewing import warn_that_crews_are_left_out
from flightrec.plan.route_judge import RouteJudge
from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario, require_scenario

_COLUMNS = ("tail", "flights", "departures")
_SHAPE = "Give an Arrow-compatible table, or a list of dicts, with tail, flights and departures"
_TIMES = "Give whole minutes with a time zone, such as 2026-03-02T14:05Z"
_TICKS_A_MINUTE = {"s": 60, "ms": 60 * 10**3, "us": 60 * 10**6, "ns": 60 * 10**9}
_LAST_MINUTE = 4 * 10**9  # in the year 9575, so that every arrival is still a date

PlainRoute = tuple[str, list[str], list[int]]  # times in Unix minutes


def check_routes(scenario: Scenario, routes: Any) -> pa.Table:
    """Judge each route alone, by every rule and cost that needs no other aircraft.

    Crews are neither judged nor costed. On a scenario that has some, a warning is logged that says so.

    Args:
        scenario: The scenario that the routes are for.
        routes: An Arrow-compatible table, or a list of dicts, with a `tail`, its `flights` in order and their
            `departures`. A ferry is named "ferry:ORIGIN:DESTINATION". Times are whole minutes, and need a zone unless
            the scenario's clock is UTC.

    Returns:
        A row for each route: `valid`, `cost`, and the names of the `rules` that it breaks. The cost is that of its
        flights (delay, swap, type change, spill, late and change), its ferries, its aircraft's position and missed
        maintenance, and all its hours at the aircraft's `hourly_cost`, with no credit for the schedule's. Rebooked
        passengers depend on every route, and are no part of it. It is null where the tail is unknown or a flight is not
        an open one.

    Raises:
        InputError: `routes` is not of that form, as when a tail is null, or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    warn_that_crews_are_left_out(scenario._day, "check_routes")
    judge = RouteJudge(scenario)
    costs: list[float | None] = []
    rules: list[str] = []
    offsets = [0]
    for route in read_routes(scenario, routes):
        verdict = judge(*route)
        costs.append(verdict.cost if verdict.costs else None)
        rules += dict.fromkeys(violation.rule for violation in verdict.violations)
        offsets.append(len(rules))
    valid = pa.py_buffer(np.packbits(np.diff(offsets) == 0, bitorder="little"))
    columns = [
        pa.Array.from_buffers(pa.bool_(), len(costs), [None, valid]),
        make_array(costs, pa.float64()),
        pa.ListArray.from_arrays(make_array(offsets, pa.int32()), make_array(rules, pa.string())),
    ]
    return pa.Table.from_arrays(columns, names=["valid", "cost", "rules"])


def read_routes(scenario: Scenario, routes: Any, *, allow_no_aircraft: bool = False) -> Iterator[PlainRoute]:
    """Routes in plain values, a batch at a time. Raises at the end, with the faults of every row.

    With `allow_no_aircraft`, a row with a null tail and no flights comes as an empty route whose tail is "".
    """
    faults: list[Fault] = []
    in_utc = scenario.settings.timezone == "UTC"
    for row, (tail, flights, departures) in enumerate(_cells(routes), 2):
        found: list[tuple[str, str, object, str | None]] = []
        if allow_no_aircraft and tail is None and _is_list(flights) and len(flights) == 0:
            tail = ""
        if not isinstance(tail, str):
            found.append(("tail", "is not a name", tail, None))
        if not _is_list(flights) or not all(isinstance(name, str) for name in flights):
            found.append(("flights", "is not a list of names", flights, None))
        if not _is_list(departures):
            found.append(("departures", "is not a list of times", departures, None))
        else:
            minutes = [_minute(time, in_utc) for time in departures]
            wrong = (time for time, minute in zip(departures, minutes, strict=True) if minute is None)
            found += (("departures", "is not a time that can be used", time, _TIMES) for time in wrong)
            if _is_list(flights) and len(flights) != len(minutes):
                found.append(("departures", f"has {len(minutes)} times for {len(flights)} flights", None, None))
        faults += (Fault(problem, "routes", row, column, value, fix) for column, problem, value, fix in found)
        if not faults:
            yield tail, list(flights), [minute for minute in minutes if minute is not None]
    if faults:
        raise InputError(faults)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


class _Minute(int):
    """A time that came from Arrow. A bare number from the caller is refused, as its unit would be a guess."""


def _minute(time: object, in_utc: bool) -> int | None:
    if isinstance(time, _Minute):
        minute = int(time)
        rest = 0.0
    else:
        try:
            moment = datetime.fromisoformat(time) if isinstance(time, str) else time
        except ValueError:
            return None
        # pandas drops the zone of times in lists, so on any other clock a time without one could mean either.
        if not isinstance(moment, datetime) or not (moment.tzinfo or in_utc):
            return None
        moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
        minute = int(moment.timestamp() // 60)
        rest = moment.timestamp() % 60
    return minute if not rest and 0 <= minute < _LAST_MINUTE else None


def _cells(routes: Any) -> Iterator[tuple[Any, ...]]:
    if hasattr(routes, "__arrow_c_stream__"):
        reader = pa.RecordBatchReader.from_stream(routes)
        if missing := [name for name in _COLUMNS if reader.schema.names.count(name) != 1]:
            raise InputError(Fault("must be there once", "routes", column=name, fix=_SHAPE) for name in missing)
        for batch in reader:
            yield from zip(
                batch["tail"].to_pylist(), batch["flights"].to_pylist(), _times(batch["departures"]), strict=True
            )
        return
    if not isinstance(routes, Iterable) or isinstance(routes, str | bytes | Mapping):
        raise InputError(Fault(f"is a {type(routes).__name__}, not a table", "routes", fix=_SHAPE))
    for row, route in enumerate(routes, 2):
        if not isinstance(route, Mapping):
            raise InputError(Fault(f"is a {type(route).__name__}, not a dict", "routes", row, fix=_SHAPE))
        yield tuple(map(route.get, _COLUMNS))


def _times(column: pa.Array) -> list[Any]:
    """Whole minutes skip the making of datetimes, which would take longer than the check."""
    kind = getattr(column.type, "value_type", None)
    if kind is None or not pa.types.is_timestamp(kind) or kind.tz is None:
        return column.to_pylist()
    size = _TICKS_A_MINUTE[kind.unit]
    return [
        ticks and [None if t is None else f"{t} {kind.unit}" if t % size else _Minute(t // size) for t in ticks]
        for ticks in column.cast(pa.large_list(pa.int64())).to_pylist()
    ]
