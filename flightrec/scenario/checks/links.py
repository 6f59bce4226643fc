"""Faults that show between tables: names that are listed nowhere, and types and through flights that do not fit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flightrec.geography.airports import airport_zone
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.naming import TARGETS
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.values import fold, some, suggest
from flightrec.scenario.schema import ONE_FLEET

_MOST_HINTS = 30  # a hint compares with every known name, and few faults are shown
_REFERENCES = {
    "flights": {"through_from": "flight", "recovers": "flight"},
    "disruptions": {"airport": "airport"},
    "restrictions": {"tail": "tail", "type": "type", "flight": "flight"}
    | dict.fromkeys(("airport", "origin", "destination"), "airport"),
    "locks": {"flight": "flight", "tail": "tail"},
    "announced": {"tail": "tail"},
    "constraints": {"flight": "flight"},
}


class Names:
    def __init__(self, tables: Mapping[str, Clean]) -> None:
        flights = tables["flights"]
        aircraft = tables["aircraft"]
        places = [flights["origin"], flights["destination"], aircraft["airport"], aircraft["end_airport"]]
        places += [flights["actual_destination"]]
        places += [tables["ferries"]["origin"], tables["ferries"]["destination"], tables["airports"]["airport"]]
        self.known = {
            "flight": set(flights["flight"]) - {None},
            "tail": {*aircraft["tail"], *flights["tail"], *flights["actual_tail"]} - {None},
            "type": {*aircraft["type"], *flights["type"]} - {None} or {ONE_FLEET},
            "airport": set().union(*places) - {None},
            "crew": {*tables["crews"]["crew"], *tables["pairings"]["crew"]} - {None},
        }
        self._hints = 0

    def unknown_in(self, table: Clean, column: str, thing: str) -> Iterator[Fault]:
        known = self.known[thing]
        strangers = (index for index, name in enumerate(table[column]) if name and name not in known)
        return (self.unknown(table, index, column, thing) for index in strangers)

    def unknown(self, table: Clean, index: int, column: str, thing: str, among: set[str] | None = None) -> Fault:
        name = table[column][index]
        known = self.known[thing] if among is None else among
        self._hints += 1
        if self._hints > _MOST_HINTS:
            return table.fault(index, column, f"is not a known {thing}", name)
        legs = sorted(other for other in known if fold(other).startswith(f"{fold(name)}-"))
        if legs and thing == "flight":
            return table.fault(index, column, "does not name one leg", name, f"Use one of {some(legs)}")
        choices = f"`cabins` has {some(sorted(known))}" if thing == "cabin" else None
        return table.fault(index, column, f"is not a known {thing}", name, suggest(name, known, 0.6) or choices)


def link_faults(tables: Mapping[str, Clean], *, knows_crews: bool) -> Iterator[Fault]:
    names = Names(tables)
    for name, columns in _REFERENCES.items():
        for column, thing in columns.items():
            yield from names.unknown_in(tables[name], column, thing)
    yield from _targets(tables, names, knows_crews)
    yield from _types(tables["flights"], tables["aircraft"], names)
    yield from _spares(tables["flights"], tables["aircraft"])
    yield from _through_flights(tables["flights"])
    yield from _recovery_legs(tables["flights"])
    if not names.known["tail"]:
        fix = 'Add a tail column or an aircraft table; --column tail="HEADER" names the column'
        yield Fault("names no aircraft", tables["flights"].file, column="tail", fix=fix)


def _targets(tables: Mapping[str, Clean], names: Names, knows_crews: bool) -> Iterator[Fault]:
    table = tables["disruptions"]
    zones = tables["airports"].lookup("airport", "timezone")
    for index, (kind, target) in enumerate(zip(table["kind"], table["target"], strict=True)):
        thing = TARGETS.get(kind, "airport")
        if not kind or not target or (thing == "crew" and not knows_crews):
            continue
        if target not in names.known[thing]:
            yield _unknown_target(table, index, thing, names)
        elif thing == "airport" and table["daily_start"][index] is not None and not airport_zone(target, zones):
            problem = "has no known time zone, which a daily rule needs"
            yield table.fault(index, "target", problem, target, "List it in an `airports` table")


def _unknown_target(disruptions: Clean, index: int, thing: str, names: Names) -> Fault:
    fault = names.unknown(disruptions, index, "target", thing)
    if thing == "crew" and not names.known["crew"]:
        return replace(fault, fix="There are no crews. They need a `pairings` table, or --crew-column")
    if thing == "tail" and fault.value in names.known["crew"]:
        return replace(fault, fix="For a crew, the kind is crew_outage and the flag is --sick")
    return fault


def _types(flights: Clean, aircraft: Clean, names: Names) -> Iterator[Fault]:
    listed = set(aircraft["tail"]) - {None}
    types = {tail: kind for tail, kind in zip(aircraft["tail"], aircraft["type"], strict=True) if kind}
    is_fleet_list = bool(types)
    for index, (tail, kind) in enumerate(zip(flights["tail"], flights["type"], strict=True)):
        if tail and kind and types.setdefault(tail, kind) != kind:
            problem = f"differs from {types[tail]}, which {tail} has elsewhere"
            yield flights.fault(index, "type", problem, kind, "A tail has one type")
    for tail, kind in zip(flights["actual_tail"], flights["type"], strict=True):
        if tail and kind:
            types.setdefault(tail, kind)
    flown = set(types.values())
    several = len(flown or names.known["type"]) > 1
    reported = set(listed)
    for column in ("tail", "actual_tail"):
        for index, tail in enumerate(flights[column]):
            if tail and tail not in types and tail not in reported:
                reported.add(tail)
                if is_fleet_list:
                    yield names.unknown(flights, index, column, "tail", listed)
                elif several:
                    yield flights.fault(index, "type", f"is blank for {tail}, but there are several types")
    for index, tail in enumerate(aircraft["tail"]):
        if tail and tail not in types and several:
            yield aircraft.fault(index, "type", f"is blank for {tail}, but there are several types")
    for index, (tail, kind) in enumerate(zip(flights["tail"], flights["type"], strict=True)):
        if not tail and not kind and several:
            yield flights.fault(index, "type", "is blank, but a flight with no tail needs one where there are several")
        elif not tail and kind and flown and kind not in flown:
            yield flights.fault(index, "type", "is the type of no aircraft", kind, suggest(kind, flown))


def _spares(flights: Clean, aircraft: Clean) -> Iterator[Fault]:
    flying = {*flights["tail"], *flights["actual_tail"]}
    for index, (tail, airport) in enumerate(zip(aircraft["tail"], aircraft["airport"], strict=True)):
        if tail and not airport and tail not in flying:
            yield aircraft.fault(index, "airport", f"is blank, but {tail} has no flights to show where it stands")


def _recovery_legs(flights: Clean) -> Iterator[Fault]:
    """Each completes a flight of its own, and none completes itself by way of others."""
    if not any(flights["recovers"]):
        return
    completed = flights.lookup("flight", "recovers")
    first: dict[str, int] = {}
    for index, name in enumerate(flights["recovers"]):
        if name and first.setdefault(name, index) != index:
            problem = f"is already completed by row {flights.rows[first[name]]}"
            yield flights.fault(index, "recovers", problem, name, "Remove one")
        seen = set()
        while name and name not in seen:
            seen.add(name)
            name = completed.get(name)
        if name:
            fix = "Name the diverted flight that this leg completes"
            yield flights.fault(index, "recovers", "leads round in a circle", flights["recovers"][index], fix)


def _through_flights(flights: Clean) -> Iterator[Fault]:
    if not any(flights["through_from"]):
        return
    places = {name: index for index, name in enumerate(flights["flight"])}
    continued: dict[str, int] = {}
    for index, name in enumerate(flights["through_from"]):
        if not name or name not in places:
            continue
        first = places[name]
        lands = flights["arrival"][first]
        leaves = flights["departure"][index]
        if first == index:
            problem = "is this flight itself"
        elif continued.setdefault(name, index) != index:
            problem = f"is already the first leg of row {flights.rows[continued[name]]}"
        elif flights["destination"][first] != flights["origin"][index]:
            problem = f"lands at {flights['destination'][first]}, but this flight leaves {flights['origin'][index]}"
        elif None not in (lands, leaves) and lands > leaves:
            problem = "lands after this flight leaves"
        elif len({flights["tail"][first], flights["tail"][index]} - {None}) > 1:
            problem = f"is planned on {flights['tail'][first]}, but this flight on {flights['tail'][index]}"
        else:
            continue
        yield flights.fault(index, "through_from", problem, name)
