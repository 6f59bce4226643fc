"""A ROADEF 2009 instance as a scenario: its aircraft side alone, or all of it."""

from collections.abc import Iterator
from pathlib import Path

from flightrec.formats.datasets.roadef import bookings
from flightrec.formats.datasets.roadef.files import read_instance
from flightrec.formats.datasets.roadef.fleet import Types, aircraft_rows, end_airports, name_types
from flightrec.formats.datasets.roadef.flying import MISSED_MAINTENANCE, flying_rules
from flightrec.formats.datasets.roadef.leg_prices import price_legs
from flightrec.formats.datasets.roadef.records import CABINS, MINUTE, Config, Instance, Row
from flightrec.formats.datasets.roadef.rescues import rescue_ferries
from flightrec.formats.datasets.roadef.schedule import Schedule, flights_of, list_schedule
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import LONGEST_DELAY
from flightrec.scenario.scenario import Scenario, with_warnings

NOTE = """\
Imported from an instance of the ROADEF 2009 challenge, set by Amadeus: the aircraft side only.
Rebooking is not modelled, so totals cannot be compared with the challenge's. Import with --passengers for that.
A flight's delay and cancellation costs are those of its booked passengers, leg by leg.
Left out: ground shuttles, connections, cabins and downgrades, fares, legal compensation, operating costs
and new flights, but for those that get a stranded aircraft to its maintenance. Delays are capped at max_delay.
End positions count by model, each missing aircraft at the full penalty."""

PASSENGER_NOTE = """\
Imported from an instance of the ROADEF 2009 challenge, set by Amadeus, with its passengers and all its costs.
A cancelled flight is credited with its operating cost, so a total may be negative.
Solve it as it stands: `flightrec export roadef` then writes the challenge's solution files."""

AIRCRAFT_MAX_DELAY = 360
_FREE = ("delay", "cancel", "swap", "type_change", "ferry", "rebooking", "downgrade")


def read_roadef(folder: Path, *, max_delay: int | None = None, passengers: bool = False) -> Scenario:
    instance = read_instance(folder)
    if passengers:
        return whole_scenario(instance, LONGEST_DELAY if max_delay is None else max_delay)
    return _aircraft_scenario(instance, AIRCRAFT_MAX_DELAY if max_delay is None else max_delay)


def _aircraft_scenario(instance: Instance, max_delay: int) -> Scenario:
    config = instance.config
    schedule = list_schedule(instance)
    types = name_types(instance.planes.values(), lambda plane: f"turn {plane.turn}/{plane.through_turn}")
    ends, _ = end_airports(instance, schedule, lambda aircraft: aircraft.model)
    rules = flying_rules(instance, schedule, types, max_delay, rescue_ferries(instance, schedule))
    flights = rules["flights"]
    price_legs(flights, instance, schedule)
    passengers = sum(flight["passengers"] for flight in flights)
    are_types_models = all(types[tail] == plane.model for tail, plane in instance.planes.items())
    missing_model = "imbalance" if are_types_models else "base_type_imbalance"
    costs = {
        "swap": 0,
        "type_change": 0,
        "spill": round(sum(flight["cancel_cost"] for flight in flights) / max(passengers, 1)),
        "maintenance": MISSED_MAINTENANCE,
        "imbalance": 0,
        missing_model: config.missing_aircraft * config.position_weight,
    }
    return Scenario(**rules, aircraft=aircraft_rows(instance, types, ends), costs=costs)


def whole_scenario(instance: Instance, max_delay: int = LONGEST_DELAY) -> Scenario:
    config = instance.config
    schedule = list_schedule(instance)
    types = name_types(instance.planes.values(), lambda plane: "/".join(map(str, plane.seats)))
    ends, is_fleet_needed = end_airports(instance, schedule, lambda aircraft: (aircraft.model, aircraft.seats))
    ferries = [
        {"origin": origin, "destination": destination, "minutes": route.minutes, "haul": route.haul}
        for (origin, destination), route in instance.routes.items()
    ]
    rules = flying_rules(instance, schedule, types, max_delay, ferries)
    for row, (flight, _) in zip(rules["flights"], flights_of(schedule), strict=True):
        row["haul"] = flight.haul
    aircraft = aircraft_rows(instance, types, ends)
    for row, plane in zip(aircraft, instance.planes.values(), strict=True):
        row.update(base_type=plane.model, hourly_cost=plane.hourly_cost * config.operating_weight)
    hauls = {route.haul for route in instance.routes.values()}
    first_departure = min((flight.departure for flight in schedule.values()), default=config.start)
    scenario = Scenario(
        **rules,
        aircraft=aircraft,
        cabins=_cabin_rows(instance, types),
        itineraries=list(bookings.itinerary_rows(instance, schedule)),
        compensation=bookings.compensation_rows(config),
        downgrades=[
            {"booked": booked, "cabin": cabin, "haul": haul, "cost": cost * config.passenger_weight}
            for (booked, cabin, haul), cost in config.downgrade.items()
            if haul in hauls
        ],
        ground_transport=list(_shuttle_rows(schedule)),
        billing_minutes=60,
        passengers={
            "connection": bookings.CONNECTION,
            "max_delay": max(0, (rules["end"] - first_departure) // MINUTE),  # no trip can be later
            "rebook": True,
            "bump": True,
            "on_ferries": True,
        },
        costs={**dict.fromkeys(_FREE, 0), **_position_costs(config), "maintenance": MISSED_MAINTENANCE},
    )
    return with_warnings(scenario, _differences(instance, is_fleet_needed=is_fleet_needed))


def _position_costs(config: Config) -> dict[str, float]:
    """An aircraft that lacks from its family lacks from its model and its seating too, so the penalties are steps."""
    steps = {
        "imbalance": config.other_seating,
        "base_type_imbalance": config.other_model - config.other_seating,
        "family_imbalance": config.missing_aircraft - config.other_model,
    }
    return {name: step * config.position_weight for name, step in steps.items()}


def _cabin_rows(instance: Instance, types: Types) -> list[Row]:
    seatings = {types[tail]: plane.seats for tail, plane in instance.planes.items()}
    return [
        {"type": kind, "cabin": cabin, "seats": seats}
        for kind, seating in seatings.items()
        for cabin, seats in zip(CABINS, seating, strict=True)
    ]


def _shuttle_rows(schedule: Schedule) -> Iterator[Row]:
    for shuttle in schedule.values():
        if shuttle.plane:
            continue
        if shuttle.fixed_delay != 0:
            problem = "is a ground shuttle, and ground transport always runs as scheduled"
            raise InputError(Fault(problem, "alt_flights.csv", value=shuttle.name, fix="Remove its line"))
        times = {"departure": shuttle.departure, "arrival": shuttle.arrival}
        yield {"service": shuttle.name, "origin": shuttle.origin, "destination": shuttle.destination, **times}


def _differences(instance: Instance, *, is_fleet_needed: bool) -> Iterator[str]:
    """Where this instance would be costed otherwise than the challenge does."""
    if not is_fleet_needed:
        yield (
            "position.csv does not ask for just the fleet, model by model and seating by seating,"
            " so end positions may cost otherwise than in the challenge"
        )
    for itinerary in instance.itineraries:
        if bookings.best_cabin(itinerary) != bookings.best_cabin(itinerary, bookings.LEGS_THAT_SET_THE_CABIN):
            yield (
                f"itinerary {itinerary.name} has its best cabin only after its fourth leg,"
                " so its downgrades may cost more than in the challenge"
            )
