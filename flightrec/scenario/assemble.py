"""The steps from what was handed over to a checked scenario. Each goes on after a fault, so that all are listed."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flightrec.scenario.airborne import aircraft_alerts
from flightrec.scenario.checks.day import day_faults, window_faults
from flightrec.scenario.checks.links import link_faults
from flightrec.scenario.checks.oddities import oddities
from flightrec.scenario.checks.rows import row_faults, split_types
from flightrec.scenario.conversion import Request, convert_request
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.naming import respell
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.recovery_legs import add_recovery_legs
from flightrec.scenario.resolve import is_rebooking, resolve
from flightrec.scenario.settings import Settings


class Parts(NamedTuple):
    tables: dict[str, Clean]
    settings: Settings
    day: Day
    warnings: tuple[str, ...]


def assemble(request: Request, kept: Mapping[str, Clean], settings: Settings) -> Parts:
    """`kept` and `settings` stand wherever the request is silent."""
    faults = request.faults
    tables, settings, changed = convert_request(request, kept, settings)
    bad_cells = {(fault.file, fault.row, fault.column) for fault in faults if fault.row}
    bad_rows = {(fault.file, fault.row) for fault in faults}
    respell(tables)
    add_recovery_legs(tables, settings)
    found = [fault for name in changed for fault in row_faults(name, tables[name])]
    if not request.unreadable & {"flights", "aircraft", "airports", "ferries"}:
        found += link_faults(tables, knows_crews=not request.unreadable & {"crews", "pairings"})
    if settings.costs.base_type_imbalance:
        found += split_types(tables["aircraft"], "base_type")
    if is_rebooking(settings, tables["itineraries"].table):
        from flightrec.scenario.checks.passenger_tables import passenger_faults

        found += passenger_faults(tables, request.unreadable)
    if len(tables["pairings"]):
        from flightrec.scenario.checks.crew_tables import crew_faults

        found += crew_faults(tables, request.unreadable)
    # A bad cell is null by now, which would otherwise be reported again as blank or as a duplicate.
    faults += [
        fault
        for fault in found
        if (fault.file, fault.row, fault.column) not in bad_cells
        and not ((fault.file, fault.row) in bad_rows and fault.problem.startswith(("is blank", "is a duplicate")))
    ]
    _refuse(faults)
    _refuse(window_faults(tables, settings, request.files.get("end")))
    tables["announced"] = _with_planned_defaults(tables["announced"], tables["flights"])
    day = build_day(tables, settings)
    _refuse(day_faults(tables, day))
    warnings = [
        *aircraft_alerts(day),
        *request.warnings,
        *(text for table in tables.values() for text in table.every_warning()),
    ]
    return Parts(tables, settings, day, tuple(dict.fromkeys(map(printable, [*warnings, *oddities(tables, day)]))))


def build_day(tables: Mapping[str, Clean], settings: Settings) -> Day:
    return resolve({name: clean.table for name, clean in tables.items()}, settings)


def _refuse(faults: Iterable[Fault]) -> None:
    if listed := list(dict.fromkeys(faults)):
        files = {file: place for place, file in enumerate(dict.fromkeys(fault.file for fault in listed))}
        raise InputError(sorted(listed, key=lambda fault: (files[fault.file], fault.row or 0)))


def _with_planned_defaults(announced: Clean, flights: Clean) -> Clean:
    """A flight that is announced as flown with no tail or time was announced as planned."""
    for column in ("tail", "departure") if len(announced) else ():
        planned = dict(zip(flights["flight"], flights[column], strict=True))
        cells = zip(announced["flight"], announced["status"], announced[column], strict=True)
        values = [planned.get(name) if value is None and status == "flown" else value for name, status, value in cells]
        announced = announced.with_column(column, values)
    return announced
