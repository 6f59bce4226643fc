"""Cuts each task's minutes into segments wherever its cost or its rows change."""

from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Segments, Sparse

from flightrec.solver.legs import NEVER
from flightrec.solver.ranges import GROUP, distinct, expand, starts

# In place of a row: the window is impossible, costs its value, or only needs segments of its own.
IMPOSSIBLE, CHARGE, CUT = -1, -2, -3


class Tasks(NamedTuple):
    """In order of fleet. A maintenance task has no leg."""

    fleet: np.ndarray
    leg: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    cost: np.ndarray  # at `earliest`
    slope: np.ndarray
    owner: np.ndarray
    repeats: np.ndarray


class Windows:
    """Stretches of a task's departure minutes that have a value in a row."""

    def __init__(self) -> None:
        self._places = [np.empty((4, 0), np.int64)]
        self._values = [np.empty(0)]

    def add(self, task: Any, row: Any, value: Any = 1.0, first: Any = -NEVER, stop: Any = NEVER) -> None:
        size = np.broadcast(task, row, value, first, stop).size
        places, values = np.empty((4, size), np.int64), np.empty(size)
        places[0], places[1], places[2], places[3], values[:] = task, row, first, stop, value
        self._places.append(places)
        self._values.append(values)

    def within(self, tasks: Tasks) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Row, value, first key and stop key of the windows that overlap their task's minutes."""
        task, row, first, stop = np.concatenate(self._places, axis=1)
        first, stop = np.maximum(first, tasks.earliest[task]), np.minimum(stop, tasks.latest[task] + 1)
        real = np.flatnonzero(first < stop)
        base = task[real] * GROUP
        return row[real], np.concatenate(self._values)[real], base + first[real], base + stop[real]


def cut_segments(tasks: Tasks, windows: Windows, swap_windows: Windows) -> Segments:
    """The segments, as yet with no `fit`."""
    windows.add(np.arange(len(tasks.leg)), CUT)
    row, value, first, stop = windows.within(tasks)
    cuts = distinct(np.concatenate([first, stop]))
    task = (cuts + GROUP // 2) // GROUP
    possible = np.append(task[1:] == task[:-1], False)[: len(cuts)]
    window, piece = expand(np.searchsorted(cuts, first), np.searchsorted(cuts, stop))
    row, value = row[window], value[window]
    possible[piece[row == IMPOSSIBLE]] = False
    charge = np.bincount(piece[row == CHARGE], value[row == CHARGE], len(cuts))

    kept, segment_of_piece = np.flatnonzero(possible), np.cumsum(possible) - 1
    task, minute, length = task[kept], cuts[kept] - task[kept] * GROUP, cuts[kept + 1] - cuts[kept]
    entries = np.flatnonzero((row >= 0) & possible[piece])
    swap_row, swap_value, swap_first, swap_stop = swap_windows.within(tasks)
    swap, swap_segment = expand(np.searchsorted(cuts[kept], swap_first), np.searchsorted(cuts[kept], swap_stop))
    return Segments(
        first_copy=np.append(0, np.cumsum(length)).astype(np.int32),
        first_minute=minute.astype(np.int32),
        cost=tasks.cost[task] + tasks.slope[task] * (minute - tasks.earliest[task]) + charge[kept],
        slope=tasks.slope[task],
        task=task.astype(np.int32),
        repeats=tasks.repeats[task],
        owner=tasks.owner[task].astype(np.int32),
        rows=_sparse(segment_of_piece[piece[entries]], row[entries], value[entries], len(kept)),
        swap_rows=_sparse(swap_segment, swap_row[swap], swap_value[swap], len(kept)),
        fit_offset=np.empty(0, np.int64),
        fit=np.empty(0),
        of_copy=np.repeat(np.arange(len(kept), dtype=np.int32), length),
    )


def _sparse(segment: np.ndarray, row: np.ndarray, value: np.ndarray, segments: int) -> Sparse:
    """Sums the values that share a segment and a row."""
    keys, entry = np.unique(segment * GROUP + row, return_inverse=True)
    summed = np.bincount(entry, value, len(keys)).astype(float)
    return Sparse(starts(keys // GROUP, segments), (keys % GROUP).astype(np.int32), summed)


def minutes_of(segments: Segments, copies: np.ndarray) -> np.ndarray:
    segment = segments.of_copy[copies]
    return segments.first_minute[segment].astype(np.int64) + copies - segments.first_copy[segment]


class CopyFinder:
    def __init__(self, segments: Segments) -> None:
        self._segments = segments
        self._first = np.append(segments.task * np.int64(GROUP) + segments.first_minute, np.iinfo(np.int64).max // 2)
        self._stop = self._first[:-1] + np.diff(segments.first_copy)

    def at_or_after(self, task: Any, minute: Any) -> np.ndarray:
        """The task's first copy from that minute on; if it has none, the number after its last."""
        key = np.asarray(task, np.int64) * GROUP + minute
        segment = np.searchsorted(self._stop, key, "right")
        return self._segments.first_copy[segment] + np.maximum(key - self._first[segment], 0)
