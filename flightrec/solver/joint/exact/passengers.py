"""Each booking as a flow over the departures that it could take.

Cabins are chosen leg by leg, apart from the flow, since what a seat costs does not depend on the rest of the trip.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.travel.arrays import CABINS
from flightrec_kernels.travel.costs import cost_arrivals, cost_downgrades

from flightrec.solver.joint.exact.departures import EVERY_CABIN, Departures
from flightrec.solver.joint.exact.program import Program, summed, times
from flightrec.solver.joint.exact.ways import START, Place, Ways, booked_seats

_Vehicle = tuple[int, tuple[int, ...]]  # a ride, and the minutes that share its seats: a ferry is new in each


class Passengers(NamedTuple):
    """The columns of one booking."""

    on_booked_flights: list[int]
    in_booked_seats: list[list[int]]  # by booked leg


def add_passengers(program: Program, ways: Ways, departures: Departures, *, whole: bool) -> list[Passengers]:
    flows = _Flows(program, ways, departures, whole)
    columns = [flows.add(number, booking) for number, booking in enumerate(ways.demand.bookings)]
    flows.limit_seats()
    return columns


class _Flows:
    def __init__(self, program: Program, ways: Ways, departures: Departures, whole: bool) -> None:
        self._program = program
        self._ways = ways
        self._departures = departures
        self._whole = whole
        self._seated: dict[tuple[_Vehicle, int], list[int]] = defaultdict(list)  # by cabin
        self._aboard: dict[tuple[int, int], list[int]] = defaultdict(list)  # by ride and minute
        self._most_aboard: dict[tuple[int, int], int] = defaultdict(int)

    def add(self, number: int, booking: Any) -> Passengers:
        program = self._program
        ways = self._ways
        size = int(booking.passengers)
        starts = [program.column(booking.cancel_cost, upper=size, whole=self._whole)]
        on_booked_flights = []
        aboard = defaultdict(list)
        moves: dict[Place, list[tuple[int, bool, int]]] = defaultdict(list)  # a minute, whether it leaves, a column
        for hop, window in ways.hops[number].items():
            minutes = self._departures.within(hop.ride, *window)
            costs = np.zeros(len(minutes))
            if hop.target is None:
                arrivals = np.array(minutes, np.int64) + ways.block[hop.ride]
                costs = cost_arrivals(ways.demand, np.full(len(minutes), number), arrivals)
                costs += 0 if hop.is_booked else ways.demand.rebooking
            for minute, cost in zip(minutes, costs.tolist(), strict=True):
                if cost >= booking.cancel_cost and not hop.is_booked:
                    break
                column = program.column(cost, upper=size, whole=self._whole)
                aboard[hop.ride, minute].append(column)
                if hop.source == START:
                    starts.append(column)
                else:
                    moves[hop.source].append((minute, True, column))
                if hop.target:
                    moves[hop.target].append((minute + ways.lag[hop.ride], False, column))
                elif hop.is_booked:
                    on_booked_flights.append(column)
        program.equation(summed(starts), size)
        for own in moves.values():
            self._connect(sorted(own))
        for departure, columns in aboard.items():
            program.row([*summed(columns), (self._departures.goes[departure], -size)], upper=0)
            self._aboard[departure] += columns
            self._most_aboard[departure] += size
        in_seat = self._choose_cabins(number, aboard)
        return Passengers(on_booked_flights, [in_seat.get(seat, []) for seat in booked_seats(booking)])

    def limit_seats(self) -> None:
        departures = self._departures
        for ((ride, minutes), cabin), columns in self._seated.items():
            if not self._is_unlimited(ride, cabin):
                seats = departures.seats(ride, minutes, slice(cabin, cabin + 1))
                self._program.row([*summed(columns), *times(-1, seats)], upper=0)
        # No plan needs these. They keep a share of a flight from carrying more than that share of its seats.
        for (ride, minute), columns in self._aboard.items():
            if self._most_aboard[ride, minute] > departures.fewest_seats[ride].sum():
                seats = departures.seats(ride, [minute], EVERY_CABIN)
                self._program.row([*summed(columns), *times(-1, seats)], upper=0)

    def _is_unlimited(self, ride: int, cabin: int) -> bool:
        return self._departures.fewest_seats[ride, cabin] >= self._ways.demand.bookings["passengers"].sum()

    def _connect(self, moves: list[tuple[int, bool, int]]) -> None:
        """At one place, a node has some arrivals and then the departures before the next arrival."""
        program = self._program
        node: list[tuple[int, float]] = []
        has_departures = False
        for _, leaves, column in moves:
            if has_departures and not leaves:
                waits = program.column()
                program.equation([*node, (waits, -1)])
                node = [(waits, 1)]
            node.append((column, -1 if leaves else 1))
            has_departures = leaves
        program.equation(node)

    def _choose_cabins(self, number: int, aboard: dict[tuple[int, int], list[int]]) -> dict[int, list[int]]:
        """Returns the columns by seat."""
        ways = self._ways
        by_vehicle: dict[_Vehicle, list[int]] = defaultdict(list)
        for (ride, minute), columns in aboard.items():
            by_vehicle[ride, tuple(self._departures.minutes[ride]) if ride < ways.first_ferry else (minute,)] += columns
        in_seat = defaultdict(list)
        for vehicle, columns in by_vehicle.items():
            seats = vehicle[0] * CABINS + np.flatnonzero(self._departures.most_seats[vehicle[0]])
            row = self._program.equation(summed(columns))
            for seat, cost in zip(seats.tolist(), cost_downgrades(ways.demand, ways.rides, number, seats), strict=True):
                column = self._program.column(cost, [(row, -1)], whole=self._whole)
                self._seated[vehicle, seat % CABINS].append(column)
                in_seat[seat].append(column)
        return in_seat
