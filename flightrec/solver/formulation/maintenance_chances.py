"""Where in its rotation an aircraft tries each maintenance visit, for a first plan. No bound rests on this."""

from itertools import product

import numpy as np

from flightrec.solver.instance.legs import NEVER
from flightrec.solver.network.fleets import Fleet
from flightrec.solver.network.tasks import Layout


def with_maintenance(layout: Layout, fleet: Fleet, steps: np.ndarray, samples: int) -> np.ndarray:
    """Adds visits before, between and after the steps: rows of aircraft, task, first and stop minute, by aircraft."""
    if not fleet.visits:
        return steps
    visits = np.array(
        [
            (visit.aircraft, entry, visit.latest_landing, visit.earliest_departure, visit.minutes, len(visit.events))
            for entry, visit in sorted(fleet.entries(), key=lambda each: (each[1].aircraft, each[1].latest_landing))
        ]
    )
    places = []
    chances = []
    for own in np.split(visits, np.flatnonzero(np.diff(visits[:, 0])) + 1):
        layout.instance.check_clock()
        aircraft = own[0, 0]
        first, stop = np.searchsorted(steps[:, 0], [aircraft, aircraft + 1])
        for gap, entry in _chances(layout, steps[first:stop], own, samples):
            places += [first + gap] * 2
            chances += [(aircraft, task, -NEVER, NEVER + 1) for task in (entry, entry + 1)]
    return np.insert(steps, places, chances, axis=0)


def _chances(layout: Layout, steps: np.ndarray, visits: np.ndarray, samples: int) -> list[tuple[int, int]]:
    """Gaps in one aircraft's steps, each with an entry task. Gap 0 is before the first step."""
    _, task, first, stop = steps.T
    _, entry, latest_landing, earliest_departure, minutes, events = visits.T
    earliest = np.maximum(first, layout.tasks.earliest[task])
    latest = np.minimum(stop - 1, layout.tasks.latest[task])
    block = layout.instance.legs.block[layout.tasks.leg[task]]
    # Any step may be skipped, so a visit need only be tried from the first that could follow it, to the last before it.
    last_gap = np.searchsorted(np.minimum.accumulate((earliest + block)[::-1])[::-1], latest_landing, "right")
    first_gap = np.minimum(np.searchsorted(np.maximum.accumulate(latest), earliest_departure), last_gap)
    leaving = np.linspace(earliest, latest, samples, axis=1)
    landings = np.vstack([np.linspace(-NEVER, 0, samples), leaving + block[:, None]])
    departures = np.vstack([leaving, np.full(samples, np.inf)])
    chances = []
    for gap in range(first_gap.min(), last_gap.max() + 1):
        tried = np.flatnonzero((first_gap <= gap) & (gap <= last_gap))
        if len(tried) > samples**2:
            best = set()
            for lands, leaves in product(landings[gap], departures[gap]):
                ready = np.maximum(earliest_departure[tried], lands + minutes[tried])
                best.add((events[tried] * (lands <= latest_landing[tried]) * (ready <= leaves)).argmax())
            tried = tried[sorted(best)]
        chances += [(gap, each) for each in entry[tried].tolist()]
    return chances
