"""The beginnings of one crew's paths: a heap of them by their bounds, and which of two is no worse."""

from typing import Any, NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper
from flightrec_kernels.crews.arrays import NEVER, NONE, Rules
from flightrec_kernels.crews.duties import Duty, Record, limit_column

# It has the fields of its `Duty`. From the departure `must_rest` on, it surely begins another. `leeway` is how much
# later than its step's minute the duty was taken to begin. `rival` is the next label that came by the same service.
_WHOLE = (*Duty._fields, "must_rest", "service", "step", "leeway", "depth", "parent", "rival")
LABEL = np.dtype([("cost", np.float64), ("bound", np.float64), *((name, np.int32) for name in _WHOLE)], align=True)
QUEUED = np.dtype([("bound", np.float64), ("label", np.int64)], align=True)

wide: Any = np.int64  # a label's fields are narrow, and Numba would compile their users a second time

# Places in `Search.counts` and in `Search.best`
LABELS, QUEUE_SIZE, BEST_LABEL, WORK = range(4)
BEST_COST, LEAST_LOST = range(2)


class Search(NamedTuple):
    """One thread's, for one crew at a time."""

    labels: np.ndarray
    queue: np.ndarray
    settled: np.ndarray  # by service: the last label that came by it and was extended
    counts: np.ndarray
    best: np.ndarray  # the cost to beat, and the least bound of a label for which there was no room


@helper
def duty_of(label: Record) -> Duty:
    return Duty(
        wide(label["report"]),
        wide(label["band"]),
        wide(label["legs"]),
        wide(label["flying"]),
        wide(label["released"]),
        wide(label["flown"]),
        wide(label["worked"]),
    )


@helper
def set_duty(label: Record, duty: Duty) -> None:
    label["report"] = duty.report
    label["band"] = duty.band
    label["legs"] = duty.legs
    label["flying"] = duty.flying
    label["released"] = duty.released
    label["flown"] = duty.flown
    label["worked"] = duty.worked


@helper
def push(search: Search, label: int, bound: float) -> None:
    queue = search.queue
    place = search.counts[QUEUE_SIZE]
    search.counts[QUEUE_SIZE] += 1
    while place and queue[(place - 1) // 2]["bound"] > bound:
        _move(queue, (place - 1) // 2, place)
        place = (place - 1) // 2
    queue[place]["bound"] = bound
    queue[place]["label"] = label


@helper
def pop(search: Search) -> int:
    queue = search.queue
    label = queue[0]["label"]
    size = search.counts[QUEUE_SIZE] - 1
    search.counts[QUEUE_SIZE] = size
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and queue[child + 1]["bound"] < queue[child]["bound"]:
            child += 1
        if queue[child]["bound"] >= queue[size]["bound"]:
            break
        _move(queue, child, place)
        place = child
    _move(queue, size, place)
    return label


@helper
def _move(queue: np.ndarray, source: int, target: int) -> None:
    queue[target]["bound"] = queue[source]["bound"]
    queue[target]["label"] = queue[source]["label"]


@helper
def is_dominated(rules: Rules, crew: Record, search: Search, label: Record) -> bool:
    rival = search.settled[label["service"]]
    while rival != NONE:
        other = search.labels[rival]
        if other["cost"] <= label["cost"] and _allows_as_much(rules, crew, other, label):
            return True
        rival = other["rival"]
    return False


@helper
def _allows_as_much(rules: Rules, crew: Record, one: Record, other: Record) -> bool:
    if one["released"] > other["released"] or one["report"] < other["report"] or one["must_rest"] < other["must_rest"]:
        return False
    if crew["flying_left"] < NEVER and one["flown"] > other["flown"]:
        return False
    if crew["duty_left"] < NEVER and one["worked"] > other["worked"]:
        return False
    for more in range(1, rules.minutes.shape[1]):
        own = (one["band"], limit_column(rules, one["legs"] + more))
        theirs = (other["band"], limit_column(rules, other["legs"] + more))
        if one["report"] + rules.minutes[own] < other["report"] + rules.minutes[theirs]:
            return False
        if rules.flying[own] < NEVER and rules.flying[own] - one["flying"] < rules.flying[theirs] - other["flying"]:
            return False
    return True
