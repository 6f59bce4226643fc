"""Gives each leg a name of its own, and each tail, type and flight one spelling in all tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from flightrec.geography.airports import former_code
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import AIRPORT_COLUMNS, clean_airport
from flightrec.scenario.crews import TYPE_SEPARATOR
from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.passenger_aliases import usual_rank
from flightrec.scenario.limits import LONGEST_NAME
from flightrec.scenario.parsing.compound import is_registration, may_hold_two, split_aircraft
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.schema import SCHEMAS

# The target of every other kind is an airport.
TARGETS = {"outage": "tail", "maintenance": "tail", "delay": "flight", "cancel": "flight", "crew_outage": "crew"}
_OWNER_TYPE_TAIL = re.compile(r"[A-Z0-9]{2} ([A-Z0-9]{3})[A-Z0-9]{3}")
_BETWEEN_TYPES = re.compile(r"[/,;+]")
_DATE_AND_COUNT = re.compile(r"(?:-\d{8})?(?:-\d+)?")
_REFERENCES: dict[str, Mapping[str, Sequence[str]]] = {
    "tail": {"flights": ("tail", "actual_tail")}
    | dict.fromkeys(("restrictions", "locks", "announced", "cabins"), ("tail",)),
    "type": dict.fromkeys(("aircraft", "flights", "turns", "restrictions", "cabins"), ("type",)),
    "flight": {"flights": ("through_from", "recovers")}
    | dict.fromkeys(("turns", "restrictions", "locks", "announced", "constraints", "pairings"), ("flight",)),
    "airport": {
        name: [column for column in schema.names if column in AIRPORT_COLUMNS] for name, schema in SCHEMAS.items()
    },
    "family": {"aircraft": ("family",)},
    "base_type": {"aircraft": ("base_type",)},
    "carrier": {"flights": ("carrier",)},
    "leg": {"itineraries": ("flight",)},
    "cabin": {"cabins": ("cabin",), "itineraries": ("cabin",), "downgrades": ("booked", "cabin")},
    "haul": dict.fromkeys(("flights", "ferries", "downgrades"), ("haul",)),
    "crew": {"pairings": ("crew",)},
}


def name_legs(flights: Clean, faults: list[Fault]) -> Clean:
    """A repeated flight number gains its origin, then its date, then a count: UA12-ORD-20260302-2."""
    numbers = flights["flight"]
    repeated = {number for number, count in Counter(numbers).items() if number and count > 1}
    if repeated:
        legs = [index for index, number in enumerate(numbers) if number in repeated]
        legs = [index for index in legs if flights["origin"][index] and flights["departure"][index] is not None]
        faults += _listed_twice(flights, legs)
        names = _unique_names(flights, sorted(legs, key=flights["departure"].__getitem__))
        example = f", such as {names[legs[0]]}" if legs else ""
        flights = flights.with_column("through_from", _first_legs(flights, legs, names)).with_column("flight", names)
        flights = flights.with_warning(f"{some(sorted(repeated), 3)} repeat, so their legs have longer names{example}")
    return flights


def number_of(name: str, origin: str) -> str:
    """The reverse of `name_legs`."""
    number, dash, rest = name.rpartition(f"-{origin}")
    return number if number and dash and _DATE_AND_COUNT.fullmatch(rest) else name


def _listed_twice(flights: Clean, legs: list[int]) -> Iterable[Fault]:
    seen: dict[tuple, int] = {}
    for index in legs:
        leg = tuple(flights[column][index] for column in ("flight", "origin", "destination", "departure", "id"))
        if seen.setdefault(leg, index) != index:
            yield flights.fault(
                index, "flight", f"is a duplicate of row {flights.rows[seen[leg]]}", leg[0], "Remove one"
            )


def _unique_names(flights: Clean, legs: list[int]) -> list[str]:
    names = list(flights["flight"])
    for index in legs:
        names[index] = f"{names[index]}-{flights['origin'][index]}"[: LONGEST_NAME - 20]
    counts = Counter(names)
    for index in legs:
        if counts[names[index]] > 1:
            names[index] += "-" + spell(flights["departure"][index])[:10].replace("-", "")
    renamed = set(legs)
    taken = {name for index, name in enumerate(names) if index not in renamed}
    uses: Counter[str] = Counter()
    for index in legs:
        stem = names[index]
        while names[index] in taken:
            uses[stem] += 1
            names[index] = f"{stem}-{uses[stem] + 1}"
        taken.add(names[index])
    return names


def _first_legs(flights: Clean, legs: list[int], names: list[str]) -> list[str | None]:
    """Where `through_from` is a repeated number, it means the last leg of that number to come in."""
    inbound = defaultdict(list)
    for index in legs:
        inbound[flights["flight"][index], flights["destination"][index]].append((flights["departure"][index], index))
    first_legs = []
    for number, origin, departure in zip(flights["through_from"], flights["origin"], flights["departure"], strict=True):
        earlier = [leg for leg in inbound.get((number, origin), ()) if leg[0] < (departure or 0)]
        first_legs.append(names[max(earlier)[1]] if earlier else number)
    return first_legs


def types_from_tails(flights: Clean) -> Clean:
    """Some operations systems export owner, type and registration as one code, such as TU 320IMW."""
    tails = set(flights["tail"]) - {None}
    if not tails or any(flights["type"]) or not all(map(_OWNER_TYPE_TAIL.fullmatch, tails)):
        return flights
    example = min(tails)
    typed = flights.with_column("type", [tail and tail[3:6] for tail in flights["tail"]])
    return typed.with_warning(f"types are taken from the aircraft codes, such as {example[3:6]} from {example}")


def respell(tables: dict[str, Clean]) -> None:
    """Letter case, spaces and Unicode form do not tell names apart, unless their own table lists both spellings."""
    flights = tables["flights"]
    aircraft = tables["aircraft"]
    ground = tables["ground_transport"]
    places = flights["origin"] + flights["destination"] + aircraft["airport"] + ground["origin"] + ground["destination"]
    known = {
        "tail": _Spellings(aircraft["tail"], flights["tail"], _fold_tail),
        "type": _Spellings((), aircraft["type"] + flights["type"]),
        "flight": _Spellings(flights["flight"], (), aliases=flights.aliases),
        "airport": _Spellings((), places, _fold_airport),
        "family": _Spellings((), aircraft["family"]),
        "base_type": _Spellings((), aircraft["base_type"]),
        "carrier": _Spellings((), flights["carrier"]),
        "leg": _Spellings(flights["flight"] + ground["service"], (), aliases=flights.aliases),
        "cabin": _cabin_spellings(tables["cabins"]),
        "haul": _Spellings((), flights["haul"] + tables["ferries"]["haul"]),
        "crew": _Spellings(tables["crews"]["crew"], tables["pairings"]["crew"]),
    }
    for thing, references in _REFERENCES.items():
        for name, columns in references.items():
            for column in columns:
                values = tables[name][column]
                changes = {value: known[thing][value] for value in set(values) if value}
                if any(old != new for old, new in changes.items()):
                    tables[name] = tables[name].with_column(column, [changes.get(value) for value in values])
    disruptions = tables["disruptions"]
    rows = zip(disruptions["kind"], disruptions["target"], strict=True)
    targets = [_spell_target(kind, target, known) for kind, target in rows]
    if targets != disruptions["target"]:
        tables["disruptions"] = disruptions.with_column("target", targets)
    if any(tables["crews"]["type"]):
        tables["crews"] = _with_ratings_respelt(tables["crews"], tables["aircraft"], tables["flights"])


class _Spellings:
    """Names with one `essence` are one name."""

    def __init__(
        self,
        listed: Iterable[str | None],
        used: Iterable[str | None],
        essence: Callable[[str], str] = fold,
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self._listed = dict.fromkeys(listed)
        self._used = used
        self._essence = essence
        self._aliases = aliases or {}
        self._by_essence: dict[str, str] = {}

    def __getitem__(self, name: str) -> str:
        if name in self._listed:
            return name
        if not self._by_essence:
            commonest = [spelling for spelling, _ in Counter(self._used).most_common()]
            for spelling in filter(None, [*self._listed, *commonest]):
                self._by_essence.setdefault(self._essence(spelling), spelling)
            for alias, spelling in self._aliases.items():
                self._by_essence.setdefault(self._essence(alias), spelling)
        return self._by_essence.get(self._essence(name), name)


def _cabin_spellings(cabins: Clean) -> _Spellings:
    """J and C are both business class, unless one aircraft has both."""
    rows = zip(cabins["tail"], cabins["type"], cabins["cabin"], strict=True)
    listed = {(fold(tail or kind or ""), fold(cabin)) for tail, kind, cabin in rows if cabin}
    counts = Counter((aircraft, usual_rank(cabin)) for aircraft, cabin in listed)
    shared = {rank for (_, rank), count in counts.items() if count > 1}

    def essence(cabin: str) -> str:
        rank = usual_rank(cabin)
        return fold(cabin) if rank is None or rank in shared else f"rank {rank}"  # a folded name has no space

    return _Spellings((), cabins["cabin"], essence)


def _with_ratings_respelt(crews: Clean, aircraft: Clean, flights: Clean) -> Clean:
    """A cell names a type or a family, or lists several, as in A319/A320."""
    names = dict.fromkeys(aircraft["type"] + flights["type"] + aircraft["family"])
    spellings = _Spellings(names, ())

    def respelt(cell: str) -> str:
        for parts in ([cell], cell.split(TYPE_SEPARATOR), _BETWEEN_TYPES.split(cell)):
            if all(spellings[part] in names for part in parts):
                return TYPE_SEPARATOR.join(spellings[part] for part in parts)
        return cell

    return crews.with_column("type", [cell and respelt(cell) for cell in crews["type"]])


def _spell_target(kind: str | None, target: str | None, known: Mapping[str, _Spellings]) -> str | None:
    if not (kind and target):
        return target
    return known[TARGETS[kind]][target] if kind in TARGETS else known["airport"][clean_airport(target)]


def _fold_tail(tail: str) -> str:
    """A20N (VT-ZZA) is the same aircraft as VT-ZZA."""
    pair = split_aircraft(tail) if may_hold_two(tail) else None
    return fold(pair[0] if pair and is_registration(pair[0]) else tail)


def _fold_airport(airport: str) -> str:
    return fold(former_code(airport))
