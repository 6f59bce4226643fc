"""The turn of every leg, type and hour: from the `turns` table first, then the fixed or predicted turn."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import reduce
from itertools import product

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flightrec.scenario.arrays import from_numpy, make_array, make_table, to_numpy
from flightrec.scenario.day import Day
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS, TEXT, TIME, WHOLE
from flightrec.turns.spreads import Spreads, turn_spreads

QUARTER = 15  # every zone's offset is a whole number of quarter hours
_HOURS = 24
_QUARTERS_A_DAY = _HOURS * 60 // QUARTER
_UNKNOWN = -1
_LEGS = pa.schema({"flight": TEXT, "airport": TEXT, "destination": TEXT, "earliest": WHOLE, "latest": WHOLE})


@dataclass(frozen=True)
class Clock:
    """The hour of day at each airport, by quarter hour from `zero`, the Unix minute that the solver counts from."""

    zero: int
    zone_of: dict[str, int]
    hours: np.ndarray  # [zone, quarter]


@dataclass(frozen=True)
class Turns:
    """A leg is an open flight or, numbered after those, a ferry route."""

    table: pa.Table  # what was used, in the format of `turns`
    fallbacks: dict[str, int]
    clock: Clock
    legs: dict[str, np.ndarray]  # by type: the legs that it may fly, ascending
    minutes: dict[str, np.ndarray]  # by type: [those legs, hour]
    spreads: Spreads | None = None  # of a robust day


def no_turns(scenario: Scenario) -> Turns:
    """Enough for a plan in which nothing flies."""
    return Turns(scenario.turns, {}, Clock(scenario._day.start, {}, np.empty((0, 0), np.int32)), {}, {})


def resolve_turns(scenario: Scenario, check_clock: Callable[[], None] = lambda: None) -> Turns:
    """`check_clock` is called now and then during a long prediction, and may raise."""
    day = scenario._day
    table = scenario.turns
    turn = scenario.settings.turn
    clock = _clock(day)
    legs = _legs_by_type(day)
    counts = [len(indices) for indices in legs.values()]
    leg = np.concatenate([np.empty(0, np.int64), *legs.values()])
    pairs = _legs(day).take(from_numpy(leg))
    pairs = pairs.append_column(
        "type", make_array(list(legs), TEXT).take(from_numpy(np.repeat(np.arange(len(legs)), counts)))
    )
    if isinstance(turn, int) and not _has_default(table):
        table = pa.concat_tables([table, make_table({"minutes": [turn]}, SCHEMAS["turns"])])
    minutes = _match(table, pairs)
    fallbacks = dict[str, int]()
    if (minutes == _UNKNOWN).any():
        predicted, fallbacks = _predict(scenario, clock, pairs, minutes, check_clock)
        table = pa.concat_tables([table, predicted])
    by_type = np.split(np.maximum(minutes, 0, out=minutes), np.cumsum(counts)[:-1]) if legs else []
    spreads = turn_spreads(day, afresh=True) if day.settings.robust else None  # the model file may be a new one
    return Turns(table, fallbacks, clock, legs, dict(zip(legs, by_type, strict=True)), spreads)


def _clock(day: Day) -> Clock:
    zero = day.start // 60 * 60
    last = day.end if day.ferry_routes else max([zero, *(f.departure + f.max_delay for f in day.open.values())])
    quarters = np.arange(zero, min(day.end, last) + 2 * QUARTER, QUARTER)
    zones = {zone: index for index, zone in enumerate(dict.fromkeys(day.clocks.values()))}
    hours = np.empty((len(zones), len(quarters)), np.int32)
    for zone, index in zones.items():
        hours[index] = (quarters if zone is UTC else quarters + _offsets(zone, quarters)) // 60 % _HOURS
    return Clock(zero, {airport: zones[zone] for airport, zone in day.clocks.items()}, hours)


def _offsets(zone: tzinfo, quarters: np.ndarray) -> np.ndarray:
    """Minutes ahead of UTC. Only a day on which the clocks change is looked up quarter by quarter."""

    def offset(minute: int) -> int:
        return (datetime.fromtimestamp(minute * 60, zone).utcoffset() or timedelta()) // timedelta(minutes=1)

    offsets = np.empty(len(quarters), np.int64)
    for first in range(0, len(quarters), _QUARTERS_A_DAY):
        minutes = quarters[first : first + _QUARTERS_A_DAY].tolist()
        steady = offset(minutes[0])
        offsets[first : first + len(minutes)] = steady if offset(minutes[-1]) == steady else list(map(offset, minutes))
    return offsets


def _legs_by_type(day: Day) -> dict[str, np.ndarray]:
    legs: dict[str, list[int]] = {kind: [] for kind in sorted({plane.type for plane in day.aircraft.values()})}
    for index, flight in enumerate(day.open.values()):
        for kind in day.fliers[flight.type]:
            legs[kind].append(index)
    ferries = range(len(day.open), len(day.open) + len(day.ferry_routes))
    return {kind: np.array([*indices, *ferries], np.int64) for kind, indices in legs.items()}


def _legs(day: Day) -> pa.Table:
    flights = day.open.values()
    ferries = day.ferry_routes
    columns = {
        "flight": [*day.open, *(None for _ in ferries)],
        "airport": [f.origin for f in flights] + [origin for origin, _ in ferries],
        "destination": [f.destination for f in flights] + [destination for _, destination in ferries],
        "earliest": [f.departure for f in flights] + [day.start] * len(ferries),
        "latest": [f.departure + f.max_delay for f in flights] + [day.end] * len(ferries),
    }
    return make_table(columns, _LEGS)  # type: ignore[arg-type]


def _has_default(table: pa.Table) -> bool:
    blank = reduce(pc.and_, (table[key].is_null() for key in ("flight", "airport", "type", "hour")))
    return bool(pc.any(blank).as_py())


def _match(table: pa.Table, pairs: pa.Table) -> np.ndarray:
    """Minutes by pair and hour, from the most specific row that matches."""
    if not len(table):
        return np.full((len(pairs), _HOURS), _UNKNOWN, np.int32)
    # With many ferry routes and types there are a million pairs, so hours are told apart only where a row names one.
    hours = _HOURS if table["hour"].null_count < len(table) else 1
    minutes = np.full((len(pairs), hours), _UNKNOWN, np.int32)
    # A key is a number with a digit for the flight, the airport and the type. 0 is blank; 1, a value in no row.
    row_keys = np.zeros(len(table), np.int64)
    scale = 1
    pair_digits: list[tuple[int | np.ndarray, ...]] = []
    for name in ("type", "airport", "flight"):
        known = table[name].drop_null().unique()
        row_keys += scale * (to_numpy(pc.index_in(table[name], known), -2).astype(np.int64) + 2)
        digit = scale * (to_numpy(pc.index_in(pairs[name], known), -1).astype(np.int64) + 2)
        pair_digits.insert(0, (0, digit) if len(known) else (0,))
        scale *= len(known) + 2
    keys, key_of_row = np.unique(row_keys, return_inverse=True)
    hour = to_numpy(table["hour"], -1)
    value = to_numpy(table["minutes"])
    by_key = np.full((len(keys), hours), _UNKNOWN, np.int32)
    by_key[key_of_row[hour < 0]] = value[hour < 0, None]
    by_key[key_of_row[hour >= 0], hour[hour >= 0]] = value[hour >= 0]
    for digits in product(*pair_digits):  # least specific first, so that later matches overwrite
        wanted = sum(digits, np.zeros(len(pairs), np.int64))
        place = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        hit = np.flatnonzero(keys[place] == wanted)
        found = by_key[place[hit]]
        minutes[hit] = np.where(found == _UNKNOWN, minutes[hit], found)
    return minutes if hours == _HOURS else np.repeat(minutes, _HOURS, axis=1)


def _predict(
    scenario: Scenario, clock: Clock, pairs: pa.Table, minutes: np.ndarray, check_clock: Callable[[], None]
) -> tuple[pa.Table, dict[str, int]]:
    """Fills the unknown cells of `minutes` in which the leg could leave, and returns them as rows of `turns`."""
    from flightrec.turns.predict import predict_turns

    pair, hour, moment = _possible_hours(scenario._day, clock, pairs)
    unknown = minutes[pair, hour] == _UNKNOWN
    pair = pair[unknown]
    hour = hour[unknown]
    moment = moment[unknown]
    if not len(pair):
        return make_table({}, SCHEMAS["turns"]), {}
    # A row of `turns` cannot name a ferry's destination, so ferries share a turn by airport, type and hour.
    is_ferry = to_numpy(pairs["flight"].is_null().cast(pa.int8())) == 1
    airport, kind = (to_numpy(pairs[name].combine_chunks().dictionary_encode().indices) for name in ("airport", "type"))
    subject = np.where(is_ferry, len(pairs) * (1 + airport.astype(np.int64)) + kind, np.arange(len(pairs)))
    _, first, same_as = np.unique(subject[pair] * _HOURS + hour, return_index=True, return_inverse=True)
    asked = pairs.take(from_numpy(pair[first]))
    departures = asked.select(["flight", "airport", "destination", "type"])
    departures = departures.append_column("time", from_numpy(moment[first] * 60).cast(TIME))
    prediction = predict_turns(scenario._day, departures, check_clock)
    minutes[pair, hour] = prediction.minutes[same_as]
    ferry_airport = pc.if_else(asked["flight"].is_null(), asked["airport"], pa.nulls(len(asked), TEXT))
    columns = [asked["flight"], ferry_airport, asked["type"], from_numpy(hour[first]), from_numpy(prediction.minutes)]
    return pa.Table.from_arrays(columns, names=SCHEMAS["turns"].names).cast(SCHEMAS["turns"]), prediction.fallbacks


def _possible_hours(day: Day, clock: Clock, pairs: pa.Table) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each pair with each hour in which it could leave, and a Unix minute in that hour."""
    first = (np.maximum(to_numpy(pairs["earliest"]), day.start) - clock.zero) // QUARTER
    last = (np.minimum(to_numpy(pairs["latest"]), day.end - 1) - clock.zero) // QUARTER
    counts = np.clip(last - first + 1, 0, 2 * _QUARTERS_A_DAY)  # two days hold every hour, clock change or not
    pair = np.repeat(np.arange(len(pairs)), counts)
    quarter = np.arange(len(pair)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    zone = np.array([clock.zone_of[airport] for airport in pairs["airport"].to_pylist()], np.int64)
    hour = clock.hours[zone[pair], quarter]
    new = np.diff(pair * _HOURS + hour, prepend=-1) != 0
    return pair[new], hour[new], clock.zero + quarter[new] * QUARTER
