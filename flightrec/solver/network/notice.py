"""Who may fly a leg before the notice has run out: only the aircraft that was told to.

No leg is reinstated or brought forward into that time, which `Legs.earliest` sees to.
"""

import numpy as np
from flightrec_kernels.arrays import Segments

from flightrec.solver.instance.legs import NEVER
from flightrec.solver.network.coefficients import CUT, Windows
from flightrec.solver.network.tasks import Layout
from flightrec.solver.support.ranges import GROUP, expand


class ShortNotice:
    def __init__(self, layout: Layout) -> None:
        day = layout.instance.day
        legs = layout.instance.legs
        self._layout = layout
        self._ends = day.notice_ends - legs.zero
        self._is_kept = np.zeros(len(legs.names) + 1, bool)  # by leg; the spare last place answers for maintenance
        tails = [day.in_force(flight).tail for flight in day.open.values()]
        # Each is a leg, its tail, and the minute from which that may fly it.
        told = [(leg, tail, -NEVER) for leg, tail in enumerate(tails) if tail and legs.earliest[leg] < self._ends]
        self._is_kept[[leg for leg, _, _ in told]] = True
        self._is_kept[legs.flights : -1] = True
        ferries = {route: leg for leg, route in enumerate(day.ferry_routes, legs.flights)}
        told += [
            (ferries[origin, destination], tail, departure - legs.zero)
            for tail, origin, destination, departure in day.announced_ferries
            if (origin, destination) in ferries and departure < day.notice_ends
        ]
        aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(layout.planes)}
        rows = [(leg, aircraft_of[tail], minute) for leg, tail, minute in told if tail in aircraft_of]
        leg, aircraft, minute = np.array(rows, np.int64).reshape(-1, 3).T
        source, self._task = layout.by_leg.many(leg)
        self._aircraft = aircraft[source]
        self._first = minute[source]

    def add_cuts(self, windows: Windows) -> None:
        windows.add(np.flatnonzero(self._is_kept[self._layout.tasks.leg]), CUT, stop=self._ends)
        windows.add(self._task, CUT, first=self._first, stop=self._ends)

    def kept(self, segments: Segments) -> np.ndarray:
        """By segment: whether only its `keepers` may fly it."""
        leg = self._layout.tasks.leg[segments.task]
        return self._is_kept[leg] & (segments.first_minute < self._ends)

    def keepers(self, segments: Segments) -> np.ndarray:
        """Each is a segment times GROUP, plus an aircraft."""
        told, segment = expand(*np.searchsorted(segments.task, [self._task, self._task + 1]))
        minute = segments.first_minute[segment]
        return (segment * GROUP + self._aircraft[told])[(self._first[told] <= minute) & (minute < self._ends)]
