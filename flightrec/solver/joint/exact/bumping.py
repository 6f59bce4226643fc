"""Protected bookings stay on trips that work, but for as many passengers as their cabins are oversold by.

A plan may gain by breaking a booked connection. So that no such plan is lost in rounding down, a connection counts as
made only if it is made from every minute that the first leg's stands for. `refine` takes that freedom back.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from flightrec_kernels.travel.arrays import CABINS

from flightrec.solver.joint.exact.departures import Departures
from flightrec.solver.joint.exact.minutes import Minutes
from flightrec.solver.joint.exact.passengers import Passengers
from flightrec.solver.joint.exact.program import Program, Terms, summed, times
from flightrec.solver.joint.exact.ways import Ways, booked_rides, booked_seats


def protected_bookings(ways: Ways) -> Iterator[tuple[int, Any]]:
    """Those whose trips work under some plan, with their numbers."""
    for number, booking in enumerate(ways.demand.bookings):
        if booking.is_protected and any(hop.is_booked for hop in ways.hops[number]):
            yield number, booking


def refine(ways: Ways, minutes: Minutes, leaves: dict[int, int]) -> bool:
    """Wants each minute that would just break a connection of these departures. Returns whether any is new."""
    pairs = {pair for _, booking in protected_bookings(ways) for pair in pairwise(booked_rides(booking))}
    breaks = [
        (before, leaves[after] - ways.lag[before] + 1) for before, after in pairs if {before, after} <= leaves.keys()
    ]
    new = [(ride, at) for ride, at in breaks if leaves[ride] < at <= minutes.last_stood_for(ride, [leaves[ride]])[0]]
    for ride, minute in new:
        minutes.want(ride, minute)
    return bool(new)


class Bumping:
    def __init__(self, program: Program, ways: Ways, minutes: Minutes, departures: Departures) -> None:
        self._program = program
        self._ways = ways
        self._minutes = minutes
        self._departures = departures
        self._made: dict[tuple[int, int], int] = {}
        self._capped: set[tuple[int, int]] = set()

    def add(self, passengers: list[Passengers]) -> None:
        program = self._program
        sold: dict[int, int] = defaultdict(int)
        for _, booking in protected_bookings(self._ways):
            for seat in booked_seats(booking):
                sold[seat] += int(booking.passengers)
        fewest = self._departures.fewest_seats.ravel()
        is_oversold = {seat: program.column(upper=1, whole=True) for seat in sold if sold[seat] > fewest[seat]}
        load: dict[int, Terms] = defaultdict(list)
        moved = []
        for number, booking in protected_bookings(self._ways):
            size = int(booking.passengers)
            contested = [seat for seat in booked_seats(booking) if seat in is_oversold]
            works = self._works(booking, is_capped=bool(contested))
            stays: Terms = [(works, size)]
            if contested:
                moved.append(program.column(upper=size))
                program.row([(moved[-1], 1), *summed((is_oversold[seat] for seat in contested), -size)], upper=0)
                stays.append((moved[-1], -1))
            for seat in contested:
                load[seat].append((works, size))
            for columns in (passengers[number].on_booked_flights, *passengers[number].in_booked_seats):
                program.row([*stays, *summed(columns, -1)], upper=0)
        excess = [self._excess(seat, is_oversold[seat], load[seat], sold[seat]) for seat in is_oversold]
        program.row([*summed(moved), *summed(excess, -1)], upper=0)

    def _excess(self, seat: int, is_oversold: int, load: Terms, sold: int) -> int:
        """A column that is at most the load less the seats, where that is positive, and otherwise 0."""
        program = self._program
        departures = self._departures
        ride, cabin = divmod(seat, CABINS)
        most = int(departures.most_seats[ride, cabin])
        seats = departures.seats(ride, departures.minutes[ride], slice(cabin, cabin + 1))
        excess = program.column()
        program.row([(excess, 1), (is_oversold, -1)], lower=0)
        program.row([(excess, 1), (is_oversold, int(departures.fewest_seats[ride, cabin]) - sold)], upper=0)
        program.row([(excess, 1), *times(-1, load), *seats, (is_oversold, most)], upper=most)
        return excess

    def _works(self, booking: Any, *, is_capped: bool) -> int:
        """A column that is 1 if the booked trip works. If `is_capped`, it is 0 otherwise."""
        program = self._program
        leaves = self._departures.leaves
        rides = booked_rides(booking)
        last = booking.latest - self._ways.block[rides[-1]]
        works = program.column(upper=1)
        if len(rides) == 1:
            program.equation([(works, -1), *leaves(rides[0], booking.ready, last)])
            return works
        made = [self._connection(*pair, is_capped=is_capped) for pair in pairwise(rides)]
        misses = [leaves(rides[0], last=booking.ready - 1), leaves(rides[-1], first=last + 1)]
        program.row([(works, 1), *summed(made, -1), *misses[0], *misses[1]], lower=1 - len(made))
        if is_capped:
            for column in made:
                program.row([(works, 1), (column, -1)], upper=0)
            for miss in misses:
                program.row([(works, 1), *miss], upper=1)
        return works

    def _connection(self, before: int, after: int, *, is_capped: bool) -> int:
        """Likewise, for both rides going and the second leaving late enough."""
        program = self._program
        departures = self._departures
        leaves = departures.leaves
        lag = self._ways.lag[before]
        pair = (before, after)
        if pair not in self._made:
            made = self._made[pair] = program.column(upper=1)
            minutes = departures.minutes[before]
            lasts = self._minutes.last_stood_for(before, minutes)
            known = 0
            for minute in departures.minutes[after]:
                if known < (known := bisect_right(lasts, minute - lag)):
                    both = leaves(before, last=minutes[known - 1]) + leaves(after, first=minute)
                    program.row([*both, (made, -1)], upper=1)
        if is_capped and pair not in self._capped:
            self._capped.add(pair)
            either = [leaves(before, last=at - lag) + leaves(after, first=at + 1) for at in departures.minutes[after]]
            for terms in (leaves(before), leaves(after), *either):
                program.row([*terms, (self._made[pair], -1)], lower=0)
        return self._made[pair]
