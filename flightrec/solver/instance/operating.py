"""What flying costs by the hour. Routes pay for all that they fly, and the schedule's own cost is a credit."""

import numpy as np

from flightrec.scenario.day import Day
from flightrec.solver.support.sums import dot


def billed_hours(day: Day, block: np.ndarray) -> np.ndarray:
    step = day.settings.billing_minutes
    return -(-block // step) * step / 60


def planned_operating_cost(day: Day) -> float:
    if not day.has_hourly_costs:
        return 0.0
    flights = [*day.open.values(), *day.dropped]
    rates = np.array([day.aircraft[flight.tail].hourly_cost if flight.tail else 0 for flight in flights], float)
    return dot(rates, billed_hours(day, np.array([flight.block for flight in flights], np.int64)))
