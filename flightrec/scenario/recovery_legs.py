"""Adds to the tables a leg that takes each diverted aircraft, with its crew, on to where it was bound.

The leg is an ordinary flight, which a plan may fly or cancel. It is scheduled to land when the diverted flight was,
so its delay is how late it gets there.
"""

from collections.abc import Container, Iterator
from itertools import count

from flightrec.geography.airports import distance_km, find_airport
from flightrec.scenario.arrays import make_table
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import unix_minute
from flightrec.scenario.limits import LONGEST_DELAY, LONGEST_NAME
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.resolve_rows import Row, given, rows
from flightrec.scenario.settings import Settings

_INHERITED = (
    *("destination", "arrival", "type", "carrier", "haul"),
    *("delay_cost", "cancel_cost", "swap_cost", "passengers", "flight_seats"),
)
_TAXI_AND_CLIMB = 25  # minutes of a block time that do not grow with the distance


def add_recovery_legs(tables: dict[str, Clean], settings: Settings) -> None:
    """A leg that is there already is left as it is, unless its flight turns out not to have landed where it leaves."""
    flights = tables["flights"]
    if not any(flights["actual_destination"]) and not any(flights["recovers"]):
        return
    listed = rows(flights.table)
    if any(
        row[column] is None for row in listed for column in ("flight", "origin", "destination", "departure", "arrival")
    ):
        return  # a bad cell, which is reported
    start = unix_minute(settings.start) if settings.start else min(flights["departure"])
    diverted = {row["flight"]: row for row in listed if row["actual_destination"] and _has_left(row, start)}
    landings = {row["flight"]: row["actual_destination"] if row["flight"] in diverted else None for row in listed}
    needless = {
        row["flight"]
        for row in listed
        if landings.get(row["recovers"], row["origin"]) != row["origin"] and not _has_left(row, start)
    }
    for name in ("flights", "pairings", "announced") if needless else ():
        table = tables[name]
        tables[name] = table.take([index for index, flight in enumerate(table["flight"]) if flight not in needless])
    listed = [row for row in listed if row["flight"] not in needless]
    completed = {row["recovers"] for row in listed}
    for row in diverted.values():
        if row["flight"] not in completed and _is_waiting(row, listed, start):
            listed.append(_recovery_leg(row, listed, tables["ferries"], settings))
            tables["flights"] = _with_rows(tables["flights"], listed[-1:])
    legs = [(diverted[row["recovers"]], row) for row in listed if row["recovers"] in diverted]
    tables["pairings"] = _with_rows(tables["pairings"], list(_crewings(legs, rows(tables["pairings"].table))))


def _has_left(row: Row, start: int) -> bool:
    if row["actual_departure"] is not None:
        return row["actual_departure"] < start
    return row["status"] in ("departed", "landed")


def _flier(row: Row) -> str | None:
    return row["actual_tail"] or row["tail"]


def _is_waiting(diverted: Row, listed: list[Row], start: int) -> bool:
    """Whether its aircraft is still where it landed, with no flight of its own from there to where it was bound."""
    tail = _flier(diverted)
    left = given(diverted["actual_departure"], diverted["departure"])
    later = [row for row in listed if _flier(row) == tail and given(row["actual_departure"], row["departure"]) > left]
    later = sorted((row for row in later if row["status"] != "cancelled"), key=lambda row: row["departure"])
    route = (diverted["actual_destination"], diverted["destination"])
    has_own = any((row["origin"], row["destination"]) == route for row in later[:1])
    return tail is not None and not has_own and not any(_has_left(row, start) for row in later)


def _recovery_leg(diverted: Row, listed: list[Row], ferries: Clean, settings: Settings) -> Row:
    departure = diverted["arrival"] - _block_time(diverted, listed, ferries)
    lateness = given(diverted["actual_departure"], diverted["departure"]) - diverted["departure"]
    landed = given(diverted["actual_arrival"], diverted["arrival"] + lateness)
    # Its aircraft must get back even if that takes longer than a flight may be late.
    last = min(max(landed, *(row["departure"] for row in listed)) + settings.max_delay, landed + DAY)
    own = {
        "flight": _name(diverted["flight"], {row["flight"] for row in listed}),
        "origin": diverted["actual_destination"],
        "departure": departure,
        "tail": _flier(diverted),
        "max_delay": min(max(0, last - departure), LONGEST_DELAY),
        "status": "scheduled",
        "recovers": diverted["flight"],
    }
    leg = dict.fromkeys(diverted) | {column: diverted[column] for column in _INHERITED} | own
    return leg if own["tail"] == diverted["tail"] else leg | {"type": None}  # another tail may be of another type


def _name(diverted: str, taken: Container[str]) -> str:
    stem = f"{diverted[: LONGEST_NAME - 20]}-recovery"
    return next(name for number in count(1) if (name := stem if number == 1 else f"{stem}-{number}") not in taken)


def _block_time(diverted: Row, listed: list[Row], ferries: Clean) -> int:
    """A ferry's or a flight's on that route or the reverse, or else the diverted flight's, scaled by distance."""
    route = (diverted["actual_destination"], diverted["destination"])
    own = diverted["arrival"] - diverted["departure"]
    timed = [(row["origin"], row["destination"], row["minutes"]) for row in rows(ferries.table) if row["minutes"]]
    flown = [(row["origin"], row["destination"], row["arrival"] - row["departure"]) for row in listed]
    for wanted in (route, route[::-1]):
        for known in (timed, flown):
            if minutes := [block for origin, destination, block in known if (origin, destination) == wanted]:
                return min(minutes)
    origin, landing, destination = map(find_airport, (diverted["origin"], *route))
    if not (origin and landing and destination and distance_km(origin, destination)):
        return own
    share = distance_km(landing, destination) / distance_km(origin, destination)
    fixed = min(_TAXI_AND_CLIMB, own // 2)
    return max(1, round(fixed + (own - fixed) * share))


def _crewings(legs: list[tuple[Row, Row]], pairings: list[Row]) -> Iterator[Row]:
    """Whoever was aboard goes on, unless the pairings speak of the leg already."""
    paired = {row["flight"] for row in pairings}
    for diverted, leg in legs:
        for row in pairings if leg["flight"] not in paired else ():
            if row["flight"] == diverted["flight"]:
                told = given(row["departure"], diverted["departure"])
                departure = told + max(1, leg["departure"] - diverted["departure"])
                yield row | {"flight": leg["flight"], "departure": departure}


def _with_rows(table: Clean, added: list[Row]) -> Clean:
    if not added:
        return table
    schema = table.table.schema
    columns = {name: [row[name] for row in added] for name in schema.names}
    return table.followed_by(Clean(make_table(columns, schema), table.file, [0] * len(added)))
