"""The challenge's rules for flights and aircraft, which both imports share."""

from collections.abc import Iterator
from typing import Any

from flightrec.formats.datasets.roadef.airports import airport_limits
from flightrec.formats.datasets.roadef.fleet import Types, through_turns, type_turns
from flightrec.formats.datasets.roadef.groundings import Groundings
from flightrec.formats.datasets.roadef.records import MINUTE, Instance, Plane, Row
from flightrec.formats.datasets.roadef.schedule import Planned, Schedule, flights_of

MISSED_MAINTENANCE = 10_000_000  # the challenge allows none, so it must cost more than any aircraft's flying is worth


def flying_rules(
    instance: Instance, schedule: Schedule, types: Types, max_delay: int, ferries: list[Row]
) -> dict[str, Any]:
    """Keywords of `Scenario`. They hold no costs, but for any that `ferries` have."""
    config = instance.config
    groundings = Groundings(instance, schedule, max_delay, ferries)
    flights = list(flights_of(schedule))
    turns = type_turns(instance, types)
    longest_turn = max((turn["minutes"] for turn in turns), default=0)
    restrictions = groundings.restrictions
    for name, kind, minutes, can_be_stated in through_turns(instance, schedule, types):
        if can_be_stated:
            turns.append({"flight": name, "type": kind, "minutes": minutes})
        else:
            restrictions.append({"flight": name, "type": kind})
    return {
        "flights": [_flight_row(flight, plane, groundings.max_delays, max_delay) for flight, plane in flights],
        "disruptions": [*_incidents(schedule), *groundings.disruptions, *airport_limits(instance)],
        "locks": [
            {"flight": flight.name, "tail": plane.tail, "departure": flight.leaves}
            for flight, plane in flights
            if flight.fixed_delay is not None and config.start <= flight.leaves and flight.departure < config.end
        ],
        "turns": turns,
        "restrictions": restrictions,
        "ferries": ferries,
        "ferry_routes": "listed" if ferries else "off",
        "airports": [{"airport": airport, "timezone": "UTC"} for airport in instance.bands],
        "start": config.start,
        # Nothing may land after the window, so a flight planned after it is open too, in order to be cancelled.
        "end": max([config.end, *(flight.departure + MINUTE for flight, _ in flights)]),
        "turn": longest_turn,
        "trust_schedule": False,
        "max_delay": max_delay,
    }


def _flight_row(flight: Planned, plane: Plane, max_delays: dict[str, int], max_delay: int) -> Row:
    is_held_longer = (flight.fixed_delay or 0) > max_delay
    row: Row = {
        "flight": flight.name,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": flight.departure,
        "arrival": flight.arrival,
        "tail": plane.tail,
        "max_delay": flight.fixed_delay if is_held_longer else max_delays.get(flight.name),
    }
    if flight.first_leg:
        row["through_from"] = flight.first_leg.name
        if flight.first_leg.arrival + plane.through_turn * MINUTE > flight.departure:
            row["through_turn"] = plane.through_turn
    return row


def _incidents(schedule: Schedule) -> Iterator[Row]:
    for flight, _ in flights_of(schedule):
        if flight.is_cancelled:
            yield {"kind": "cancel", "target": flight.name}
        elif flight.fixed_delay:
            yield {"kind": "delay", "target": flight.name, "value": flight.fixed_delay}
