"""Crews and passengers: which legs wait for a crew, what can break, and what late passengers cost."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flightrec_kernels.simulation import CHECK, NONE, WAIT, Breakable, Lists

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.passengers.groups import Group
from flightrec.plan.passengers.rides import connection_time
from flightrec.scenario.day import Day
from flightrec.scenario.duties import Duty, Roster
from flightrec.simulation.aircraft import Charge
from flightrec.simulation.legs import as_lists

Numbers = Mapping[str, int]  # of the plan's legs, by name
Check = tuple[int, int, int]  # a leg, the onward one or NONE, and the spare minutes


class CrewDuty(NamedTuple):
    crew: str
    duty: Duty
    checks: list[Check]


class Transfer(NamedTuple):
    airport: str
    inbound: str
    onward: str
    departure: int
    spare: int  # minutes beyond the connection time


def crew_waits(rosters: Rosters, numbers: Numbers, legs: int) -> Lists:
    """Within a duty, a leg waits for each crew on it."""
    waits: list[list[tuple[int, int]]] = [[] for _ in range(legs)]
    for roster in rosters.values():
        for duty in roster.duties:
            for before, leg in pairwise(step.leg for step in duty.steps if step.stage == "open"):
                spare = leg.departure - before.arrival - roster.connection_needed(before, leg)
                if numbers[before.name] < numbers[leg.name]:
                    waits[numbers[leg.name]].append((numbers[before.name], spare))
    return as_lists(waits, WAIT)


def list_duties(rosters: Rosters, numbers: Numbers) -> list[CrewDuty]:
    return [
        CrewDuty(name, duty, list(_duty_checks(roster, duty, following, numbers)))
        for name, roster in rosters.items()
        for duty, following in zip(roster.duties, [*roster.duties[1:], None], strict=False)
        if duty.has_open_leg
    ]


def _duty_checks(roster: Roster, duty: Duty, following: Duty | None, numbers: Numbers) -> Iterator[Check]:
    """The crew reports as planned, for this duty and the next."""
    for step in duty.steps:
        if step.stage == "open" and step.minutes_left is not None:
            yield numbers[step.leg.name], NONE, step.minutes_left
    last = duty.steps[-1]
    if following and last.stage == "open":
        latest_release = roster.latest_release(duty, last.leg.destination, following.reported)
        yield numbers[last.leg.name], NONE, latest_release - duty.released


def list_trips(day: Day, groups: Iterable[Group], numbers: Numbers) -> Counter[tuple[Transfer, ...]]:
    """The passengers who make each series of transfers from legs that can slip."""
    trips = Counter[tuple[Transfer, ...]]()
    for group in groups:
        assert day.passengers is not None
        transfers = []
        for (before, _), (after, _) in pairwise(group.seats):
            if before.name in numbers:
                spare = after.departure - before.arrival - connection_time(day, day.passengers, after.origin)
                transfers.append(Transfer(after.origin, before.name, after.name, after.departure, spare))
        if transfers:
            trips[tuple(transfers)] += group.size
    return trips


def transfer_checks(trip: Iterable[Transfer], numbers: Numbers) -> list[Check]:
    return [(numbers[each.inbound], numbers.get(each.onward, NONE), each.spare) for each in trip]


def lateness_charges(groups: Iterable[Group], numbers: Numbers) -> dict[int, list[Charge]]:
    """By the leg that ends a trip."""
    rates = defaultdict[tuple[int, int], float](float)
    for booking, size, seats in groups:
        if seats and (last := seats[-1].ride).name in numbers:
            rates[numbers[last.name], max(0, booking.due - last.arrival)] += size * booking.delay_cost
    charges = defaultdict[int, list[Charge]](list)
    for (leg, early), rate in rates.items():
        charges[leg].append((early, rate, 0.0))
    return charges


def breakable(items: Sequence[Sequence[Check]], weights: Iterable[float]) -> Breakable:
    checks = np.array([(item, *check) for item, own in enumerate(items) for check in own], CHECK)
    return Breakable(checks, np.array(list(weights), float), np.zeros(len(checks)), np.zeros(len(items)))
