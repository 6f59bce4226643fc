"""How one table was read. `inspect` shows it, so whatever the reader decides or leaves out belongs here."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from flightrec.scenario.parsing.values import some

EMPTY = "empty in every column that is used"
SAME_LEG = "the same leg as another row"
IGNORED = "left out, as asked"
UNUSABLE = "unusable: "  # starts the reason for rows that a history or on-time records can do without
OWN_OFFSET = "offset"  # the clock of times that each carry their offset


class ColumnUse(NamedTuple):
    header: str
    column: str | None  # ours; None if it is not used
    remark: str = ""


class PassedOver(NamedTuple):
    reason: str
    rows: Sequence[int]


@dataclass
class Account:
    table: str
    file: str
    rows: int = 0  # that were used
    unchosen: int = 0  # rows of other carriers and days, where they are too many to list
    columns: list[ColumnUse] = field(default_factory=list)  # in the file's order
    passed_over: list[PassedOver] = field(default_factory=list)
    clocks: dict[str, str] = field(default_factory=dict)  # by column: a zone, "local" or OWN_OFFSET
    shown_clock: str | None = None  # of the file, where it differs from those of its cells
    date_order: str | None = None  # where a date could be read in another
    warnings: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.file}: {text}")

    def rows_by_reason(self) -> dict[str, list[int]]:
        rows = defaultdict[str, list[int]](list)
        for reason, numbers in self.passed_over:
            rows[reason] += numbers
        return rows

    def name_the_unusable(self) -> list[str]:
        fix = ". List its zone in an airports.csv, and give the folder that holds both files"
        return [
            f"{self.file}, {spell_rows(rows)}: left out for {reason.removeprefix(UNUSABLE)}{fix * ('zone' in reason)}"
            for reason, rows in self.rows_by_reason().items()
            if reason.startswith(UNUSABLE)
        ]

    def leave_unused(self, column: str, remark: str) -> None:
        self.columns = [ColumnUse(use.header, None, remark) if use.column == column else use for use in self.columns]

    def remark_on(self, column: str, remark: str) -> None:
        self.columns = [use._replace(remark=remark) if use.column == column else use for use in self.columns]


def spell_rows(rows: Iterable[int], most: int = 6) -> str:
    """Such as "rows 2-4, 9"."""
    numbers = sorted(set(rows))
    runs = [[row for _, row in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
    return f"row{'s' * (len(numbers) > 1)} {some(spans, most)}"


def spell_clock(clock: str) -> str:
    return {"local": "each airport's own clock", OWN_OFFSET: "their own offsets"}.get(clock, clock)
