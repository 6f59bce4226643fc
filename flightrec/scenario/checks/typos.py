"""Names that are probably another name, mistyped. Each would be an airport or an aircraft of its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from flightrec.geography.airports import airport_code, distance_km, find_airport, zone_name
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.parsing.values import key

_TOP_SPEED = 22  # km a minute, with the jet stream
_SHARE_OF_REAL = 0.7  # of the movements; below it the codes are invented, and an unknown one is nothing odd
_MOST_COMPARED = 300  # rare airports: with more, rare ones are the rule


def airport_typos(flights: Clean, day: Day, listed: list[str]) -> Iterator[str]:
    """Many real codes are a letter apart, so a known one is doubted only where the flights speak against it."""
    counts = Counter(flights["origin"] + flights["destination"])
    rare = {airport for airport, count in counts.items() if count <= 2 and airport not in listed}
    if not rare or len(rare) > _MOST_COMPARED:
        return
    uses = [flight for flight in day.flights.values() if flight.origin in rare or flight.destination in rare]
    uses = [flight for flight in uses if not flight.bound_for and not flight.recovers]
    network = _Network(counts, _airports_met(day, {flight.tail for flight in uses}))
    for flight in uses:
        for column, airport in (("origin", flight.origin), ("destination", flight.destination)):
            if airport in rare and (meant := network.likely_meant(airport, flight)):
                rare.remove(airport)
                fix = f'Did you mean "{meant}"? If not, list it in an `airports` table'
                problem = "is taken as an airport of its own, though hardly any flight uses it"
                yield str(flights.fault(flight.row, column, problem, airport, fix))


class _Network:
    def __init__(self, counts: Counter[str], met: dict[str, set[str]]) -> None:
        self._counts = counts
        self._met = met
        self._known = [airport for airport, _ in counts.most_common() if zone_name(airport)]
        self._is_real = sum(counts[airport] for airport in self._known) >= _SHARE_OF_REAL * counts.total()

    def likely_meant(self, airport: str, flight: Flight) -> str | None:
        is_unknown = not zone_name(airport)
        is_single = self._counts[airport] == 1
        suspects = sorted(self._met.get(airport, ())) if is_unknown or is_single else []
        if self._is_real and (is_unknown or (is_single and _is_too_far(flight))):
            suspects += self._known
        if is_unknown:
            suspects += [other for other in self._counts if key(other) == key(airport)]
        others = (other for other in suspects if other not in (flight.origin, flight.destination))
        near = (other for other in others if _is_one_slip(airport, other))
        return next((other for other in near if self._standing(other) >= self._standing(airport)), None)

    def _standing(self, airport: str) -> tuple[bool, int]:
        return bool(zone_name(airport)), self._counts[airport]


def stray_airports(table: Clean, day: Day) -> Iterator[str]:
    """A table may cover airports that the flights do not use, but a stray mark in a code makes its rows do nothing."""
    for airport in dict.fromkeys(table["airport"]):
        if airport and airport not in day.clocks and (meant := airport_code(key(airport).upper())) in day.clocks:
            index = table["airport"].index(airport)
            yield str(
                table.fault(index, "airport", "is no airport of the flights", airport, f'Did you mean "{meant}"?')
            )


def tail_typos(day: Day) -> Iterator[str]:
    spellings = defaultdict(list)
    for tail in day.aircraft:
        spellings[key(tail)].append(tail)
    for letters, tails in spellings.items():
        # 1-11 and 11-1 are two names.
        if len(tails) > 1 and letters[-1:].isalpha():
            yield f"{' and '.join(tails[:3])} are taken as different aircraft, though spelt nearly alike"


def _airports_met(day: Day, tails: set[str | None]) -> dict[str, set[str]]:
    """For each airport at a break in these tails' rotations, those at its other side."""
    rotations = defaultdict(list)
    for flight in day.flights.values():
        if flight.tail and flight.tail in tails:
            rotations[flight.tail].append(flight)
    met = defaultdict[str, set[str]](set)
    for rotation in rotations.values():
        for first, second in pairwise(sorted(rotation, key=lambda flight: flight.departure)):
            if first.destination != second.origin:
                met[first.destination].add(second.origin)
                met[second.origin].add(first.destination)
    return met


def _is_too_far(flight: Flight) -> bool:
    origin = find_airport(flight.origin)
    destination = find_airport(flight.destination)
    return bool(origin and destination and distance_km(origin, destination) > _TOP_SPEED * (flight.block + 60))


def _is_one_slip(first: str, second: str) -> bool:
    """One character changed, added or left out, or two exchanged."""
    if first == second or abs(len(first) - len(second)) > 1 or max(len(first), len(second)) < 3:
        return first != second and key(first) == key(second) != ""
    start = next(
        (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second))
    )
    a = first[start:]
    b = second[start:]
    return a[1:] in (b[1:], b) or a == b[1:] or (a[1::-1] == b[:2] and a[2:] == b[2:]) or key(first) == key(second)
