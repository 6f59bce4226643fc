"""The day as arrays. A leg is an open flight or, numbered after those, a ferry route. Times count from `zero`."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import to_numpy
from flightrec.scenario.day import Day
from flightrec.solver.instance.ferry_horizon import last_useful_ferry

NEVER = 2**29  # beyond any minute of the day, and safe to add to in 32 bits
NONE = -1


def clamp(minutes: np.ndarray) -> np.ndarray:
    return np.minimum(np.maximum(minutes, -NEVER), NEVER)


@dataclass(frozen=True)
class Legs:
    zero: int
    flights: int
    names: list[str]
    index: dict[str, int]
    airports: dict[str, int]
    tails: dict[str, int]
    origin: np.ndarray
    destination: np.ndarray
    scheduled: np.ndarray
    block: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray  # below `earliest` where it cannot fly
    owner: np.ndarray  # the planned tail, or NONE
    cost: np.ndarray  # of flying it at all
    delay_cost: np.ndarray
    cancel_cost: np.ndarray  # infinite where it is locked
    swap_cost: np.ndarray
    passengers: np.ndarray


def read_legs(table: pa.Table, day: Day, zero: int, longest_turn: int) -> Legs:
    costs = day.settings.costs
    flights = day.open.values()
    ferries = day.ferry_routes
    rows = np.array([flight.row for flight in flights], np.int64)
    airports = {airport: index for index, airport in enumerate(day.clocks)}
    tails = {tail: index for index, tail in enumerate(day.aircraft)}

    def column(name: str, default: float = 0) -> np.ndarray:
        return to_numpy(table[name], default)[rows]

    def with_ferries(of_flights: np.ndarray | list[int], of_ferries: object, kind: type = np.int64) -> np.ndarray:
        both: np.ndarray = np.empty(len(flights) + len(ferries), kind)
        both[: len(flights)] = of_flights
        both[len(flights) :] = of_ferries
        return both

    scheduled = column("departure") // 60 - zero
    passengers = column("passengers")
    held = np.array([NEVER if flight.must_cancel else min(flight.held, NEVER) for flight in flights], np.int64)
    start = day.start - zero
    last = min(day.end - 1 - zero, NEVER)
    last_ferry = min(last, last_useful_ferry(day, longest_turn) - zero) if ferries else last
    cancel_cost = column("cancel_cost", costs.cancel) + passengers * costs.passenger_cancel + costs.late
    legs = Legs(
        zero=zero,
        flights=len(flights),
        names=[*day.open, *(f"ferry:{origin}:{destination}" for origin, destination in ferries)],
        index={name: index for index, name in enumerate(day.open)},
        airports=airports,
        tails=tails,
        origin=with_ferries([airports[f.origin] for f in flights], [airports[origin] for origin, _ in ferries]),
        destination=with_ferries([airports[f.destination] for f in flights], [airports[to] for _, to in ferries]),
        scheduled=with_ferries(scheduled, start),
        block=with_ferries(column("arrival") // 60 - zero - scheduled, [route.minutes for route in ferries.values()]),
        earliest=with_ferries(np.maximum(scheduled + held, start), start),
        latest=with_ferries(np.minimum(scheduled + column("max_delay", day.settings.max_delay), last), last_ferry),
        owner=with_ferries([tails[f.tail] if f.tail else NONE for f in flights], NONE),
        cost=with_ferries(np.zeros(len(flights)), [route.cost for route in ferries.values()], float),
        delay_cost=with_ferries(column("delay_cost", costs.delay) + passengers * costs.passenger_delay, 0, float),
        cancel_cost=with_ferries(cancel_cost, 0, float),
        swap_cost=with_ferries(column("swap_cost", costs.swap), 0, float),
        passengers=with_ferries(passengers, 0),
    )
    _apply_decisions(legs, day)
    return legs


def _apply_decisions(legs: Legs, day: Day) -> None:
    for name, announcement in day.announced.items():
        leg = legs.index[name]
        if announcement.tail is not None:
            legs.cancel_cost[leg] += day.settings.costs.change
        soonest = day.notice_ends if announcement.departure is None else min(day.notice_ends, announcement.departure)
        legs.earliest[leg] = max(legs.earliest[leg], soonest - legs.zero)
    for name, lock in day.locks.items():
        leg = legs.index[name]
        legs.cancel_cost[leg] = np.inf
        if lock.departure is not None:
            legs.earliest[leg] = max(legs.earliest[leg], lock.departure - legs.zero)
            legs.latest[leg] = min(legs.latest[leg], lock.departure - legs.zero)
