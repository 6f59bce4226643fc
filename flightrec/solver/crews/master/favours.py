"""Bonuses by which a dive leans on a choice. Unlike a ban, one that cannot be met costs nothing."""

from typing import NamedTuple

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths
from flightrec.solver.support.ranges import GROUP


class Favourites(NamedTuple):
    """By leg."""

    who: np.ndarray
    bonus: np.ndarray

    def earned(self, column: np.ndarray, leg: np.ndarray, who: np.ndarray, columns: int) -> np.ndarray:
        return np.bincount(column, self.bonus[leg] * (self.who[leg] == who), columns)


class Favours(NamedTuple):
    aircraft: Favourites
    operator: Favourites
    flying: np.ndarray  # by flight: added to the cost of cancelling it

    @classmethod
    def none(cls, day: CrewedDay) -> "Favours":
        legs = day.instance.legs
        nobody = Favourites(np.full(len(legs.names), NONE, np.int32), np.zeros(len(legs.names)))
        return cls(nobody, nobody, np.zeros(legs.flights))

    def earned(self, day: CrewedDay, routes: Paths, paths: Paths) -> np.ndarray:
        """By column: the routes, and then the paths."""
        route, flown = day.flown(routes)
        path, taken, operates = boarded(paths)
        path = path[operates]
        return np.append(
            self.aircraft.earned(route, day.services.legs(flown), day.aircraft_of(routes)[route], routes.size),
            self.operator.earned(path, day.services.legs(taken[operates]), paths.convexity[path], paths.size),
        )


def extras(barred: np.ndarray, favoured: Favourites | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The leg, the aircraft or crew, and what it pays on top, given its bans as `Choices` has them."""
    leg, who = np.divmod(barred, GROUP)
    extra = np.full(len(leg), np.inf)
    if favoured is None:
        return leg, who, extra
    legs = np.flatnonzero((favoured.bonus > 0) & (favoured.who != NONE))
    return np.append(leg, legs), np.append(who, favoured.who[legs]), np.append(extra, -favoured.bonus[legs])
