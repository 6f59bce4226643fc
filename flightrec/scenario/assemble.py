"""The steps from what was handed over to a checked scenario. Each goes on after a fault, so that all are listed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from flightrec.scenario.checks.day import day_faults, window_faults
from flightrec.scenario.checks.links import link_faults
from flightrec.scenario.checks.oddities import oddities
from flightrec.scenario.checks.rows import row_faults
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.limits import MOST_FLIGHTS
from flightrec.scenario.parsing.clean import Clean
from flightrec.scenario.parsing.convert import convert, empty_table
from flightrec.scenario.parsing.layouts import LAYOUTS, weather_layout
from flightrec.scenario.parsing.naming import name_legs, respell, types_from_tails
from flightrec.scenario.parsing.options import Options, parse_zone
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import as_sheet
from flightrec.scenario.parsing.values import BadValue, key
from flightrec.scenario.resolve import resolve
from flightrec.scenario.schema import SCHEMAS
from flightrec.scenario.settings import Settings


@dataclass
class Request:
    """What a scenario is to be built from."""

    given: dict[str, Any]  # tables and settings, by name
    added: list[tuple[str, Any]] = field(default_factory=list)  # further rows, by the name of their table
    files: dict[str, str] = field(default_factory=dict)  # where each setting was written
    faults: list[Fault] = field(default_factory=list)  # found while the files were opened
    unreadable: set[str] = field(default_factory=set)  # tables
    warnings: list[str] = field(default_factory=list)


class Parts(NamedTuple):
    tables: dict[str, Clean]
    settings: Settings
    day: Day
    warnings: tuple[str, ...]


def assemble(request: Request, kept: Mapping[str, Clean], settings: Settings) -> Parts:
    """`kept` and `settings` stand wherever the request is silent."""
    faults = request.faults
    tables, settings, changed = _Conversion(request, kept).run(settings)
    bad_cells = {(fault.file, fault.row, fault.column) for fault in faults if fault.row}
    bad_rows = {(fault.file, fault.row) for fault in faults}
    respell(tables)
    found = [fault for name in changed for fault in row_faults(name, tables[name])]
    if not request.unreadable & {"flights", "aircraft", "airports", "ferries"}:
        found += link_faults(tables)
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
    warnings = [*request.warnings, *(text for table in tables.values() for text in table.warnings)]
    return Parts(tables, settings, day, tuple(dict.fromkeys(map(printable, [*warnings, *oddities(tables, day)]))))


def build_day(tables: Mapping[str, Clean], settings: Settings) -> Day:
    return resolve({name: clean.table for name, clean in tables.items()}, settings)


def _refuse(faults: Iterable[Fault]) -> None:
    if listed := list(dict.fromkeys(faults)):
        files = {file: place for place, file in enumerate(dict.fromkeys(fault.file for fault in listed))}
        raise InputError(sorted(listed, key=lambda fault: (files[fault.file], fault.row or 0)))


class _Conversion:
    """Converts what was given, in the order in which tables and settings need each other."""

    def __init__(self, request: Request, kept: Mapping[str, Clean]) -> None:
        self._request, self._faults = request, request.faults
        self._tables = dict(kept) or {name: Clean(empty_table(schema), name, ()) for name, schema in SCHEMAS.items()}
        self._headers: set[str] = set()

    def run(self, settings: Settings) -> tuple[dict[str, Clean], Settings, list[str]]:
        request, tables = self._request, self._tables
        given = {name: value for name, value in request.given.items() if name not in SCHEMAS}
        options = Options(given, request.files, self._faults)
        settings = options.settings(settings)
        reading = options.reading(settings.timezone)
        self._convert("airports", reading)
        reading = replace(reading, zones=self._zones())
        start = options.stamp("start", replace(reading, date_order=reading.date_order or "dmy"))
        self._convert("flights", replace(reading, date=reading.date or (start and start.day)))
        reading = _learn(reading, tables["flights"])
        if reading.span:
            settings = replace(settings, start=options.moment("start", reading, settings.start))
            first = int(settings.start.timestamp()) // 60 if settings.start else reading.span[0]
            settings = replace(settings, end=options.moment("end", reading, settings.end, after=first))
            reading = replace(reading, span=(first, max(first, reading.span[1])))
        else:
            reading = replace(reading, span=(0, 0))  # the flights are at fault, and other times need not be
        for name in SCHEMAS:
            if name not in ("airports", "flights"):
                self._convert(name, reading)
        for name, header in reading.columns.items():
            if key(header) not in self._headers:
                options.report(f"columns.{name}", BadValue("is not a header of any table that has this column"), header)
        return tables, settings, [name for name in SCHEMAS if self._sources(name)]

    def _sources(self, name: str) -> Sequence[Any]:
        given = [self._request.given[name]] if name in self._request.given else []
        return given + [source for table, source in self._request.added if table == name]

    def _convert(self, name: str, reading: Reading) -> None:
        for place, source in enumerate(self._sources(name)):
            try:
                clean = self._convert_one(name, source, reading)
            except InputError as error:
                self._faults += error.faults
                clean = None
            if clean is None:
                self._request.unreadable.add(name)
                clean = Clean(empty_table(SCHEMAS[name]), name, ())
            replaces = place == 0 and name in self._request.given
            self._tables[name] = clean if replaces else self._tables[name].followed_by(clean)

    def _convert_one(self, name: str, source: Any, reading: Reading) -> Clean | None:
        sheet = as_sheet(source, name)
        self._headers.update(map(key, sheet.table.column_names))
        if name == "flights" and sheet.table.num_rows > MOST_FLIGHTS:
            raise InputError(Fault(f"has more than {MOST_FLIGHTS:,} flights, which is the limit", sheet.file))
        layout = weather_layout(sheet, reading.columns) if name == "weather" else LAYOUTS[name]
        clean = convert(sheet, layout, reading, self._faults)
        if name != "flights" or clean is None:
            return clean
        if not len(clean):
            raise InputError(Fault("has no flights", sheet.file))
        clean = name_legs(clean, self._faults)
        return clean if self._request.given.get("aircraft") is not None else types_from_tails(clean)

    def _zones(self) -> dict[str, str]:
        airports = self._tables["airports"]
        zones = []
        for index, text in enumerate(airports["timezone"]):
            try:
                zones.append(parse_zone(text or "UTC"))
            except BadValue as error:
                self._faults.append(airports.fault(index, "timezone", error.problem, text, error.fix))
                zones.append("UTC")
        self._tables["airports"] = airports.with_column("timezone", zones)
        return dict(zip(airports["airport"], zones, strict=True))


def _learn(reading: Reading, flights: Clean) -> Reading:
    departures, arrivals = (list(filter(None, flights[column])) for column in ("departure", "arrival"))
    return replace(
        reading,
        date_order=reading.date_order or flights.date_order,
        origins=dict(zip(flights["flight"], flights["origin"], strict=True)),
        airports=frozenset(filter(None, flights["origin"] + flights["destination"])),
        span=(min(departures), max(departures + arrivals)) if departures else None,
    )


def _with_planned_defaults(announced: Clean, flights: Clean) -> Clean:
    """A flight that is announced as flown with no tail or time was announced as planned."""
    for column in ("tail", "departure") if len(announced) else ():
        planned = dict(zip(flights["flight"], flights[column], strict=True))
        cells = zip(announced["flight"], announced["status"], announced[column], strict=True)
        values = [planned.get(name) if value is None and status == "flown" else value for name, status, value in cells]
        announced = announced.with_column(column, values)
    return announced
