"""Where passengers are not rebooked: each flight's costs, as the sum of its passengers' rates."""

from flightrec.formats.datasets.roadef.records import Instance, Row
from flightrec.formats.datasets.roadef.schedule import Schedule
from flightrec.scenario.errors import Fault, InputError


def price_legs(rows: list[Row], instance: Instance, schedule: Schedule) -> None:
    """Gives each row of `flights` its `passengers`, `delay_cost` and `cancel_cost`."""
    config = instance.config
    by_name = {row["flight"]: row for row in rows}
    for row in rows:
        row.update(passengers=0, delay_cost=0.0, cancel_cost=0.0)
    for itinerary in instance.itineraries:
        for leg, cabin in itinerary.legs:
            flight = schedule[leg]
            if not flight.plane:
                continue
            row = by_name[flight.name]
            rate = cabin, flight.haul or ""
            try:
                row["delay_cost"] += itinerary.passengers * config.delay[rate]
                row["cancel_cost"] += itinerary.passengers * config.cancel[itinerary.direction][rate]
            except KeyError:
                problem = f"has a booking in cabin {cabin} that config.csv and dist.csv give no cost for"
                raise InputError(Fault(problem, "itineraries.csv", value=flight.name)) from None
            row["passengers"] += itinerary.passengers
    for row in rows:
        for cost in ("delay_cost", "cancel_cost"):
            row[cost] = round(row[cost] * config.passenger_weight, 2)
