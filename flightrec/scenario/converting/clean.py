"""A converted table that remembers where its rows came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values, make_array, make_table
from flightrec.scenario.converting.extras import ExtraColumn
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.account import Account


@dataclass(frozen=True)
class Clean:
    table: pa.Table
    file: str
    rows: Sequence[int]  # 0 for a row that has no number, such as a flag's
    headers: Mapping[str, str] = field(default_factory=dict)  # as written, by column
    files: Sequence[str] = ()  # each row's, where they differ
    warnings: tuple[str, ...] = ()
    date_order: str | None = None  # as its dates showed
    accounts: tuple[Account, ...] = ()  # of each file that it came from
    aliases: dict[str, str] = field(default_factory=dict)  # flights' names, by other numbers that mean them
    extras: tuple[ExtraColumn, ...] = ()  # of the flights only
    _lists: dict[str, list[Any]] = field(default_factory=dict, repr=False, compare=False)

    def __len__(self) -> int:
        return self.table.num_rows

    def __getitem__(self, column: str) -> list[Any]:
        """A column's values, with times in minutes. The list is shared: leave it as it is."""
        if column not in self._lists:
            self._lists[column] = list_values(self.table[column])
        return self._lists[column]

    def lookup(self, key: str, value: str) -> dict[Any, Any]:
        """One column's values by another's."""
        return dict(zip(self[key], self[value], strict=True))

    def fault(self, index: int, column: str, problem: str, value: object = None, fix: str | None = None) -> Fault:
        if self.files and self.files[index] != self.file:
            return Fault(problem, self.files[index], self.rows[index] or None, column, value, fix)
        return Fault(problem, self.file, self.rows[index] or None, self.headers.get(column, column), value, fix)

    def with_column(self, column: str, values: list[Any]) -> "Clean":
        place = self.table.schema.get_field_index(column)
        table = self.table.set_column(place, column, make_array(values, self.table.schema.field(place).type))
        return replace(self, table=table, _lists={**self._lists, column: values})

    def widened(self, schema: pa.Schema) -> "Clean":
        """With a blank column at the end for each of the schema's that it lacks."""
        table = self.table
        for column in schema:
            if column.name not in table.column_names:
                table = table.append_column(column, pa.nulls(len(self), column.type))
        return replace(self, table=table)

    def take(self, indices: list[int]) -> "Clean":
        columns = {name: [self[name][index] for index in indices] for name in self.table.column_names}
        rows = [self.rows[index] for index in indices]
        return replace(self, table=make_table(columns, self.table.schema), rows=rows, _lists=columns)

    def every_warning(self) -> list[str]:
        return [*(warning for account in self.accounts for warning in account.warnings), *self.warnings]

    def with_warning(self, warning: str) -> "Clean":
        return replace(self, warnings=(*self.warnings, f"{self.file}: {warning}"))

    def followed_by(self, other: "Clean") -> "Clean":
        if not len(self):
            return replace(other, warnings=self.warnings + other.warnings, accounts=self.accounts + other.accounts)
        return replace(
            self,
            table=pa.concat_tables([self.table, other.table]).combine_chunks(),
            rows=[*self.rows, *other.rows],
            files=[*(self.files or [self.file] * len(self)), *[other.file] * len(other)],
            warnings=self.warnings + other.warnings,
            accounts=self.accounts + other.accounts,
            _lists={},
        )
