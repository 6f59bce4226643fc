"""What the parts share: the options, the public history, and how results are written."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa

import flightrec
from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.formats.side_tables import read_weather
from flightrec.scenario.parsing.reading import Reading
from flightrec.turns.chaining import PROTOCOLS, chain_turns, select_turns
from flightrec.turns.history import read_history

Row = dict[str, Any]


@dataclass(frozen=True)
class Study:
    data: Path
    scenarios: Path
    out: Path
    only: Sequence[str] = ()
    time_limit: float = 240
    threads: int | None = None
    draws: int = 1000

    @cached_property
    def legs(self) -> pa.Table:
        return read_history(self.data, Reading(), read_tail_types(self.data / "plane-data.csv")).legs

    @cached_property
    def weather(self) -> pa.Table:
        return read_weather(self.data / "weather.csv", Reading())

    @cached_property
    def every_turn(self) -> pa.Table:
        return chain_turns(self.legs, {})

    def turns(self, protocol: str) -> pa.Table:
        return select_turns(self.every_turn, PROTOCOLS[protocol], {})

    def days(self, usual: Sequence[str]) -> Iterator[tuple[str, flightrec.Scenario]]:
        """Without their own tables of turns."""
        for name in self.only or usual:
            yield name, flightrec.read_scenario(self.scenarios / name).replace(turns=None)

    def report(self, name: str, title: str, rows: Sequence[Row]) -> None:
        """Prints the rows as Markdown, and saves them as that and as CSV."""
        columns = list(dict.fromkeys(column for row in rows for column in row))
        cells = [columns, ["---"] * len(columns), *([_cell(row.get(column)) for column in columns] for row in rows)]
        text = f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in cells)
        print(text, flush=True)
        (self.out / f"{name}.md").write_text(text)
        with (self.out / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, columns)
            writer.writeheader()
            writer.writerows(rows)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value.is_integer() or abs(value) >= 1000 else f"{value:.3f}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
