"""Showing how a scenario's files were read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.formats.scenario_reader import open_request, scenario_of
from flightrec.report.reading_text import describe_reading
from flightrec.scenario.arrays import make_table
from flightrec.scenario.conversion import Request
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.parsing.account import Account
from flightrec.scenario.scenario import Scenario, accounts_of
from flightrec.scenario.schema import TEXT, WHOLE

_COLUMNS = pa.schema(dict.fromkeys(("file", "table", "header", "column", "clock", "date_order", "remark"), TEXT))
_PASSED_OVER = pa.schema({"file": TEXT, "row": WHOLE, "reason": TEXT})


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """How input was read. Print it for the whole account.

    Attributes:
        scenario: What was read, or None if there are `faults`.
        warnings: What is odd in the input without preventing a plan.
        faults: Every reason found why the input cannot be used.
    """

    scenario: Scenario | None
    warnings: tuple[str, ...]
    faults: tuple[Fault, ...]
    _accounts: Sequence[Account] = field(repr=False)

    @property
    def columns(self) -> pa.Table:
        """For each `header` of each `file`: our `column` or null, a time's `clock` and `date_order`, a `remark`."""
        rows = [
            (each.file, each.table, header, column, clock, clock and each.date_order, remark or None)
            for each in self._accounts
            for header, column, remark in each.columns
            for clock in [each.clocks.get(column or "")]
        ]
        return _table(rows, _COLUMNS)

    @property
    def passed_over(self) -> pa.Table:
        """The `file`, `row` and `reason` of each row that was left out."""
        rows = [
            (each.file, row, reason) for each in self._accounts for reason, found in each.passed_over for row in found
        ]
        return _table(rows, _PASSED_OVER)

    @property
    def past(self) -> tuple[str, ...]:
        """The flights that have left, and stay as they are."""
        return tuple(flight.name for flight in self.scenario._day.past) if self.scenario else ()

    @property
    def open(self) -> tuple[str, ...]:
        """The flights that a plan decides."""
        return tuple(self.scenario._day.open) if self.scenario else ()

    def __str__(self) -> str:
        text = describe_reading(self._accounts, self.scenario, self.warnings)
        return f"{text}\n\nError: {InputError(self.faults)}".lstrip() if self.faults else text


def inspect(source: str | PathLike[str] | Scenario | Any, **tables_and_settings: Any) -> Inspection:
    """Read a scenario as `read_scenario` or `Scenario` would, and tell how.

    Args:
        source: A path, a flights table in memory, or a scenario that is already made.
        **tables_and_settings: The keywords of `Scenario`. They overrule `source`.

    Returns:
        The account. Bad input raises nothing: it is listed in `faults`, beside as much of the reading as could be done.
    """
    try:
        if isinstance(source, Scenario):
            scenario = source.replace(**tables_and_settings) if tables_and_settings else source
            return Inspection(scenario=scenario, warnings=scenario.warnings, faults=(), _accounts=accounts_of(scenario))
        if isinstance(source, str | PathLike):
            return inspect_request(open_request(Path(source), tables_and_settings))
    except InputError as error:
        return Inspection(scenario=None, warnings=(), faults=error.faults, _accounts=())
    return inspect_request(Request({"flights": source, **tables_and_settings}))


def inspect_request(request: Request) -> Inspection:
    try:
        return inspect(scenario_of(request))
    except InputError as error:
        warnings = [*request.warnings, *(warning for account in request.accounts for warning in account.warnings)]
        shown = tuple(dict.fromkeys(map(printable, warnings)))
        return Inspection(scenario=None, warnings=shown, faults=error.faults, _accounts=request.accounts)


def _table(rows: Sequence[tuple[Any, ...]], schema: pa.Schema) -> pa.Table:
    return make_table({name: [row[place] for row in rows] for place, name in enumerate(schema.names)}, schema)
