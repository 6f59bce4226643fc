"""From a lane's state to a plan."""

import numpy as np
import pyarrow as pa
from flightrec_kernels.travel.annealing.arrays import NONE
from flightrec_kernels.travel.arrays import CABINS, NO_SEAT, Trips

from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.joint.annealing.lane import Lane
from flightrec.solver.travel.demand import Travel


def plan_of(lane: Lane, airline: Airline, travel: Travel) -> tuple[pa.Table, float, Trips]:
    """The flights, their cost, and the trips on the rides of `travel.book.timetable(plan)`."""
    instance = airline.layout.instance
    rides = lane.seating.rides
    going = np.flatnonzero(rides["aircraft"] != NONE)
    tails = [airline.layout.planes[aircraft].tail for aircraft in rides["aircraft"][going].tolist()]
    minutes = (rides["departure"][going] + np.int64(instance.legs.zero)).tolist()
    plan = plan_table(instance, zip(tails, rides["leg"][going].tolist(), minutes, strict=True))

    # The plan lists its ferries by time and tail, and the ride book numbers them so.
    ferries = [ride for _, _, ride in sorted(zip(minutes, tails, going.tolist(), strict=True))]
    ferries = [ride for ride in ferries if ride >= len(travel.book.names)]
    number = np.arange(len(rides))
    number[ferries] = len(travel.book.names) + np.arange(len(ferries))
    trips = lane.trips()
    ride, cabin = np.divmod(trips.seats, CABINS)
    trips.seats[:] = np.where(trips.seats == NO_SEAT, NO_SEAT, number[ride] * CABINS + cabin)
    return plan, lane.flight_cost() - planned_operating_cost(instance.day), trips
