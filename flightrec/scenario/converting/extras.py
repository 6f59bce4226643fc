"""The columns of a flights table that flightrec does not use. They decide nothing, and go on to the handout."""

from collections.abc import Collection, Sequence
from typing import NamedTuple


class ExtraColumn(NamedTuple):
    header: str  # as written, so it may repeat
    cells: dict[str, str]  # by flight, without the blank ones


def for_flights(columns: Sequence[ExtraColumn], flights: Collection[str]) -> list[ExtraColumn]:
    """Without the cells of other flights, or the columns that this leaves empty."""
    cut = ((header, {name: text for name, text in cells.items() if name in flights}) for header, cells in columns)
    return [ExtraColumn(header, cells) for header, cells in cut if cells]
