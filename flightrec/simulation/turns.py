"""The turns that each leg may draw."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
from flightrec_kernels.simulation import Lists

from flightrec.plan.turn_times import TurnTimes, own_turn
from flightrec.scenario.day import Day
from flightrec.simulation.legs import PlannedLeg
from flightrec.turns.predict import predict_turns, with_carrier_and_block
from flightrec.turns.spreads import Departure, departure_table, spreads_of

if TYPE_CHECKING:
    from flightrec.turns.observed import ObservedTurns


class Draws(NamedTuple):
    """A leg's turn is its `turn`, plus any one entry of its pool."""

    turn: np.ndarray
    pool: np.ndarray
    pools: Lists


def predicted_draws(day: Day, legs: Sequence[PlannedLeg], turns: pa.Table) -> Draws:
    """The model's spread around the turn that the plan rests on."""
    departures = _departures(legs)
    times = TurnTimes(day, turns)
    planned = [times.usual(each.flight, each.airport, each.type, each.time) for each in departures]
    if unlisted := [place for place, turn in enumerate(planned) if turn is None]:  # they leave when no valid plan does
        predicted = predict_turns(day, departure_table([departures[place] for place in unlisted])).minutes
        for place, turn in zip(unlisted, predicted.tolist(), strict=True):
            planned[place] = turn
    own = [
        usual if (through := own_turn(each.leg.flight)) is None else through
        for each, usual in zip(legs, planned, strict=True)
    ]
    return Draws(np.array(own, np.int64), np.arange(len(legs)), _pools(list(spreads_of(day, departures))))


def observed_draws(day: Day, legs: Sequence[PlannedLeg], observed: "ObservedTurns") -> Draws:
    """A through flight with a turn of its own takes only their spread."""
    departures = with_carrier_and_block(
        day.circumstances.flights, departure_table(_departures(legs)), observed.carriers
    )
    groups = observed.like(departures)
    different = {id(group): group for group in groups}
    number = {key: place for place, key in enumerate(different)}
    shifts = [
        0 if (through := own_turn(each.leg.flight)) is None else through - group[len(group) // 2]
        for each, group in zip(legs, groups, strict=True)
    ]
    pool = np.array([number[id(group)] for group in groups], np.int64)
    return Draws(np.array(shifts, np.int64), pool, _pools(list(different.values())))


def _departures(legs: Sequence[PlannedLeg]) -> list[Departure]:
    return [
        Departure(leg.name if leg.flight else None, leg.origin, leg.destination, aircraft.type, leg.departure)
        for leg, aircraft, *_ in legs
    ]


def _pools(pools: Sequence[np.ndarray]) -> Lists:
    first = np.cumsum([0, *map(len, pools)], dtype=np.int64)
    return Lists(first, np.concatenate([np.empty(0, np.int64), *pools]))
