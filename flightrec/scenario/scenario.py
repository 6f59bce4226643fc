"""The Scenario class."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime, time
from typing import Any, Self

import pyarrow as pa

from flightrec.scenario.airborne import aircraft_alerts
from flightrec.scenario.assemble import Parts, assemble, build_day
from flightrec.scenario.conversion import Request
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import empty_table
from flightrec.scenario.converting.extras import ExtraColumn
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.parsing.account import Account
from flightrec.scenario.parsing.sheet import unnumbered
from flightrec.scenario.schema import SCHEMAS
from flightrec.scenario.settings import Settings

Measure = Iterable[str] | Mapping[str, float]


def _table(name: str) -> Any:
    return property(lambda self: self._tables[name].table, doc=f"The `{name}` table, in its clean form.")


class Scenario:
    """A recovery problem: tables and settings, converted and checked. It never changes.

    Each table is anything Arrow-compatible, a list of row dicts or a dict of columns. Its clean form is the attribute
    of the same name.

    Args:
        flights: The schedule: `flight`, `origin`, `destination`, `departure`, `arrival`, `tail` and any optional
            columns.
        **tables_and_settings: The tables `aircraft`, `disruptions`, `turns`, `weather`, `airports`, `restrictions`,
            `ferries`, `locks`, `announced` and `constraints`; for passengers `itineraries`, `cabins`, `compensation`,
            `downgrades` and `ground_transport`; and for crews `crews`, `pairings` and `duty_limits`. The settings of
            `scenario.toml`: `start`, `end`, `timezone`, `turn`, `confidence`, `trust_schedule`, `robust`, `max_delay`,
            `max_swaps`, `on_time`, `ferry_routes`, `billing_minutes`, `notice`, `reopening_rate`, `reopening_minutes`,
            `even_spread`, `costs`, as in `costs={"delay": 5}`,
            `passengers`, as in `passengers={"connection": 45}`, and `crew`, as in `crew={"rules": "easa"}`. And those
            that say how tables are read, which are not kept: `date`, `date_order`, `repeated_hour`, `decimal`,
            `encoding`, `columns`, `ignore_columns`, `clocks`, `carrier`, and `crew_column`: the header of a column of
            `flights` that names each one's crew, or True for a usual one such as Crew.

    Raises:
        InputError: A keyword is unknown, or a table or a setting is at fault.
    """

    __slots__ = ("_day", "_settings", "_tables", "_warnings")
    _day: Day
    _settings: Settings
    _tables: dict[str, Clean]
    _warnings: tuple[str, ...]

    flights: pa.Table = _table("flights")
    aircraft: pa.Table = _table("aircraft")
    disruptions: pa.Table = _table("disruptions")
    turns: pa.Table = _table("turns")
    weather: pa.Table = _table("weather")
    airports: pa.Table = _table("airports")
    restrictions: pa.Table = _table("restrictions")
    ferries: pa.Table = _table("ferries")
    locks: pa.Table = _table("locks")
    announced: pa.Table = _table("announced")
    constraints: pa.Table = _table("constraints")
    itineraries: pa.Table = _table("itineraries")
    cabins: pa.Table = _table("cabins")
    compensation: pa.Table = _table("compensation")
    downgrades: pa.Table = _table("downgrades")
    ground_transport: pa.Table = _table("ground_transport")
    crews: pa.Table = _table("crews")
    pairings: pa.Table = _table("pairings")
    duty_limits: pa.Table = _table("duty_limits")

    def __init__(self, flights: Any, **tables_and_settings: Any) -> None:
        request = Request({"flights": flights, **tables_and_settings})
        self._tables, self._settings, self._day, self._warnings = assemble(request, {}, Settings())

    @classmethod
    def _of(cls, parts: Parts) -> Self:
        scenario = object.__new__(cls)
        scenario._tables, scenario._settings, scenario._day, scenario._warnings = parts
        return scenario

    def _changed(self, request: Request) -> Self:
        return self._of(assemble(request, self._tables, self._settings))

    @property
    def settings(self) -> Settings:
        """Every setting, with its default where none was given."""
        return self._settings

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is odd in the input without preventing a plan."""
        return self._warnings

    def replace(self, **tables_and_settings: Any) -> Self:
        """A copy with other tables or settings.

        Args:
            **tables_and_settings: `flights`, or any keyword of `Scenario`. A table is replaced whole, but `costs`,
                `passengers` and `crew` change only what they name. None restores a default, which for a table is no
                rows.

        Returns:
            The new scenario, checked as a whole.

        Raises:
            InputError: A keyword is unknown, or a table or a setting is at fault, be it one that was kept.
        """
        return self._changed(Request(tables_and_settings))

    def disrupt(
        self,
        kind: str,
        target: str,
        *,
        start: datetime | str | None = None,
        end: datetime | str | None = None,
        value: int | None = None,
        period: int | None = None,
        airport: str | None = None,
        daily_start: time | str | None = None,
        daily_end: time | str | None = None,
        flight_minutes: int | None = None,
        cycles: int | None = None,
    ) -> Self:
        """A copy with one more row in `disruptions`.

        Args:
            kind: "closure", "curfew", "departure_limit", "arrival_limit", "movement_limit" or "parking_limit" for an
                airport; "outage" or "maintenance" for a tail; "delay" or "cancel" for a flight; "crew_outage" for a
                crew.
            target: That airport, tail, flight or crew.
            start: When it begins. With no offset it is on the scenario's clock, as is `end`. None is when recovery
                does.
            end: The first minute at which it no longer holds. None is never.
            value: The minutes of a delay; the most legs in each period of a limit; the most aircraft under a parking
                limit; or the unbroken minutes of a maintenance, where None is the whole interval.
            period: The minutes over which a departure, arrival or movement limit counts. None is 60.
            airport: Where a maintenance is done.
            daily_start: When a curfew, a closure or a limit begins each day, on the airport's own clock. None does not
                repeat.
            daily_end: When it ends each day: on the next, if this is not after `daily_start`.
            flight_minutes: The most block minutes that the tail may fly from the start of recovery until this
                maintenance. None is no limit.
            cycles: Likewise, the most legs.

        Returns:
            The new scenario.

        Raises:
            InputError: The kind or the target is unknown, something that the kind needs is missing, or a value is at
                fault.
        """
        cells = (kind, target, start, end, value, period, airport, daily_start, daily_end, flight_minutes, cycles)
        row = dict(zip(SCHEMAS["disruptions"].names, cells, strict=True))
        return self._changed(Request({}, added=[("disruptions", unnumbered([row], "disrupt()"))]))

    def constrain(
        self,
        name: str,
        *,
        cancelled: Measure = (),
        swapped: Measure = (),
        late: Measure = (),
        delay: Measure = (),
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> Self:
        """A copy with one more side constraint, which bounds a weighted sum over flights.

        Each measure takes flight names, each with the coefficient 1, or a mapping from name to coefficient. Flights
        that are not open count as 0.

        Args:
            name: A name that no other constraint has.
            cancelled: Flights that count 1 if they are cancelled.
            swapped: Flights that count 1 if another tail than planned flies them.
            late: Flights that count 1 if they are cancelled, or leave more than the `on_time` setting late.
            delay: Flights that count their minutes of delay, or 0 if they are cancelled.
            at_least: The least that the sum may be. None is no bound.
            at_most: The most that it may be. None is no bound.

        Returns:
            The new scenario. Whether any plan can keep the constraint shows only in a solve.

        Raises:
            InputError: The name is taken, no flight or an unknown one is named, a number is at fault, neither bound is
                given, or `at_least` is above `at_most`.
        """
        measures = {"cancelled": cancelled, "swapped": swapped, "late": late, "delay": delay}
        bounds = {"constraint": name, "at_least": at_least, "at_most": at_most}
        rows = [
            {**bounds, "flight": flight, "measure": measure, "coefficient": coefficient}
            for measure, flights in measures.items()
            for flight, coefficient in _coefficients(flights).items()
        ]
        if not rows:
            raise InputError(Fault("names no flight", "constrain()", value=name))
        if name in self._tables["constraints"]["constraint"]:
            raise InputError(Fault("is already the name of a constraint", "constrain()", value=name))
        return self._changed(Request({}, added=[("constraints", unnumbered(rows, "constrain()"))]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return NotImplemented
        return self._settings == other._settings and all(
            clean.table.equals(other._tables[name].table) for name, clean in self._tables.items()
        )

    def __hash__(self) -> int:
        return hash((self._settings, self.flights.num_rows))

    def __reduce__(self) -> tuple[Any, ...]:
        # The day is rebuilt: its flights link to each other more deeply than pickle can recurse.
        tables = {name: replace(clean, _lists={}) for name, clean in self._tables.items()}
        return _restore, (tables, self._settings, self._warnings)

    def __repr__(self) -> str:
        start = datetime.fromtimestamp(self._day.start * 60, UTC)
        return (
            f"<Scenario from {start:%Y-%m-%d %H:%MZ}: {self.flights.num_rows} flights ({len(self._day.open)} open), "
            f"{len(self._day.aircraft)} aircraft, {self.disruptions.num_rows} disruptions>"
        )


def _coefficients(flights: Measure) -> Mapping[str, float]:
    if isinstance(flights, Mapping):
        return flights
    return dict.fromkeys([flights] if isinstance(flights, str) else flights, 1)


def _restore(tables: dict[str, Clean], settings: Settings, warnings: tuple[str, ...]) -> Scenario:
    # A pickle of an earlier version lacks the fields and columns that were added since.
    tables = {name: Clean(**vars(clean)).widened(SCHEMAS[name]) for name, clean in tables.items()}
    tables = {name: tables.get(name) or Clean(empty_table(schema), name, ()) for name, schema in SCHEMAS.items()}
    return Scenario._of(Parts(tables, settings, build_day(tables, settings), warnings))


def require_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise TypeError(f"expected a Scenario, not {type(scenario).__name__}; flightrec.read_scenario(path) makes one")


def accounts_of(scenario: Scenario) -> list[Account]:
    """How each of its tables was read, the flights first. Rows that came from flags or calls have nothing to show."""
    return [account for clean in scenario._tables.values() for account in clean.accounts]


def extras_of(scenario: Scenario) -> tuple[ExtraColumn, ...]:
    """The columns that came with its flights and are not used."""
    return scenario._tables["flights"].extras


def with_warnings(scenario: Scenario, warnings: Iterable[str]) -> Scenario:
    """For a scenario that was made from further input than its own tables."""
    every = tuple(dict.fromkeys([*map(printable, [*aircraft_alerts(scenario._day), *warnings]), *scenario.warnings]))
    return Scenario._of(Parts(scenario._tables, scenario.settings, scenario._day, every))
