"""Faults of the passengers' tables that would keep them from being resolved. A null may be a reported bad cell."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError
from itertools import islice

from flightrec.scenario.checks.links import Names
from flightrec.scenario.checks.rows import duplicates
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import MOST_CABINS, MOST_FAULTS_OF_A_KIND, MOST_LEGS_A_TRIP
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.resolve_cabins import cabin_order, seatings
from flightrec.scenario.resolve_rows import rows

_WHOLE_BOOKING = (
    "passengers",
    "delay_cost",
    "cancel_cost",
    "max_delay",
    "due",
    "destination",
    "via",
    "trip_minutes",
    "not_before",
)
_REFERENCES = {
    "itineraries": {"flight": "flight", "cabin": "cabin", "destination": "airport", "via": "airport"},
    "cabins": {"tail": "tail", "type": "type"},
    "downgrades": {"booked": "cabin", "cabin": "cabin"},
}


def passenger_faults(tables: Mapping[str, Clean], unreadable: set[str]) -> Iterator[Fault]:
    itineraries = tables["itineraries"]
    compensation = tables["compensation"]
    cabins = tables["cabins"]
    types = [None if tail else kind for tail, kind in zip(cabins["tail"], cabins["type"], strict=True)]
    scales = [minutes or None for minutes in compensation["trip_minutes"]]
    kinds = [
        _repeated_legs(itineraries),
        _sizes_and_lengths(itineraries),
        *(_disagreements(itineraries, column) for column in _WHOLE_BOOKING),
        duplicates(cabins.with_column("type", types), ("cabin", "tail", "type")),
        _cabin_order(cabins),
        duplicates(compensation.with_column("trip_minutes", scales), ("delay", "trip_minutes")),
        duplicates(tables["downgrades"], ("cabin", "booked", "haul")),
        duplicates(tables["ground_transport"], ("service",)),
        _ground_services(tables["ground_transport"], tables["flights"]),
        _types_of_tails(tables),
    ]
    if not unreadable & {"flights", "aircraft", "airports", "ferries", "ground_transport"}:
        kinds += _unknown_names(tables)
    for faults in kinds:
        yield from islice(faults, MOST_FAULTS_OF_A_KIND)


def _unknown_names(tables: Mapping[str, Clean]) -> Iterator[Iterator[Fault]]:
    ground = tables["ground_transport"]
    names = Names(tables)
    names.known["flight"].update(filter(None, ground["service"]))
    names.known["airport"].update(filter(None, ground["origin"] + ground["destination"]))
    names.known["cabin"] = set(filter(None, tables["cabins"]["cabin"]))
    for name, columns in _REFERENCES.items():
        for column, thing in columns.items():
            if names.known[thing]:  # with no `cabins`, all are one
                yield names.unknown_in(tables[name], column, thing)


def _repeated_legs(itineraries: Clean) -> Iterator[Fault]:
    seen: dict[tuple[str, str], int] = {}
    for index, (name, flight) in enumerate(zip(itineraries["itinerary"], itineraries["flight"], strict=True)):
        if name and flight and (first := seen.setdefault((name, flight), index)) != index:
            problem = f"is already a leg of {name}, in row {itineraries.rows[first]}"
            fix = "Remove one, or give each group of passengers an itinerary of its own"
            yield itineraries.fault(index, "flight", problem, flight, fix)


def _sizes_and_lengths(itineraries: Clean) -> Iterator[Fault]:
    names = itineraries["itinerary"]
    sized = {name for name, size in zip(names, itineraries["passengers"], strict=True) if size is not None}
    legs = dict.fromkeys(names, 0)
    for index, name in enumerate(names):
        legs[name] += 1
        if name and legs[name] == 1 and name not in sized:
            yield itineraries.fault(index, "passengers", f"is blank in every row of {name}", fix="Give their number")
        if name and legs[name] == MOST_LEGS_A_TRIP + 1:
            problem = f"has more than {MOST_LEGS_A_TRIP} legs, which is the limit"
            yield itineraries.fault(index, "itinerary", problem, name, "Give each trip a name of its own")


def _disagreements(itineraries: Clean, column: str) -> Iterator[Fault]:
    cells = itineraries[column]
    show = spell if column in ("due", "not_before") else str
    first: dict[str, int] = {}
    for index, (name, cell) in enumerate(zip(itineraries["itinerary"], cells, strict=True)):
        if cell is not None and name and cells[other := first.setdefault(name, index)] != cell:
            problem = f"differs from {show(cells[other])}, which {name} has in row {itineraries.rows[other]}"
            yield itineraries.fault(index, column, problem, show(cell), "It holds for the whole itinerary")


def _cabin_order(cabins: Clean) -> Iterator[Fault]:
    names = list(dict.fromkeys(filter(None, cabins["cabin"])))
    if len(names) > MOST_CABINS:
        extra = names[MOST_CABINS]
        problem = f"makes more than {MOST_CABINS} cabins, which is the limit"
        yield cabins.fault(cabins["cabin"].index(extra), "cabin", problem, extra, "List cabins, not fare classes")
        return
    try:
        cabin_order(seatings([row for row in rows(cabins.table) if row["cabin"]]))
    except CycleError as error:
        circle = dict.fromkeys(error.args[1])
        index = max(index for index, cabin in enumerate(cabins["cabin"]) if cabin in circle)
        problem = f"is out of order: {some(sorted(circle))} are not listed in the same order for all aircraft"
        yield cabins.fault(index, "cabin", problem, cabins["cabin"][index], "List the best cabin first for each")


def _types_of_tails(tables: Mapping[str, Clean]) -> Iterator[Fault]:
    cabins = tables["cabins"]
    listed = (zip(tables[name]["tail"], tables[name]["type"], strict=True) for name in ("flights", "aircraft"))
    types = {tail: kind for pairs in listed for tail, kind in pairs if tail and kind}
    for index, (tail, kind) in enumerate(zip(cabins["tail"], cabins["type"], strict=True)):
        if kind and types.get(tail, kind) != kind:
            yield cabins.fault(index, "type", f"differs from {types[tail]}, which {tail} has elsewhere", kind)


def _ground_services(ground: Clean, flights: Clean) -> Iterator[Fault]:
    taken = set(map(fold, filter(None, flights["flight"]))) if len(ground) else set()
    for index, (name, origin) in enumerate(zip(ground["service"], ground["origin"], strict=True)):
        if name and fold(name) in taken:
            yield ground.fault(index, "service", "is also the name of a flight", name, "Give it a name of its own")
        if origin and origin == ground["destination"][index]:
            yield ground.fault(index, "destination", "is also the origin", origin)
        leaves = ground["departure"][index]
        arrives = ground["arrival"][index]
        if None not in (leaves, arrives) and arrives <= leaves:
            yield ground.fault(index, "arrival", f"is not after the departure, {spell(leaves)}", spell(arrives))
