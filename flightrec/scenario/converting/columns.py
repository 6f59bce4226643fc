"""A sheet whose columns are recognised, and whose cells are still text."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.aliases import COLUMNS
from flightrec.scenario.headers.allowances import allowance_warning, hours_warning
from flightrec.scenario.headers.clock_names import UNCLEAR
from flightrec.scenario.headers.matching import REPORTED_TIMES, TIMES, Header, Match, Names, find_headers
from flightrec.scenario.headers.unused import are_twins, judge_unused
from flightrec.scenario.parsing.account import EMPTY, IGNORED, Account, ColumnUse, PassedOver
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.shielding import unshield
from flightrec.scenario.parsing.values import BLANKS, key, some, suggest
from flightrec.scenario.schema import NUMBER, TIME, WHOLE

_NO_TAIL = {"TBA", "TBD", "TBN", "NA", "?"}
_NOT_A_NUMBER = {"nan", "NaN", "NaT"}  # pandas' blanks; where a number belongs, they are faults
DATES = ("date", "arrival_date")


class Layout(NamedTuple):
    """What a table must hold."""

    schema: pa.Schema
    required: Collection[str] = ()  # columns that can have no blanks
    name: str = ""
    choices: Mapping[str, Mapping[str, str]] = {}  # spellings, by column
    ranges: Mapping[str, tuple[float, float]] = {}
    helpers: Sequence[str] = ()  # columns that only help to read the others
    blanks: Collection[str] = ()  # further spellings of a blank
    stand_ins: Mapping[str, str] = {}  # columns that must be there, unless this other one is
    names: Names = COLUMNS

    @property
    def columns(self) -> list[str]:
        return [*self.schema.names, *(DATES if TIME in self.schema.types else ()), *self.helpers]


@dataclass
class Columns:
    sheet: Sheet
    cells: dict[str, Cells]  # by our column
    account: Account
    twins: dict[str, Header]  # by our column: the same times on another clock
    is_timetable: bool = False  # its rows repeat, and have been spelt out

    def __len__(self) -> int:
        return len(self.sheet.rows)

    def texts(self, column: str) -> list[str | None]:
        """Row by row; all blank where the column is absent."""
        return self.cells[column].rows() if column in self.cells else [None] * len(self)

    def take(self, indices: np.ndarray) -> None:
        """Keeps these rows, which may repeat."""
        self.sheet = replace(self.sheet, rows=[self.sheet.rows[index] for index in indices.tolist()])
        for column, cells in self.cells.items():
            self.cells[column] = replace(cells, sheet=self.sheet, places=cells.places[indices])

    def pass_over(self, unwanted: np.ndarray, reason: str) -> None:
        if unwanted.any():
            rows = [self.sheet.rows[index] for index in np.flatnonzero(unwanted).tolist()]
            self.account.passed_over.append(PassedOver(reason, rows))
            self.take(np.flatnonzero(~unwanted))

    def drop(self, column: str, remark: str) -> None:
        if self.cells.pop(column, None):
            self.account.leave_unused(column, remark)

    def missing(self, required: Collection[str]) -> list[Fault]:
        absent = [column for column in required if column not in self.cells and column not in self.sheet.defaults]
        spare = [use.header for use in self.account.columns if use.header and not use.column]
        faults = []
        for column in absent:
            fix = f'Name its header in [columns], or with --column {column}="HEADER"'
            if spare:
                fix = f"{suggest(column, spare) or f'The other headers are {some(spare, 12)}.'} {fix}"
            faults.append(Fault("is missing", self.sheet.file, self.sheet.header_row, column, fix=fix))
        return faults


def read_columns(sheet: Sheet, layout: Layout, reading: Reading, faults: list[Fault]) -> Columns:
    """Every header is accounted for in `reading.accounts`, and so is every row that is left out."""
    mapping = reading.mapping(layout.name, layout.columns)
    is_schedule = layout.name == "flights"
    match = find_headers(sheet, layout.columns, mapping, reading.ignored, is_schedule=is_schedule, names=layout.names)
    chosen = match.chosen
    if layout.name == "disruptions" and "target" not in chosen and "airport" in chosen and sheet.defaults:
        match.reassign("airport", "target")
    if layout.name == "flights" and "flight" not in chosen and "id" in chosen:
        match.reassign("id", "flight")
    faults += _repeated_headers(sheet, match)
    if sheet.account:
        account = replace(sheet.account, warnings=[*sheet.account.warnings, *sheet.warnings])
    else:
        account = _account_for(sheet, match, layout)
    account.shown_clock = sheet.shown_clock
    reading.accounts.append(account)
    cells = {column: _cells(sheet, header, column, layout, faults) for column, header in chosen.items()}
    for column, header in chosen.items():
        if column in (*DATES, "departure") or (
            column in layout.schema.names and layout.schema.field(column).type == TIME
        ):
            cells[column].timezone = _clock(header, column, reading, account)
    twins = {c: header for header, c in match.rivals.items() if c in TIMES and are_twins(header, chosen[c])}
    columns = Columns(sheet, cells, account, twins)
    filled = np.zeros(len(columns), bool)
    for column_cells in cells.values():
        filled |= column_cells.filled()
    columns.pass_over(~filled, EMPTY)
    return columns


def _repeated_headers(sheet: Sheet, match: Match) -> list[Fault]:
    return [
        Fault("appears twice", sheet.file, sheet.header_row, header.text, fix="Remove one")
        for header, column in match.rivals.items()
        if header.key == match.chosen[column].key and not header.cells.equals(match.chosen[column].cells)
    ]


def _account_for(sheet: Sheet, match: Match, layout: Layout) -> Account:
    account = Account(layout.name, sheet.file, passed_over=list(sheet.passed_over), warnings=list(sheet.warnings))
    used = {header: column for column, header in match.chosen.items()}
    for header in match.headers:
        warning = None
        if header in used:
            account.columns.append(ColumnUse(header.text, used[header]))
        elif header in match.ignored:
            account.columns.append(ColumnUse(header.text, None, IGNORED))
        elif header.text or header.texts:
            remark, warning = judge_unused(header, match, layout.columns, is_schedule=layout.name == "flights")
            account.columns.append(ColumnUse(header.text, None, remark))
        if layout.name == "disruptions" and header not in match.ignored:
            warning = warning or allowance_warning(header, used.get(header))
        elif layout.name in ("itineraries", "compensation", "airports"):
            warning = warning or hours_warning(header, used.get(header))
        if warning:
            account.warn(f'column "{header.text}" {warning}')
    for column in match.guessed:
        account.remark_on(column, "by what it holds")
        text = match.chosen[column].text
        account.warn(f'column "{text}" is taken as {column}, by what it holds. If not: --column {column}="HEADER"')
    return account


def _cells(sheet: Sheet, header: Header, column: str, layout: Layout, faults: list[Fault]) -> Cells:
    cells = Cells.read(sheet, header.place, header.text, faults)
    blanks = BLANKS | set(layout.blanks) | (_NO_TAIL if column in ("tail", "actual_tail") else set())
    if column not in layout.schema.names or layout.schema.field(column).type not in (WHOLE, NUMBER):
        blanks |= _NOT_A_NUMBER
    if column in REPORTED_TIMES:
        blanks |= {"NA", "--:--", ":"}
    if column not in layout.required or column == "tail":
        cells.texts = [None if text in blanks else text for text in cells.texts]
    if not sheet.is_typed:
        cells.texts = unshield(cells.texts)
    return cells


def _clock(header: Header, column: str, reading: Reading, account: Account) -> str | None:
    if asked := reading.clocks.get(header.key) or reading.clocks.get(key(column)):
        return asked
    if header.text == column:
        return None
    if header.clock == UNCLEAR:
        if reading.timezone == "UTC":
            account.warn(f'column "{header.text}" names a clock that is not known. Name its zone with --timezone')
        return None
    return header.clock
