"""One carrier's day of on-time records, as an undisrupted scenario."""

from collections import Counter, defaultdict
from datetime import date
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from flightrec.formats.datasets.bts_records import read_bts_legs
from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.values import some
from flightrec.scenario.scenario import Scenario

_USUAL_TYPES = "plane-data.csv"
_NO_TYPE = "unknown"


def read_bts_day(
    source: Path, *, carrier: str | None = None, day: date | None = None, types: Path | None = None
) -> tuple[Scenario, str]:
    """The scenario, and a note on what it holds. `carrier` and `day` are needed where the records have several."""
    records = read_bts_legs(source)
    if not records.table.num_rows:
        raise InputError(Fault("has no usable on-time records", str(source)))
    legs, carrier = _choose(records.table, "carrier", carrier and carrier.strip().upper(), source)
    legs, day = _choose(legs, "date", day, source)
    # The published files list a few legs twice.
    unique = {(leg["number"], leg["origin"], leg["destination"], leg["departure"]): leg for leg in legs.to_pylist()}
    flights = [
        {
            "flight": f"{carrier or ''}{leg['number'] or ''}-{leg['origin']}",
            **{column: leg[column] for column in ("origin", "destination", "departure", "arrival", "tail", "carrier")},
        }
        for leg in sorted(unique.values(), key=lambda leg: leg["departure"])
    ]
    types = types or next(
        (path for path in (source / _USUAL_TYPES, source.parent / _USUAL_TYPES) if path.is_file()), None
    )
    note = [
        f"Imported from US Bureau of Transportation Statistics on-time records: {carrier or 'all flights'} on {day}.",
        "Flights have their scheduled times and the tails that flew them. What happened that day is left out.",
        _add_types(flights, types) if types else "No types were given (--types), so all aircraft form one fleet.",
    ]
    if dropped := sum(records.dropped.values()):
        note.append(f"{dropped:,} of all {records.rows:,} records are unusable: {', '.join(records.dropped)}.")
    return Scenario(flights), "\n".join(note)


def _choose(legs: pa.Table, column: str, wanted: Any, source: Path) -> tuple[pa.Table, Any]:
    found = sorted(legs[column].unique().drop_null().to_pylist())
    if wanted is None and len(found) <= 1:
        return legs, found[0] if found else None
    if wanted not in found:
        listed = f"{found[0]} to {found[-1]}" if column == "date" else some(found, 30) or "none"
        problem = f"has several {column}s" if wanted is None else f"has no flights for {column} {wanted}"
        raise InputError(Fault(problem, str(source), fix=f"Choose one with --{column}: {listed}"))
    return legs.filter(pc.field(column) == wanted), wanted


def _add_types(flights: list[dict[str, Any]], path: Path) -> str:
    """A flight with no tail, as most cancelled ones have, takes the commonest type of its route."""
    known = read_tail_types(path)
    flown = [flight for flight in flights if flight["tail"]]
    overall: Counter[str] = Counter()
    by_route: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for flight in flown:
        flight["type"] = known.get(flight["tail"], _NO_TYPE)
        for counts in (overall, by_route[flight["origin"], flight["destination"]]):
            counts[flight["type"]] += 1
    for flight in flights:
        if flown and not flight["tail"]:
            flight["type"] = (by_route[flight["origin"], flight["destination"]] or overall).most_common(1)[0][0]
    unknown = {flight["tail"] for flight in flown if flight["tail"] not in known}
    lacking = f' The {len(unknown)} tails that it lacks form the fleet "{_NO_TYPE}".' if unknown else ""
    return f"Types are from {path.name}.{lacking}"
