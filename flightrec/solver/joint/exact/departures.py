"""When each ride leaves, and with how many seats, as sums of the program's columns."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from flightrec_kernels.travel.arrays import CABINS

from flightrec.solver.joint.exact.aircraft import Flown
from flightrec.solver.joint.exact.program import Program, Terms, summed, times
from flightrec.solver.joint.exact.ways import Ways

EVERY_CABIN = slice(None)


class Departures:
    def __init__(self, program: Program, ways: Ways, flown: list[Flown], cabin_seats: np.ndarray) -> None:
        """`cabin_seats` is by aircraft, as `RideBook.cabin_seats` gives them."""
        self._program = program
        self._fliers: dict[tuple[int, int], list[tuple[int, list[int]]]] = defaultdict(list)  # columns, with seats
        usual = ways.rides["seats"].tolist()
        by_aircraft = cabin_seats.tolist()
        for column, aircraft, leg, minute in flown:
            ride = int(ways.ride_of_leg[leg])
            seats = by_aircraft[aircraft]
            self._fliers[ride, minute].append((column, usual[ride] if seats[0] < 0 else seats))
        always = program.column(upper=1)
        program.equation([(always, 1)], 1)
        for ride in range(ways.flights, ways.first_ferry):
            self._fliers[ride, int(ways.earliest[ride])].append((always, usual[ride]))

        self.minutes: list[list[int]] = [[] for _ in ways.rides]  # ascending
        self.goes: dict[tuple[int, int], int] = {}  # by ride and minute: how many aircraft
        self.fewest_seats = np.zeros((len(ways.rides), CABINS), np.int64)
        self.most_seats = self.fewest_seats.copy()
        offered: dict[int, list[list[int]]] = defaultdict(list)
        for (ride, minute), fliers in sorted(self._fliers.items()):
            self.minutes[ride].append(minute)
            self.goes[ride, minute] = program.column(upper=1 if ride < ways.first_ferry else np.inf)
            program.equation([*summed(column for column, _ in fliers), (self.goes[ride, minute], -1)])
            offered[ride] += [seats for _, seats in fliers]
        for ride, listed in offered.items():
            self.fewest_seats[ride] = np.min(listed, axis=0)
            self.most_seats[ride] = np.max(listed, axis=0)
        # Whether a flight has left by each minute. That splits the plans more evenly than whether it leaves just then.
        self._gone: list[list[int]] = [self._running_total(ride) for ride in range(ways.first_ferry)]

    def within(self, ride: int, first: int, last: int) -> list[int]:
        minutes = self.minutes[ride]
        return minutes[bisect_left(minutes, first) : bisect_right(minutes, last)]

    def leaves(self, ride: int, first: float = -np.inf, last: float = np.inf) -> Terms:
        """1 if it leaves in those minutes. Not for a ferry."""
        minutes = self.minutes[ride]
        start = bisect_left(minutes, first)
        stop = bisect_right(minutes, last)
        gone = self._gone[ride]
        return [(gone[stop - 1], 1), *summed(gone[:start][-1:], -1)] if start < stop else []

    def seats(self, ride: int, minutes: Sequence[int], cabins: slice) -> Terms:
        fewest = int(self.fewest_seats[ride, cabins].sum())
        terms = times(fewest, summed(self.goes[ride, minute] for minute in minutes))
        for minute in minutes:
            terms += [(column, sum(seats[cabins]) - fewest) for column, seats in self._fliers[ride, minute]]
        return terms

    def _running_total(self, ride: int) -> list[int]:
        gone: list[int] = []
        for minute in self.minutes[ride]:
            gone.append(self._program.column(upper=1, whole=True))
            self._program.equation([*summed(gone[-2:-1]), (self.goes[ride, minute], 1), (gone[-1], -1)])
        return gone
