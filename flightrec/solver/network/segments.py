"""Cuts each task's minutes into segments wherever its cost or its rows change."""

from typing import Any

import numpy as np
from flightrec_kernels.arrays import NO_ASSIGNMENTS, Segments, Sparse

from flightrec.solver.network.coefficients import CHARGE, CUT, IMPOSSIBLE, Coefficients, Keyed
from flightrec.solver.network.tasks import Tasks
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import GROUP, distinct, expand


def cut_segments(tasks: Tasks, coefficients: Coefficients) -> Segments:
    """The segments, as yet with no assignment costs and no `of_copy`.

    A piece lies between two cuts; the possible ones are kept.
    """
    coefficients.windows.add(np.arange(len(tasks.leg)), CUT)
    keys, lengths, charges, matrices = zip(*map(_cut, coefficients.windows.batches(tasks)), strict=True)
    key = np.concatenate(keys)
    length = np.concatenate(lengths)
    task = (key + GROUP // 2) // GROUP
    minute = key - task * GROUP
    swap_row, swap_value, swap_first, swap_stop = coefficients.swap_windows.within(tasks)
    swap, swap_segment = expand(np.searchsorted(key, swap_first), np.searchsorted(key, swap_stop))
    return Segments(
        first_copy=np.append(0, np.cumsum(length)).astype(np.int32),
        first_minute=minute.astype(np.int32),
        cost=tasks.cost[task] + tasks.slope[task] * (minute - tasks.earliest[task]) + np.concatenate(charges),
        slope=tasks.slope[task],
        task=task.astype(np.int32),
        job=(task - tasks.from_stand[task]).astype(np.int32),
        repeats=tasks.repeats[task],
        owner=tasks.owner[task].astype(np.int32),
        rows=sparse.stack(matrices),
        swap_rows=sparse.from_entries(swap_segment, swap_row[swap], swap_value[swap], len(key)),
        assignments=NO_ASSIGNMENTS,
        of_copy=np.empty(0, np.int32),
    )


def _cut(windows: Keyed) -> tuple[np.ndarray, np.ndarray, np.ndarray, Sparse]:
    """The first key, the length, the charge and the rows of each segment of these windows' tasks."""
    row, value, first, stop = windows
    cuts = distinct(np.concatenate([first, stop]))
    task = (cuts + GROUP // 2) // GROUP
    possible = np.append(task[1:] == task[:-1], False)[: len(cuts)]
    window, piece = expand(np.searchsorted(cuts, first), np.searchsorted(cuts, stop))
    row = row[window]
    value = value[window]
    possible[piece[row == IMPOSSIBLE]] = False
    charge = np.bincount(piece[row == CHARGE], value[row == CHARGE], len(cuts))

    kept = np.flatnonzero(possible)
    segment_of_piece = np.cumsum(possible) - 1
    entries = np.flatnonzero((row >= 0) & possible[piece])
    rows = sparse.from_entries(segment_of_piece[piece[entries]], row[entries], value[entries], len(kept))
    return cuts[kept], cuts[kept + 1] - cuts[kept], charge[kept], rows


def minutes_of(segments: Segments, copies: np.ndarray) -> np.ndarray:
    segment = segments.of_copy[copies]
    return segments.first_minute[segment].astype(np.int64) + copies - segments.first_copy[segment]


def by_copy(segments: Segments, by_segment: np.ndarray) -> np.ndarray:
    return np.repeat(by_segment, np.diff(segments.first_copy))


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
