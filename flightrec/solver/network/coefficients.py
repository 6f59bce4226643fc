"""Where aircraft's routes appear in the master's rows, and what limits them. The rules fill this in."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.network.tasks import Layout, Tasks
from flightrec.solver.support.ranges import GROUP

# In place of a row: the window is impossible, costs its value, or only needs segments of its own.
IMPOSSIBLE = -1
CHARGE = -2
CUT = -3

_BATCH = 2**20  # windows that are handled at once, to bound the memory and the time between looks at the clock
Keyed = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # by window: its row, value, first key and stop key


class Windows:
    """Stretches of a task's departure minutes that have a value in a row."""

    def __init__(self, check_clock: Callable[[], None]) -> None:
        self._check_clock = check_clock
        self._blocks: list[tuple[np.ndarray, np.ndarray]] = []  # task, row, first and stop; and value
        self._pending = [(np.empty((4, 0), np.int64), np.empty(0))]
        self._pending_size = 0

    def add(self, task: Any, row: Any, value: Any = 1.0, *, first: Any = -NEVER, stop: Any = NEVER) -> None:
        """Each argument is one number, or an array with one for each window."""
        self._check_clock()  # every rule comes by here
        size = np.broadcast(task, row, value, first, stop).size
        places = np.empty((4, size), np.int64)
        for place, numbers in enumerate((task, row, first, stop)):
            places[place] = numbers
        self._pending.append((places, np.zeros(size) + value))
        self._pending_size += size
        if self._pending_size > _BATCH:
            self._blocks.append(_joined(self._pending))
            self._pending = self._pending[:1]
            self._pending_size = 0

    def within(self, tasks: Tasks) -> Keyed:
        """The windows that overlap their task's minutes."""
        return _keyed(tasks, *_joined(self._blocks + self._pending))

    def batches(self, tasks: Tasks) -> Iterator[Keyed]:
        """The same, for one run of tasks after another."""
        if not self._blocks:
            yield self.within(tasks)
            return
        blocks = [*self._blocks, _joined(self._pending)]
        counts = np.sum([np.bincount(places[0], minlength=len(tasks.leg)) for places, _ in blocks], axis=0)
        firsts = np.flatnonzero(np.diff(np.cumsum(counts) // _BATCH, prepend=-1)).tolist()
        for first, stop in pairwise([*firsts, len(counts)]):
            self._check_clock()
            chosen = (np.flatnonzero((places[0] >= first) & (places[0] < stop)) for places, _ in blocks)
            parts = [(places[:, at], values[at]) for (places, values), at in zip(blocks, chosen, strict=True)]
            yield _keyed(tasks, *_joined(parts))


def _joined(parts: list[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    places, values = zip(*parts, strict=True)
    return np.concatenate(places, axis=1), np.concatenate(values)


def _keyed(tasks: Tasks, places: np.ndarray, values: np.ndarray) -> Keyed:
    task, row, first, stop = places
    first = np.maximum(first, tasks.earliest[task])
    stop = np.minimum(stop, tasks.latest[task] + 1)
    real = np.flatnonzero(first < stop)
    base = task[real] * GROUP
    return row[real], values[real], base + first[real], base + stop[real]


class Resource(NamedTuple):
    """A limit on one aircraft's route. Pricing obeys it, so it needs no row."""

    aircraft: int
    limit: int
    use: np.ndarray  # by task, never negative. Resources that count the same thing share one array
    released_by: list[int]  # after any of these tasks, the limit no longer holds


class Coefficients:
    def __init__(self, layout: Layout) -> None:
        aircraft = len(layout.planes)
        self.windows = Windows(layout.instance.check_clock)
        self.swap_windows = Windows(layout.instance.check_clock)  # only for an aircraft other than the task's owner
        self.convexity_row = np.full(aircraft, NONE, np.int32)
        self.cover_row = np.full(len(layout.flights), NONE)
        # Each by [aircraft, end node], and the same for all of a fleet.
        self.end_rows: list[np.ndarray] = []
        self.running_totals: list[range] = []  # runs of rows in which a window's value is a step
        self.first_steps: list[tuple[int, int]] = []  # an aircraft, and a row where all of its routes step up by 1
        self.resources: list[Resource] = []
