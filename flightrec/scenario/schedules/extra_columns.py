"""Finds a schedule's unused columns, and keeps them with their flights when the table is replaced."""

from collections.abc import Sequence
from dataclasses import replace

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.extras import ExtraColumn, for_flights
from flightrec.scenario.parsing.account import IGNORED, Account
from flightrec.scenario.parsing.sheet import UNCOMPUTED, Sheet, distinct_texts
from flightrec.scenario.parsing.shielding import unshield
from flightrec.scenario.parsing.values import tidy

_LONGEST_CELL = 1000  # characters
_SAME_DAY = 12 * 60  # minutes; a flight that moves further is another day's flight of that number


def extras_in(sheet: Sheet, account: Account, flights: Clean) -> tuple[ExtraColumn, ...]:
    """`flights` have their final names. Each still knows its row, however rows were merged, repeated or left out."""
    unused = {use.header for use in account.columns if use.header and not use.column and use.remark != IGNORED}
    unused -= {use.header for use in account.columns if use.column}
    place_of = {row: place for place, row in enumerate(sheet.rows)} if unused else {}
    if sheet.account or len(place_of) < len(sheet.rows):  # none is unused, or an importer made the sheet
        return ()
    places = {name: place_of[row] for name, row in zip(flights["flight"], flights.rows, strict=True)}
    found = []
    for header, column in zip(map(tidy, sheet.table.column_names), sheet.table.columns, strict=True):
        if header in unused:
            texts, indices = distinct_texts(column)
            texts = list(map(_as_written, texts if sheet.is_typed else unshield(texts)))
            rows = [texts[index] for index in indices.to_pylist()]
            if cells := {name: text for name, place in places.items() if (text := rows[place])}:
                found.append(ExtraColumn(_as_written(header) or "", cells))
    return tuple(found)


def _as_written(text: str | None) -> str | None:
    if not text or text[0] == UNCOMPUTED:
        return None
    text = text.strip()
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"


def with_stored_extras(flights: Clean, stored: Sequence[ExtraColumn]) -> Clean:
    """A column that has since been added to the flights themselves overrules a stored one of its name."""
    own = {column.header for column in flights.extras}
    others = for_flights([column for column in stored if column.header not in own], set(flights["flight"]))
    return replace(flights, extras=(*others, *flights.extras))


def with_extras_of(flights: Clean, earlier: Clean) -> Clean:
    """For a table that is made from `earlier`'s clean form, which has no place for them."""
    if not earlier.extras or any(use.column != use.header for use in flights.accounts[0].columns):
        return flights
    before = earlier.lookup("flight", "departure")
    departures = flights.lookup("flight", "departure")
    same = {name for name in before.keys() & departures if abs((departures[name] or 0) - before[name]) < _SAME_DAY}
    return replace(flights, extras=tuple(for_flights(earlier.extras, same)))
