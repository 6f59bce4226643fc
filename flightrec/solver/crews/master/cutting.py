"""Where periods should begin: at the minutes in use, since until then each side can count on another minute of one."""

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.crews.master.ties import Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Solution


def moments_in_use(day: CrewedDay, routes: Solution, paths: Solution) -> tuple[np.ndarray, np.ndarray]:
    """With their weights. A path that is legal only with a later report counts for that minute too."""
    route, flown = day.flown(routes.paths)
    path, taken, _ = boarded(paths.paths)
    hopeful = np.flatnonzero(paths.paths.end != NONE)
    moments, place = np.unique(np.concatenate([flown, taken, paths.paths.end[hopeful]]), return_inverse=True)
    weights = np.concatenate([routes.weights[route], paths.weights[path], paths.weights[hopeful]])
    return moments, np.bincount(place, weights, len(moments))


def idle_cuts(ties: Ties, in_use: np.ndarray, slight_step: float) -> np.ndarray:
    """Marks the periods that nothing begins on, and whose price is about that of the one before."""
    periods = ties.periods
    is_needed = np.abs(np.append(ties.duals.periods, 0)) > slight_step
    is_needed[periods.first] = True
    is_needed[periods.of_moment[in_use[periods.is_cut(in_use)]]] = True
    is_needed[np.searchsorted(periods.cuts, [ties.seats["first"], ties.seats["stop"]])] = True
    return ~is_needed[:-1]
