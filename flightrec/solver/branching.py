"""Splits a scope in two, so that neither half holds its fractional LP solution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Rows

from flightrec.solver.blocks import fleet_fit
from flightrec.solver.legs import NEVER, NONE
from flightrec.solver.part import Part
from flightrec.solver.ranges import expand
from flightrec.solver.relaxation import WHOLE, Vertex
from flightrec.solver.scope import Scope, copies_with_room
from flightrec.solver.segments import minutes_of
from flightrec.solver.sums import dot

_TOKEN_COST = 1e-3  # so that a choice which costs nothing can still be branched on


class RowBranch(NamedTuple):
    """The row's activity is at most `units`, or else more: a flight is cancelled or flown, for one."""

    row: int
    units: int
    at_most: bool


class TimeBranch(NamedTuple):
    tasks: np.ndarray
    minute: int
    at_most: bool


class TailBranch(NamedTuple):
    """No other aircraft does the tasks, or else this one does not."""

    tasks: np.ndarray
    aircraft: int
    alone: bool


Branch = RowBranch | TimeBranch | TailBranch


def choose_branches(part: Part, rows: Rows, vertex: Vertex) -> list[Branch]:
    """Two branches, on the fractional choice with most at stake. None if only ferries' tails or times are split."""
    on_row = _on_row(part, rows, vertex)
    if on_row:
        return on_row
    routes, loose = vertex.columns.routes, vertex.fractional
    route, step = np.nonzero(routes.legs[loose] != NO_LEG)
    copy, aircraft, weight = (
        routes.legs[loose][route, step],
        routes.aircraft[loose][route],
        vertex.weights[loose][route],
    )
    task = part.segments.task[part.segments.of_copy[copy]]
    # A flight is one subject whichever fleet flies it.
    subject = np.where(part.tasks.leg[task] == NONE, -1 - task, part.tasks.leg[task])
    minute, stake, best = minutes_of(part.segments, copy), 0.0, list[Branch]()
    for each in np.unique(subject[~part.tasks.repeats[task]]).tolist():
        uses = np.flatnonzero(subject == each)
        tasks = task[uses[:1]] if each < 0 else part.by_leg.one(each)
        share, times = weight[uses] / weight[uses].sum(), minute[uses]
        if times.min() < times.max():
            mean = dot(share, times)
            spread = (part.tasks.slope[tasks[0]] + _TOKEN_COST) * dot(share, np.abs(times - mean))
            if spread > stake:
                split = min(max(int(np.floor(mean)), times.min()), times.max() - 1)
                stake, best = spread, [TimeBranch(tasks, split, True), TimeBranch(tasks, split, False)]
        if aircraft[uses].min() < aircraft[uses].max():
            shares, owner = np.bincount(aircraft[uses], share), part.tasks.owner[tasks[0]]
            flier = owner if owner in aircraft[uses] else int(shares.argmax())
            cost = _TOKEN_COST + (part.problem.legs.swap_cost[each] if flier == owner else 0)
            if (spread := 2 * cost * shares[flier] * (1 - shares[flier])) > stake:
                stake, best = spread, [TailBranch(tasks, flier, True), TailBranch(tasks, flier, False)]
    return best


def _on_row(part: Part, rows: Rows, vertex: Vertex) -> list[Branch]:
    activity = vertex.columns.activity(vertex.weights, len(rows.lower))
    doubt = np.minimum(activity % 1, -activity % 1)
    # A row has one price for going short, so only its last missing unit can be made compulsory.
    last_unit = (rows.shortfall < np.inf) & (np.ceil(activity) == rows.lower)
    ferry = part.book.mask("ferry") & (activity > rows.lower) & (activity < rows.upper)
    stake = np.where(last_unit, rows.shortfall, part.problem.day.settings.costs.ferry) + _TOKEN_COST
    score = np.where((last_unit | ferry) & (doubt > WHOLE), doubt * stake, 0)
    if not score.any():
        return []
    row = int(score.argmax())
    return [RowBranch(row, int(activity[row]), False), RowBranch(row, int(activity[row]), True)]


def apply_branches(scope: Scope, branches: tuple[Branch, ...]) -> Scope:
    if not branches:
        return scope
    part = scope.pricing.part
    rows, sunk = Rows(*(limits.copy() for limits in scope.rows)), scope.sunk
    keep, fit = scope.keep.copy(), None
    for branch in branches:
        match branch:
            case RowBranch(row, count, True):
                if rows.lower[row] > count:
                    sunk += rows.shortfall[row] * (rows.lower[row] - count)
                rows.lower[row], rows.upper[row] = min(rows.lower[row], count), count
            case RowBranch(row, count, False):
                rows.lower[row], rows.shortfall[row] = count + 1, np.inf
            case TimeBranch(tasks, minute, at_most):
                first, stop = (minute + 1, NEVER + 1) if at_most else (-NEVER, minute + 1)
                keep[expand(part.finder.at_or_after(tasks, first), part.finder.at_or_after(tasks, stop))[1]] = False
            case TailBranch(tasks, aircraft, alone):
                fit = scope.pricing.segments.fit.copy() if fit is None else fit
                _bar(part, fit, tasks, aircraft, alone)
    narrowed = replace(scope, rows=rows, sunk=sunk).only(keep & copies_with_room(part, rows))
    return narrowed if fit is None else narrowed.with_fit(fit)


def _bar(part: Part, fit: np.ndarray, tasks: np.ndarray, aircraft: int, alone: bool) -> None:
    for task in tasks:
        fleet = part.fleets[part.tasks.fleet[task]]
        first, stop = np.searchsorted(part.segments.task, [task, task + 1]) - fleet.segments.start
        barred = (np.array(fleet.aircraft) == aircraft) != alone
        fleet_fit(fleet, part.segments._replace(fit=fit))[first:stop, barred] = np.inf
