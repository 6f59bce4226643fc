"""What block times show of the clocks. Local times that are read on one clock are out by the zones' difference."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import islice
from statistics import median
from typing import NamedTuple

from flightrec.geography.airports import airport_zone, distance_km, find_airport
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading, offset_at
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.parsing.values import number_or_none, parse_duration

_TOLERANCE = 25  # minutes: a stated duration may leave out the taxiing
_LEAST_DIFFERENCE = 30  # minutes between two zones; less is lost in the wind
_SAMPLE_SIZE = 10_000
_TAXI_AND_CLIMB = 30
_KM_A_MINUTE = 13
# Minutes and a share, off a jet's usual block time.
_PLAUSIBLE = (15, 0.12)
_IMPLAUSIBLE = (20, 0.25)
_UNITS = (
    lambda minutes: minutes,
    lambda hhmm: hhmm // 100 * 60 + hhmm % 100,
    lambda hours: hours * 60,
    lambda seconds: seconds / 60,
    lambda days: days * DAY,
)


class Block(NamedTuple):
    place: int  # in the table
    route: tuple[str, str]
    minutes: int  # as read
    otherwise: int  # if the times were on one clock rather than local ones, or the reverse
    stated: float | None  # in a column of durations


class Doubt(NamedTuple):
    """The data favour the other clock."""

    reason: str
    is_proof: bool = False


def list_blocks(legs: Clean, durations: Cells | None, reading: Reading, *, is_local: bool) -> list[Block]:
    @cache
    def offset(airport: str, hour: int) -> int | None:
        zone = airport_zone(airport, reading.zones)
        return offset_at(zone, hour * 60) if zone else None

    blocks = []
    rows = zip(*(legs[column] for column in ("origin", "destination", "departure", "arrival")), strict=True)
    # Each stated duration is checked, but a sample is enough to show a wrong clock.
    for index, row in islice(enumerate(rows), 0, None, 1 if durations else len(legs) // _SAMPLE_SIZE + 1):
        if None not in row:
            origin, destination, departure, arrival = row
            here = offset(origin, departure // 60)
            there = offset(destination, departure // 60)
            ahead = 0 if here is None or there is None else there - here
            otherwise = arrival - departure + (ahead if is_local else -ahead)
            # An arrival with no date of its own falls on whichever day makes it follow the departure.
            otherwise = otherwise % DAY if abs(ahead) > 8 * 60 else otherwise
            blocks.append(Block(index, (origin, destination), arrival - departure, otherwise, None))
    return _with_durations(blocks, durations) if durations else blocks


def find_doubt(blocks: list[Block]) -> Doubt | None:
    """Stated durations settle it. Failing those, the routes vote."""
    crossing = [block for block in blocks if abs(block.otherwise - block.minutes) >= _LEAST_DIFFERENCE]
    stated = [block for block in crossing if _fits(block.minutes, block) or _fits(block.otherwise, block)]
    against = [b for b in stated if abs(b.otherwise - (b.stated or 0)) < abs(b.minutes - (b.stated or 0))]
    if stated and len(against) >= 0.9 * len(crossing):
        block = against[0]
        return Doubt(
            f"{'-'.join(block.route)} takes {block.minutes} minutes, but its duration is {block.stated:.0f}", True
        )
    if len(stated) > 2 * len(against):
        return None
    votes = list(_votes(crossing))
    reasons = [reason for reason in votes if reason]
    return Doubt(max(reasons, key=lambda reason: "back" in reason)) if 2 * len(reasons) > len(votes) else None


def contradicted(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if block.stated is not None and not _fits(block.minutes, block)]


def _fits(minutes: int, block: Block) -> bool:
    return block.stated is not None and abs(minutes - block.stated) <= _TOLERANCE + 0.05 * block.stated


def _with_durations(blocks: list[Block], cells: Cells) -> list[Block]:
    """A bare number is in whichever unit fits most rows."""
    spelt = [parse_duration(text) if text else None for text in cells.texts]
    numbers = [number_or_none(text) for text in cells.texts]
    places = cells.places.tolist()
    options = []
    for unit in _UNITS if any(numbers) else _UNITS[:1]:
        stated = [minutes or (unit(number) if number else None) for minutes, number in zip(spelt, numbers, strict=True)]
        options.append([block._replace(stated=stated[places[block.place]]) for block in blocks])
    return max(options, key=lambda each: sum(_fits(b.minutes, b) or _fits(b.otherwise, b) for b in each))


def _votes(crossing: list[Block]) -> Iterator[str | None]:
    """For each route that shows something: why it is misread, or None if it is read rightly."""
    by_route = defaultdict(list)
    for block in crossing:
        by_route[block.route].append(block)
    usual = {
        route: (median(block.minutes for block in each), median(block.otherwise for block in each))
        for route, each in by_route.items()
    }
    for route, (minutes, otherwise) in usual.items():
        if route[::-1] in usual:
            back, back_otherwise = usual[route[::-1]]
            skew = abs(minutes - back)
            skew_otherwise = abs(otherwise - back_otherwise)
            if 2 * skew_otherwise < skew:
                yield f"{'-'.join(route)} takes {minutes:.0f} minutes out and {back:.0f} back"
            elif 2 * skew < skew_otherwise:
                yield None
        elif (origin := find_airport(route[0])) and (destination := find_airport(route[1])):
            distance = distance_km(origin, destination)
            if _is_near(minutes, distance, _IMPLAUSIBLE):
                yield None
            elif _is_near(otherwise, distance, _PLAUSIBLE):
                yield f"{'-'.join(route)} takes {minutes:.0f} minutes for {distance:,.0f} km"


def _is_near(minutes: float, distance: float, slack: tuple[float, float]) -> bool:
    usual = _TAXI_AND_CLIMB + distance / _KM_A_MINUTE
    return abs(minutes - usual) <= slack[0] + slack[1] * usual
