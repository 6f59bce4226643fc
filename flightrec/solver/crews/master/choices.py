"""What a dive, a branch or a neighbourhood has decided. Whatever it is, cancelling stays possible, at a price."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.master.columns import Paths
from flightrec.solver.support.ranges import GROUP

_NO_PAIRS = np.empty(0, np.int64)


@dataclass(frozen=True)
class Choices:
    """By leg, but for the last four."""

    earliest: np.ndarray
    latest: np.ndarray
    must_fly: np.ndarray
    aircraft: np.ndarray  # the only one that may fly it, or NONE
    operator: np.ndarray  # likewise the crew
    likely_tails: np.ndarray  # the `tail_bits` of the aircraft that crews may count on for a short connection
    barred_aircraft: np.ndarray  # `leg * GROUP + aircraft`
    barred_operators: np.ndarray  # `leg * GROUP + crew`
    free_aircraft: np.ndarray  # by aircraft: the others keep the one column that they have
    free_crews: np.ndarray

    @classmethod
    def none(cls, day: CrewedDay) -> "Choices":
        legs = day.instance.legs
        return cls(
            earliest=legs.earliest,
            latest=legs.latest,
            must_fly=np.zeros(len(legs.names), bool),
            aircraft=np.full(len(legs.names), NONE, np.int32),
            operator=day.sole_operators,
            likely_tails=tail_bits(np.full(len(legs.names), NONE)),
            barred_aircraft=_NO_PAIRS,
            barred_operators=_NO_PAIRS,
            free_aircraft=np.ones(len(day.component.aircraft.span), bool),
            free_crews=np.ones(day.crew_count, bool),
        )

    def setting(self, legs: Any, **values: Any) -> "Choices":
        changed = {name: getattr(self, name).copy() for name in values}
        for name, value in values.items():
            changed[name][legs] = value
        return replace(self, **changed)

    def cancelling(self, legs: Any) -> "Choices":
        return self.setting(legs, latest=-NEVER)

    def barring(self, role: str, legs: Any, who: Any) -> "Choices":
        """`role` is "aircraft" or "operator"."""
        name = "barred_aircraft" if role == "aircraft" else "barred_operators"
        return replace(self, **{name: np.append(getattr(self, name), np.asarray(legs, np.int64) * GROUP + who)})

    def admits_routes(self, day: CrewedDay, routes: Paths) -> np.ndarray:
        route, moment = day.flown(routes)
        leg = day.services.legs(moment)
        is_barred = _is_barred(self.aircraft, self.barred_aircraft, leg, day.aircraft_of(routes)[route])
        return np.bincount(route[is_barred | ~self._is_in_time(day, moment)], minlength=routes.size) == 0

    def admits_paths(self, day: CrewedDay, paths: Paths) -> np.ndarray:
        path, moment, operates = boarded(paths)
        is_barred = _is_barred(self.operator, self.barred_operators, day.services.legs(moment), paths.convexity[path])
        return np.bincount(path[is_barred & operates | ~self._is_in_time(day, moment)], minlength=paths.size) == 0

    def _is_in_time(self, day: CrewedDay, moments: np.ndarray) -> np.ndarray:
        leg = day.services.legs(moments)
        minute = day.services.minutes(moments)
        return (self.earliest[leg] <= minute) & (minute <= self.latest[leg])


def tail_bits(aircraft: np.ndarray) -> np.ndarray:
    """NONE has them all. Aircraft share bits, so two sets with none in common have no aircraft in common."""
    return np.where(aircraft == NONE, -1, np.int64(1) << aircraft % 63)


def _is_barred(only: np.ndarray, barred: np.ndarray, leg: np.ndarray, who: np.ndarray) -> np.ndarray:
    return (only[leg] != NONE) & (only[leg] != who) | np.isin(leg * np.int64(GROUP) + who, barred)
