"""Bonuses by which a dive leans on a choice. Unlike a ban, one that cannot be met forces no cancellation."""

from typing import NamedTuple

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths


class Favourites(NamedTuple):
    """By flight: an aircraft or a crew, and what it earns there."""

    who: np.ndarray
    bonus: np.ndarray

    def earned(self, column: np.ndarray, leg: np.ndarray, who: np.ndarray, columns: int) -> np.ndarray:
        is_flight = leg < len(self.who)
        flight = leg[is_flight]
        return np.bincount(column[is_flight], self.bonus[flight] * (self.who[flight] == who[is_flight]), columns)


class Favours(NamedTuple):
    aircraft: Favourites
    operator: Favourites
    flying: np.ndarray  # by flight: added to the cost of cancelling it

    @classmethod
    def none(cls, day: CrewedDay) -> "Favours":
        flights = day.instance.legs.flights
        nobody = Favourites(np.full(flights, NONE), np.zeros(flights))
        return cls(nobody, nobody, np.zeros(flights))

    def earned(self, day: CrewedDay, routes: Paths, paths: Paths) -> np.ndarray:
        """By column: the routes, and then the paths."""
        route, flown = day.flown(routes)
        path, taken, operates = boarded(paths)
        path = path[operates]
        return np.append(
            self.aircraft.earned(route, day.services.legs(flown), day.aircraft_of(routes)[route], routes.size),
            self.operator.earned(path, day.services.legs(taken[operates]), paths.convexity[path], paths.size),
        )


def listed(favourites: Favourites | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The flights that have a bonus, who earns it, and how much."""
    who, bonus = favourites or (np.zeros(0, np.int64), np.zeros(0))
    flights = np.flatnonzero((bonus > 0) & (who != NONE))
    return flights, who[flights], bonus[flights]
