"""A plan's legs in the order of their departure, which is how the kernel numbers them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.simulation import NONE, Lists

from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, last_leg
from flightrec.scenario.day import Aircraft, Day


class PlannedLeg(NamedTuple):
    leg: Leg
    aircraft: Aircraft
    inbound: Leg | None  # the aircraft's leg before, which may be past
    inbound_number: int  # NONE unless that is in the plan


def list_legs(day: Day, decisions: Decisions) -> list[PlannedLeg]:
    flown = ((leg, tail) for tail, route in decisions.routes.items() for leg in route)
    last = {tail: last_leg(aircraft) for tail, aircraft in day.aircraft.items()}
    last_number: dict[str, int] = {}
    legs = []
    for number, (leg, tail) in enumerate(sorted(flown, key=lambda each: each[0].departure)):
        legs.append(PlannedLeg(leg, day.aircraft[tail], last[tail], last_number.get(tail, NONE)))
        last[tail] = leg
        last_number[tail] = number
    return legs


def numbers_by_name(legs: Sequence[PlannedLeg]) -> dict[str, int]:
    return {each.leg.name: number for number, each in enumerate(legs)}


def as_lists(lists: Iterable[Sequence[Any]], kind: np.dtype) -> Lists:
    every = list(lists)
    first = np.cumsum([0, *map(len, every)], dtype=np.int64)
    return Lists(first, np.array([entry for own in every for entry in own], kind))
