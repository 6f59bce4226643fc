"""Converts what was handed over, in the order in which tables and settings need each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from flightrec.scenario.converting.airports import convert_airports, zones_in
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import convert, empty_table
from flightrec.scenario.converting.extras import ExtraColumn
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.options import Options
from flightrec.scenario.converting.weather_reports import convert_weather
from flightrec.scenario.day import unix_minute
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.account import OWN_OFFSET, Account, spell_clock
from flightrec.scenario.parsing.reading import Reading, spell
from flightrec.scenario.parsing.sheet import Sheet, as_sheet, unnumbered
from flightrec.scenario.resolve_rows import given
from flightrec.scenario.schedules.extra_columns import with_extras_of, with_stored_extras
from flightrec.scenario.schedules.flights import Schedule, read_schedule
from flightrec.scenario.schema import CREW_TABLES, PASSENGER_TABLES, SCHEMAS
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
    accounts: list[Account] = field(default_factory=list)  # of each table as it is read, faulty or not
    is_stored: bool = False  # its settings name a format
    found: set[str] = field(default_factory=set)  # the tables that were in files, and not named by the caller
    extras: Sequence[ExtraColumn] = ()  # that were stored beside the flights

    def options(self) -> Options:
        settings = {name: value for name, value in self.given.items() if name not in SCHEMAS}
        return Options(settings, self.files, self.faults)


def convert_request(
    request: Request, kept: Mapping[str, Clean], settings: Settings
) -> tuple[dict[str, Clean], Settings, list[str]]:
    """The tables, the settings, and the names of the tables that the request has changed."""
    return _Conversion(request, kept).run(settings)


class _Conversion:
    def __init__(self, request: Request, kept: Mapping[str, Clean]) -> None:
        self._request = request
        self._faults = request.faults
        self._options = request.options()
        self._tables = dict(kept) or {name: Clean(empty_table(schema), name, ()) for name, schema in SCHEMAS.items()}
        self._is_new = not kept
        self._schedule: Schedule | None = None
        self._has_passengers = False

    def run(self, settings: Settings) -> tuple[dict[str, Clean], Settings, list[str]]:
        request = self._request
        options = self._options
        settings = options.settings(settings)
        self._has_passengers = given(settings.passengers.rebook, self._has_table("itineraries"))
        reading = replace(options.reading(settings.timezone), accounts=request.accounts)
        self._convert("airports", reading)
        reading = replace(reading, zones=zones_in(self._tables["airports"]))
        self._convert("flights", options.for_flights(reading))
        is_clock_open = self._is_new and "timezone" not in request.given
        if self._schedule and self._schedule.clock and is_clock_open:
            # Flags and the other tables are then on the clock of the flights, as whoever wrote them would expect.
            settings = replace(settings, timezone=self._schedule.clock)
        reading = replace(_learn(reading, self._tables["flights"]), timezone=settings.timezone)
        if reading.span:
            settings = self._with_window(settings, reading, reading.span[0])
            first = unix_minute(settings.start) if settings.start else reading.span[0]
            reading = replace(reading, span=(first, max(first, reading.span[1])))
        else:
            reading = replace(reading, span=(0, 0))  # the flights are at fault, and other times need not be
        for name in SCHEMAS:
            if name not in ("airports", "flights", "itineraries", *CREW_TABLES):
                self._convert(name, reading)
        self._convert("itineraries", reading)
        self._convert("pairings", reading)
        self._add_scheduled_crews()
        self._convert("crews", reading)
        self._convert("duty_limits", reading)
        self._add_holds()
        if not request.unreadable:
            options.check_headers(reading)
        if is_clock_open:
            self._warn_of_two_clocks(reading)
        return self._tables, settings, [name for name in SCHEMAS if self._sources(name)]

    def _with_window(self, settings: Settings, reading: Reading, first_departure: int) -> Settings:
        start = self._options.moment("start", reading, settings.start)
        end = self._options.moment("end", reading, settings.end, after=unix_minute(start) if start else first_departure)
        now = self._schedule and self._schedule.now
        if start is None and now and (end is None or now < unix_minute(end)):
            start = datetime.fromtimestamp(now * 60, UTC)
            warning = f"recovery starts at {spell(now)}, just after the last departure that is reported"
            self._request.warnings.append(f"{warning}. If it is later by now, say so with --start")
        return replace(settings, start=start, end=end)

    def _has_table(self, name: str) -> bool:
        """Before it is converted."""
        request = self._request
        is_kept = name not in request.given and len(self._tables[name]) > 0
        return is_kept or request.given.get(name) is not None or name in request.unreadable

    def _sources(self, name: str) -> Sequence[Any]:
        whole = [self._request.given[name]] if name in self._request.given else []
        return whole + [source for table, source in self._request.added if table == name]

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
        if name == "weather":
            return convert_weather(sheet, reading, self._faults)
        if name == "airports":
            return convert_airports(sheet, reading, self._faults, has_passengers=self._has_passengers)
        if name in PASSENGER_TABLES:
            return self._convert_for_passengers(name, sheet, reading)
        if name in CREW_TABLES:
            return self._convert_for_crews(name, sheet, reading)
        if name != "flights":
            return convert(sheet, LAYOUTS[name], reading, self._faults)
        self._schedule = read_schedule(
            sheet,
            reading,
            self._faults,
            has_aircraft=self._has_table("aircraft"),
            is_stored=self._request.is_stored,
            crew_column=self._options.crew_column(),
        )
        if self._schedule is None:
            return None
        flights = with_extras_of(self._schedule.flights, self._tables["flights"])
        return with_stored_extras(flights, self._request.extras)

    def _convert_for_passengers(self, name: str, sheet: Sheet, reading: Reading) -> Clean | None:
        from flightrec.scenario.converting.itineraries import convert_itineraries

        faults: list[Fault] = []
        if name == "itineraries":
            legs = self._tables["flights"], self._tables["ground_transport"]
            clean = convert_itineraries(sheet, reading, faults, *legs)
        else:
            clean = convert(sheet, LAYOUTS[name], reading, faults)
        return self._unless_passed_over(name, sheet, clean, faults, is_needed=self._has_passengers)

    def _convert_for_crews(self, name: str, sheet: Sheet, reading: Reading) -> Clean | None:
        from flightrec.scenario.converting.crew_tables import convert_crew_table
        from flightrec.scenario.converting.pairings import convert_pairings

        if name in self._request.found and sheet.table.num_columns and not sheet.table.num_rows:
            self._request.warnings.append(f"{sheet.file} has no rows")
        if name == "pairings":
            return convert_pairings(sheet, reading, self._faults, self._tables["flights"])
        faults: list[Fault] = []
        clean = convert_crew_table(name, sheet, reading, faults)
        return self._unless_passed_over(name, sheet, clean, faults, is_needed=len(self._tables["pairings"]) > 0)

    def _unless_passed_over(
        self, name: str, sheet: Sheet, clean: Clean | None, faults: list[Fault], *, is_needed: bool
    ) -> Clean | None:
        """A file that only passengers or crews need is no reason to refuse a day without them."""
        if faults and name in self._request.found and not is_needed:
            self._request.warnings.append(f"{sheet.file} is not read as {name}. {faults[0]}")
            return Clean(empty_table(SCHEMAS[name]), name, ())
        self._faults += faults
        return clean

    def _add_scheduled_crews(self) -> None:
        """They come with a new schedule, so they replace pairings that were kept, and join those that are given."""
        request = self._request
        schedule = self._schedule
        if schedule and schedule.pairings is not None:
            is_given = "pairings" in request.given
            listed = self._tables["pairings"]
            self._tables["pairings"] = schedule.pairings.followed_by(listed) if is_given else schedule.pairings
        elif self._options.crew_column() and "flights" not in request.given:
            self._faults.append(Fault("crew_column needs `flights` beside it, since a scenario keeps no other columns"))
        elif self._options.crew_column():
            request.unreadable.add("pairings")
        elif schedule and schedule.crew_hint and not len(self._tables["pairings"]):
            request.warnings.append(schedule.crew_hint)

    def _add_holds(self) -> None:
        if self._schedule and self._schedule.holds:
            rows = [{"kind": "delay", "target": name, "value": late} for name, late in self._schedule.holds.items()]
            sheet = unnumbered(rows, self._schedule.flights.file)
            if holds := convert(sheet, LAYOUTS["disruptions"], Reading(), self._faults):
                self._tables["disruptions"] = self._tables["disruptions"].followed_by(holds)

    def _warn_of_two_clocks(self, reading: Reading) -> None:
        """Someone who looks at local times will type local times."""
        flights = self._tables["flights"]
        shown = next((account.shown_clock or account.clocks.get("departure") for account in flights.accounts), None)
        if shown in (None, OWN_OFFSET, reading.timezone):
            return
        others = [account for account in reading.accounts if account.table not in ("flights", "weather")]
        bare = [account.file for account in others if reading.timezone in account.clocks.values()]
        bare += [name for name in ("start", "end") if self._options.lacks_offset(name)]
        if bare:
            problem = f"times in {', '.join(dict.fromkeys(bare))} are read on {spell_clock(reading.timezone)}"
            fix = f"For the same clock, use --timezone {shown}"
            self._request.warnings.append(
                f"{problem}, but those of {flights.file} are on {spell_clock(shown or '')}. {fix}"
            )


def _learn(reading: Reading, flights: Clean) -> Reading:
    departures, arrivals = (list(filter(None, flights[column])) for column in ("departure", "arrival"))
    return replace(
        reading,
        date_order=reading.date_order or flights.date_order,
        origins=flights.lookup("flight", "origin"),
        airports=frozenset(filter(None, flights["origin"] + flights["destination"])),
        span=(min(departures), max(departures + arrivals)) if departures else None,
    )
