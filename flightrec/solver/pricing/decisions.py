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


def split_routes(space: RouteSpace, routes: Routes, weights: np.ndarray, token_cost: float, most: int) -> list[Split]:
    """On the choices among these fractional routes with most at stake. None if only ferries are split."""
    layout = space.layout
    tasks = layout.tasks
    route, step = np.nonzero(routes.legs != NO_LEG)
    copy = routes.legs[route, step]
    task = space.segments.task[space.segments.of_copy[copy]]
    route, copy, task = (values[~tasks.repeats[task]] for values in (route, copy, task))
    minute = minutes_of(space.segments, copy)
    aircraft = routes.aircraft[route]
    # A flight is one subject whichever fleet flies it.
    subjects, first, subject = np.unique(
        np.where(tasks.leg[task] == NONE, -1 - task, tasks.leg[task]), return_index=True, return_inverse=True
    )
    share = weights[route] / np.bincount(subject, weights[route])[subject]

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(subject, values, len(subjects))

    minute_cost = tasks.slope[task[first]] + token_cost
    spread = total(share * np.abs(minute - total(share * minute)[subject]))
    on_time = np.where(total(minute != minute[first][subject]) > 0, minute_cost * spread, -np.inf)

    owner = tasks.owner[task[first]]
    has_owner = total(aircraft == owner[subject]) > 0
    heaviest = np.empty_like(owner)
    heaviest[subject[np.argsort(share, kind="stable")]] = aircraft[np.argsort(share, kind="stable")]
    flier = np.where(has_owner, owner, heaviest)
    flown = total(share * (aircraft == flier[subject]))
    cost = token_cost + has_owner * np.append(layout.instance.legs.swap_cost, 0)[tasks.leg[task[first]]]
    on_tail = np.where(total(aircraft != flier[subject]) > 0, 2 * cost * flown * (1 - flown), -np.inf)

    stakes = np.concatenate([on_time, on_tail])
    splits = []
    for choice in np.argsort(-stakes, kind="stable")[: min(most, np.count_nonzero(stakes > -np.inf))].tolist():
        is_on_tail, each = divmod(choice, len(subjects))
        alike = task[first[each : each + 1]] if subjects[each] < 0 else layout.by_leg.one(subjects[each])
        if is_on_tail:
            split = Split(stakes[choice], [TailDecision(alike, int(flier[each]), alone) for alone in (True, False)])
        else:
            split = split_on_time(alike, minute[subject == each], share[subject == each], minute_cost[each])
        splits.append(split._replace(subject=(is_on_tail, int(subjects[each]))))
    return splits


def split_on_time(tasks: np.ndarray, minutes: np.ndarray, share: np.ndarray, minute_cost: float) -> Split:
    mean = dot(share, minutes)
    minute = min(max(int(np.floor(mean)), minutes.min()), minutes.max() - 1)
    stake = minute_cost * dot(share, np.abs(minutes - mean))
    return Split(stake, [TimeDecision(tasks, minute, at_most) for at_most in (True, False)])


def allowed_copies(space: RouteSpace, decisions: Sequence[Decision], allowed: np.ndarray) -> np.ndarray:
    """Takes what the decisions bar out of `allowed`, in place."""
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
