"""What is at stake on a typical flight. Temperatures are in proportion to it, so the unit of cost does not matter."""

import numpy as np
from flightrec_kernels.travel.arrays import CABINS

from flightrec.solver.instance.legs import NONE
from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.travel.demand import Travel

_DELAY = 30  # minutes
_FLYING = 0.5  # of its cost
_WIDEST_RATIO = 5


def typical_costs(airline: Airline, travel: Travel) -> tuple[float, np.ndarray]:
    """Over all flights; and by aircraft, how that of its family's flights compares."""
    instance = airline.layout.instance
    legs = instance.legs
    bookings = travel.demand.bookings
    booking, leg = np.nonzero((bookings["booked"] >= 0) & (bookings["booked"] < legs.flights * CABINS))
    a_minute = (bookings["delay_cost"] * bookings["passengers"])[booking]
    a_minute = np.bincount(bookings["booked"][booking, leg] // CABINS, a_minute, legs.flights)
    hourly = np.array([*(plane.hourly_cost for plane in instance.day.aircraft.values()), 0])
    flights = slice(legs.flights)
    stake = (
        _DELAY * (legs.delay_cost[flights] + a_minute)
        + _FLYING * hourly[legs.owner[flights]] * legs.block[flights] / 60
    )
    if not stake.any():
        return float(bookings["cancel_cost"].max(initial=0)) or 1.0, np.ones(len(airline.planes))
    typical = float(stake.mean())
    flies = airline.job[:, flights] != NONE
    by_fleet = (flies @ stake + typical) / (flies.sum(axis=1) + 1) / typical
    return typical, np.clip(by_fleet, 1 / _WIDEST_RATIO, _WIDEST_RATIO)[airline.planes["fleet"]]
