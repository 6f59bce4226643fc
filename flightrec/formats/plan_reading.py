"""Reading a plan that someone may have edited and saved again in a spreadsheet."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

import pyarrow as pa

from flightrec.formats.tables import open_sheet
from flightrec.scenario.arrays import list_values, make_table
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import convert_sheet
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading, reading_for
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import fold, key
from flightrec.scenario.schema import PLAN, PLAN_STATUSES

_STATUSES = {status: status for status in PLAN_STATUSES} | {"canceled": "cancelled", "cancel": "cancelled"}


def read_plan(source: Any, day: Day) -> pa.Table:
    """The plan by `schema.PLAN`. Cells that follow from the others may be null. Whether it is valid is not asked."""
    clean = convert_on_clock(open_sheet(source, "plan", PLAN.names), PLAN, ("flight",), day)
    columns = {name: list_values(clean.table[name]) for name in PLAN.names}
    airports = day.clocks
    for name, known in (
        ("flight", day.flights),
        ("tail", day.aircraft),
        ("origin", airports),
        ("destination", airports),
    ):
        columns[name] = list(map(name_restorer(known), columns[name]))
    faults = []
    for index, (name, status) in enumerate(zip(columns["flight"], columns["status"], strict=True)):
        flight = day.flights.get(name)
        delay = columns["delay"][index]
        columns["status"][index] = meant = _STATUSES.get(key(status or "flown"))
        if meant is None:
            fix = "Write flown, cancelled or ferry"
            faults.append(clean.fault(index, "status", "is not a status", status, fix))
        elif meant != "cancelled" and columns["departure"][index] is None:
            if flight and delay is not None:
                columns["departure"][index] = flight.departure + delay
            else:
                fix = f"Give the time at which {name} leaves, or the status cancelled"
                faults.append(clean.fault(index, "departure", "is blank", fix=fix))
    if faults:
        raise InputError(faults)
    return make_table(columns, PLAN)


def convert_on_clock(
    sheet: Sheet, schema: pa.Schema, required: Collection[str], day: Day, reading: Reading | None = None
) -> Clean:
    """Times with no offset are on the scenario's clock, and the days of recovery settle what a date leaves open."""
    clean = convert_sheet(sheet, schema, required, reading=reading or reading_for(day))
    if guesses := [warning for warning in clean.every_warning() if "has no date" in warning]:
        fix = "Recovery holds that time more than once, so add the date"
        raise InputError(Fault(guess.partition(", and is taken")[0], fix=fix) for guess in guesses)
    return clean


def name_restorer(known: Iterable[str]) -> Callable[[str | None], str | None]:
    """Undoes what a spreadsheet or a typist does to a name (0012 to 12, n1 for N1), where only one name fits."""
    names = set(known)
    fits: dict[str, str | None] = {}

    def restore(name: str | None) -> str | None:
        if name is None or name in names:
            return name
        if not fits:
            for candidate in names:
                loose = _loosely(candidate)
                fits[loose] = None if loose in fits else candidate
        return fits.get(_loosely(name)) or name

    return restore


def _loosely(name: str) -> str:
    return fold(name).lstrip("0")
