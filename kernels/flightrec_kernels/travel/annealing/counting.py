"""Counts legs, visits and ends into the master's rows, or out of them, and what that costs."""

from typing import Any

import numpy as np

from flightrec_kernels.arrays import Sparse
from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Rules, Seating

_ROUNDING = 1e-9


@subroutine
def count_rotation(rules: Rules, rotations: Rotations, seating: Seating, draft: int, sign: int) -> None:
    """Counts the aircraft's rotation in or out, from where its draft begins."""
    aircraft = rotations.drafts[draft].aircraft
    plane = rotations.planes[aircraft]
    tally = seating.tally[0]
    for step in range(rotations.drafts[draft].keep, plane.legs):
        count_leg(rules, rotations, seating, aircraft, step, sign)
    for visit in range(plane.first_visit, plane.stop_visit):
        if rotations.visits[visit].segment != NONE:
            tally.delta += use_rows(rules, rules.segments.rows, rotations.visits[visit].segment, sign)
    if plane.end != NONE:
        tally.delta += count_end(rules, aircraft, plane.end, sign)


@helper
def count_leg(rules: Rules, rotations: Rotations, seating: Seating, aircraft: int, number: int, sign: int) -> None:
    step = rotations.steps[aircraft, number]
    ride = seating.rides[step.ride]
    ride.aircraft = aircraft if sign > 0 else NONE
    ride.step = number
    ride.minute = step.minute
    change = sign * step.cost + use_rows(rules, rules.segments.rows, step.segment, sign)
    if len(rules.segments.swap_rows.row) and rules.segments.owner[step.segment] != aircraft:
        change += use_rows(rules, rules.segments.swap_rows, step.segment, sign)
    seating.tally[0].delta += change
    seating.tally[0].work += 1


@helper
def count_end(rules: Rules, aircraft: int, end: int, sign: int) -> float:
    change = sign * rules.ends.cost[aircraft, end]
    for place in range(rules.ends.row.shape[2]):
        if rules.ends.row[aircraft, end, place] != NONE:
            change += _use_row(rules, rules.ends.row[aircraft, end, place], sign)
    return change


@helper
def use_rows(rules: Rules, entries: Sparse, segment: int, sign: int) -> float:
    change = 0.0
    for entry in range(entries.first[segment], entries.first[segment + 1]):
        change += _use_row(rules, entries.row[entry], sign * entries.value[entry])
    return change


@helper
def _use_row(rules: Rules, first: int, value: float) -> float:
    change = 0.0
    for number in range(first, rules.rows[first].stop):
        row = rules.rows[number]
        change -= _row_cost(row, rules.penalty)
        row.activity += value
        change += _row_cost(row, rules.penalty)
    return change


@helper
def _row_cost(row: Any, penalty: float) -> float:
    if row.activity > row.upper + _ROUNDING:
        return penalty * (1 + row.activity - row.upper)
    if row.activity >= row.lower - _ROUNDING:
        return 0.0
    short = row.lower - row.activity
    return short * row.shortfall if row.shortfall < np.inf else penalty * (1 + short)
