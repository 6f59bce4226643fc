"""One carrier's day of on-time records, as an undisrupted scenario."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from flightrec.formats.bulk_tables import given_or_beside, read_bulk
from flightrec.formats.datasets import bts_columns
from flightrec.formats.datasets.bts_records import BtsLegs, Records, read_bts_legs, sought_records
from flightrec.formats.datasets.tail_types import read_tail_types, spell_tail
from flightrec.formats.side_tables import read_zones
from flightrec.scenario.conversion import Request
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.matching import known_keys
from flightrec.scenario.parsing.account import SAME_LEG, Account, PassedOver, spell_rows
from flightrec.scenario.parsing.reading import Reading, spell_day, spell_days
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.parsing.values import fold, key, some

_NO_TYPE = "unknown"
_MOST_TRIED = 20  # of a folder's files
_MOST_DAYS = 7  # that are solved together with no `date` to choose one


class _Day(NamedTuple):
    sheet: Sheet
    note: list[str]


def import_request(source: Path, settings: dict[str, Any], types: Path | None) -> tuple[Request, str]:
    """For a scenario of one day, with a note on what it holds. `settings` say how to read, and which day."""
    request = Request(dict(settings))
    day = _cut_day(source, str(source), request, types, is_import=True)
    request.given["flights"] = day.sheet
    return request, "\n".join(day.note)


def flights_to_solve(source: Records, label: str, request: Request) -> Sheet:
    """The same flights as importing gives."""
    day = _cut_day(source, label, request, None, is_import=False)
    return replace(day.sheet, warnings=(*day.sheet.warnings, f"{label}: {' '.join(day.note[1:])}"))


def holds_records(folder: Path) -> bool:
    try:
        tables = read_bulk(folder, sought_records(Reading()))
        return any(bts_columns.is_download(next(parts).table.column_names) for parts in islice(tables, _MOST_TRIED))
    except InputError:
        return False


def _cut_day(source: Records, label: str, request: Request, types: Path | None, *, is_import: bool) -> _Day:
    faults: list[Fault] = []
    options = replace(request, faults=faults).options()
    reading = options.for_flights(options.reading("local"))
    if faults:
        raise InputError(faults)
    reading = replace(reading, zones=_zones(source, request, reading.encoding))
    records = read_bts_legs(source, reading)
    if not records.table.num_rows:
        raise InputError(Fault("has no usable on-time records", label, fix=" ".join(records.account.warnings) or None))
    legs, carrier = _of_one_carrier(records.table, reading.carrier, label)
    legs, days = _of_the_days(legs, reading, label, 1 if is_import else _MOST_DAYS)
    flights = _without_repeats(legs.to_pylist(), records)
    note = [
        f"Imported from US Bureau of Transportation Statistics on-time records: {carrier or 'all flights'} on {days}.",
        "Flights have their scheduled times and the tails that flew them. What happened that day is left out.",
    ]
    types = given_or_beside(types, source, "plane-data", or_parent=True)
    if request.given.get("aircraft") is None and not any(flight["type"] for flight in flights):
        note.append(_add_types(flights, types) if types else "No types were given, so all aircraft form one fleet.")
    if dropped := sum(records.dropped.values()):
        note.append(f"{dropped:,} of all {records.rows:,} records are unusable: {', '.join(records.dropped)}.")
    used = {airport for flight in flights for airport in (flight["origin"], flight["destination"])}
    zones = [{"airport": airport, "timezone": zone} for airport, zone in reading.zones.items() if airport in used]
    request.given.setdefault("airports", zones or None)
    account = replace(records.account, file=label, unchosen=records.table.num_rows - legs.num_rows)
    return _Day(_as_flights(flights, account, by_number=not is_import and _names_flights(account, reading)), note)


def _zones(source: Records, request: Request, encoding: str | None) -> dict[str, str]:
    if "airports" in request.given:
        return read_zones(request.given["airports"], encoding)
    try:
        return read_zones(given_or_beside(None, source, "airports", or_parent=True), encoding)
    except InputError as error:  # a file of that name may be any list of airports
        request.warnings.append(f"the airports beside the records are not used: {error.faults[0]}")
        return {}


def _names_flights(account: Account, reading: Reading) -> bool:
    """Whether the numbers stand under a header that names a flight in any other table too."""
    keys = known_keys(["flight"], reading.mapping("flights", ["flight"]))
    return any(use.column == "flight" and key(use.header) in keys for use in account.columns)


def _of_one_carrier(legs: pa.Table, wanted: str | None, label: str) -> tuple[pa.Table, str | None]:
    found = sorted(legs["carrier"].unique().drop_null().to_pylist())
    if wanted is None and len(found) <= 1:
        return legs, found[0] if found else None
    carrier = next((each for each in found if wanted and fold(each) == fold(wanted)), None)
    if carrier is None:
        problem = "has several carriers" if wanted is None else f"has no flights for carrier {wanted}"
        raise InputError(Fault(problem, label, fix=f"Choose one with --carrier: {some(found, 30) or 'none'}"))
    return legs.filter(pc.field("carrier") == carrier), carrier


def _of_the_days(legs: pa.Table, reading: Reading, label: str, most_days: int) -> tuple[pa.Table, str]:
    days = legs["date"].cast(pa.int32())
    found = sorted(days.unique().to_pylist())
    fix = f"Choose one with --date: {spell_days(found)}"
    if asked := reading.days():
        found = [day for day in found if day in asked]
        if not found:
            raise InputError(Fault(f"has no flights for date {spell_day(asked[0])}", label, fix=fix))
    elif found[-1] - found[0] >= most_days:
        raise InputError(Fault("has several dates", label, fix=fix))
    return legs.filter(pc.is_in(days, pa.array(found, pa.int32()))), spell_days(found)


def _without_repeats(legs: list[dict[str, Any]], records: BtsLegs) -> list[dict[str, Any]]:
    """The published files list a few legs twice. With no number, only its tail tells a leg from its neighbour."""
    unique = {
        (leg["number"] or leg["tail"] or leg["row"], leg["origin"], leg["destination"], leg["departure"]): leg
        for leg in legs
    }
    kept = set(map(id, unique.values()))
    if repeats := [leg for leg in legs if id(leg) not in kept]:
        rows = [leg["row"] for leg in repeats]
        records.account.passed_over.append(PassedOver(SAME_LEG, rows))
        records.account.warn(f"{some(map(_name, repeats), 4)} listed twice; left out: {spell_rows(rows)}")
    return sorted(unique.values(), key=lambda leg: leg["departure"])


def _name(leg: dict[str, Any]) -> str:
    return f"{leg['carrier'] or ''}{leg['number'] or ''}-{leg['origin']}"


def _as_flights(legs: list[dict[str, Any]], account: Account, *, by_number: bool) -> Sheet:
    """Other tables and flags may call a leg 12, UA12 or UA12-ORD, if that names no other."""
    columns = ("origin", "destination", "departure", "arrival", "tail", "type", "carrier")
    flights = []
    meant = defaultdict(list)
    for leg in legs:
        name = leg["number"] if by_number and leg["number"] else _name(leg)
        # With no number, names repeat, and the row tells their legs apart.
        flights.append({"flight": name, "id": None if leg["number"] else leg["row"], **{c: leg[c] for c in columns}})
        for alias in {leg["number"], f"{leg['carrier']}{leg['number']}", _name(leg)} if leg["number"] else ():
            meant[alias].append(name)
    return replace(
        as_sheet(flights, account.file),
        rows=[leg["row"] for leg in legs],
        header_row=None,
        aliases={alias: names[0] for alias, names in meant.items() if len(names) == 1},
        shown_clock="local",
        account=account,
    )


def _add_types(flights: list[dict[str, Any]], path: Path) -> str:
    """A flight with no tail, as most cancelled ones have, takes the commonest type of its route."""
    known = read_tail_types(path)
    flown = [flight for flight in flights if flight["tail"]]
    overall: Counter[str] = Counter()
    by_route: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for flight in flown:
        flight["type"] = known.get(spell_tail(flight["tail"]), _NO_TYPE)
        for counts in (overall, by_route[flight["origin"], flight["destination"]]):
            counts[flight["type"]] += 1
    for flight in flights:
        if flown and not flight["tail"]:
            flight["type"] = (by_route[flight["origin"], flight["destination"]] or overall).most_common(1)[0][0]
    unknown = {flight["tail"] for flight in flown if spell_tail(flight["tail"]) not in known}
    lacking = f' The {len(unknown)} tails that it lacks form the fleet "{_NO_TYPE}".' if unknown else ""
    return f"Types are from {path.name}.{lacking}"
