"""Where aircraft's routes appear in the master's rows, and what limits them. The rules fill this in."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.network.tasks import Layout, Tasks
from flightrec.solver.support.ranges import GROUP

# In place of a row: the window is impossible, costs its value, or only needs segments of its own.
IMPOSSIBLE = -1
CHARGE = -2
CUT = -3


class Windows:
    """Stretches of a task's departure minutes that have a value in a row."""

    def __init__(self, check_clock: Callable[[], None]) -> None:
        self._check_clock = check_clock
        self._places = [np.empty((4, 0), np.int64)]
        self._values = [np.empty(0)]

    def add(self, task: Any, row: Any, value: Any = 1.0, *, first: Any = -NEVER, stop: Any = NEVER) -> None:
        """Each argument is one number, or an array with one for each window."""
        self._check_clock()  # every rule comes by here
        size = np.broadcast(task, row, value, first, stop).size
        places = np.empty((4, size), np.int64)
        for place, numbers in enumerate((task, row, first, stop)):
            places[place] = numbers
        self._places.append(places)
        self._values.append(np.zeros(size) + value)

    def within(self, tasks: Tasks) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Row, value, first key and stop key of the windows that overlap their task's minutes."""
        task, row, first, stop = np.concatenate(self._places, axis=1)
        self._check_clock()
        first = np.maximum(first, tasks.earliest[task])
        stop = np.minimum(stop, tasks.latest[task] + 1)
        real = np.flatnonzero(first < stop)
        self._check_clock()
        base = task[real] * GROUP
        return row[real], np.concatenate(self._values)[real], base + first[real], base + stop[real]


class Resource(NamedTuple):
    """A limit on one aircraft's route. Pricing obeys it, so it needs no row."""

    aircraft: int
    limit: int
    use: np.ndarray  # by task, never negative. Resources that count the same thing share one array
    released_by: list[int]  # after any of these tasks, the limit no longer holds


class Coefficients:
    def __init__(self, layout: Layout) -> None:
        aircraft = len(layout.planes)
        self.check_clock = layout.instance.check_clock
        self.windows = Windows(self.check_clock)
        self.swap_windows = Windows(self.check_clock)  # only for an aircraft other than the task's owner
        self.convexity_row = np.full(aircraft, NONE, np.int32)
        self.cover_row = np.full(len(layout.flights), NONE)
        # By [aircraft, end node]; the same for all of a fleet.
        self.end_row = np.full((aircraft, len(layout.places) + 1), NONE, np.int32)
        self.running_totals: list[range] = []  # runs of rows in which a window's value is a step
        self.first_steps: list[tuple[int, int]] = []  # an aircraft, and a row where all of its routes step up by 1
        self.resources: list[Resource] = []
