"""Branching on aircraft's routes: on a task's time, or on who does it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes, Segments, Sparse

from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.master.subproblem import Split
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import minutes_of
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import GROUP, distinct, expand, starts
from flightrec.solver.support.sums import dot


class TimeDecision(NamedTuple):
    """The tasks are done by this minute, or else after it."""

    tasks: np.ndarray
    minute: int
    at_most: bool


class TailDecision(NamedTuple):
    """No other aircraft does the tasks, or else this one does not."""

    tasks: np.ndarray
    aircraft: int
    alone: bool


Decision = TimeDecision | TailDecision


def split_routes(space: RouteSpace, routes: Routes, weights: np.ndarray, token_cost: float) -> Split | None:
    """On the choice among these fractional routes with most at stake. None if only ferries are split."""
    layout = space.layout
    tasks = layout.tasks
    route, step = np.nonzero(routes.legs != NO_LEG)
    copy = routes.legs[route, step]
    task = space.segments.task[space.segments.of_copy[copy]]
    minute = minutes_of(space.segments, copy)
    aircraft = routes.aircraft[route]
    weight = weights[route]
    # A flight is one subject whichever fleet flies it.
    subject = np.where(tasks.leg[task] == NONE, -1 - task, tasks.leg[task])
    splits = []
    for each in np.unique(subject[~tasks.repeats[task]]).tolist():
        uses = np.flatnonzero(subject == each)
        alike = task[uses[:1]] if each < 0 else layout.by_leg.one(each)
        share = weight[uses] / weight[uses].sum()
        if minute[uses].min() < minute[uses].max():
            splits.append(split_on_time(alike, minute[uses], share, tasks.slope[alike[0]] + token_cost))
        if aircraft[uses].min() < aircraft[uses].max():
            shares = np.bincount(aircraft[uses], share)
            owner = tasks.owner[alike[0]]
            flier = owner if owner in aircraft[uses] else int(shares.argmax())
            cost = token_cost + (layout.instance.legs.swap_cost[each] if flier == owner else 0)
            stake = 2 * cost * shares[flier] * (1 - shares[flier])
            splits.append(Split(stake, [TailDecision(alike, flier, alone) for alone in (True, False)]))
    return max(splits, key=lambda split: split.stake, default=None)


def split_on_time(tasks: np.ndarray, minutes: np.ndarray, share: np.ndarray, minute_cost: float) -> Split:
    mean = dot(share, minutes)
    minute = min(max(int(np.floor(mean)), minutes.min()), minutes.max() - 1)
    stake = minute_cost * dot(share, np.abs(minutes - mean))
    return Split(stake, [TimeDecision(tasks, minute, at_most) for at_most in (True, False)])


def allowed_copies(space: RouteSpace, decisions: Sequence[Decision]) -> np.ndarray:
    allowed = np.ones(len(space.segments.of_copy), bool)
    for decision in decisions:
        if isinstance(decision, TimeDecision):
            first = space.finder.at_or_after(decision.tasks, decision.minute + 1 if decision.at_most else -NEVER)
            stop = space.finder.at_or_after(decision.tasks, NEVER + 1 if decision.at_most else decision.minute + 1)
            allowed[expand(first, stop)[1]] = False
    return allowed


def allowed_assignments(space: RouteSpace, segments: Segments, decisions: Sequence[Decision]) -> Segments:
    """The very same segments if no decision is about a tail."""
    on_tails = [decision for decision in decisions if isinstance(decision, TailDecision)]
    if not on_tails:
        return segments
    assignments = segments.assignments
    stranger = assignments.stranger.copy()
    keys = sparse.items(assignments.personal) * GROUP + assignments.personal.row
    spans = [expand(*np.searchsorted(segments.task, [tasks, tasks + 1]))[1] for tasks, _, _ in on_tails]
    named = [span * GROUP + decision.aircraft for span, decision in zip(spans, on_tails, strict=True)]
    all_keys = distinct(np.concatenate([keys, *named]))
    segment, member = np.divmod(all_keys, GROUP)
    cost = stranger[segment]
    cost[np.searchsorted(all_keys, keys)] = assignments.personal.value
    for span, (_, aircraft, alone) in zip(spans, on_tails, strict=True):
        entry = expand(*np.searchsorted(segment, [span, span + 1]))[1]
        cost[entry[(member[entry] == aircraft) != alone]] = np.inf
        if alone:
            stranger[span] = np.inf
    personal = Sparse(starts(segment, len(stranger)), member.astype(np.int32), cost)
    return segments._replace(assignments=assignments._replace(stranger=stranger, personal=personal))
