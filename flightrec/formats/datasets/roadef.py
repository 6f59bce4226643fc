"""The aircraft side of a ROADEF 2009 instance, as a scenario."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from flightrec.formats.datasets.roadef_files import Band, Cut, Instance, Leg, read_instance
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario

NOTE = """\
Imported from an instance of the ROADEF 2009 challenge, set by Amadeus: the aircraft side only.
Rebooking is not modelled, so totals cannot be compared with the challenge's.
A flight's delay and cancellation costs are those of its booked passengers, leg by leg.
Left out: ground shuttles, connections, cabins and downgrades, fares, legal compensation, operating costs,
new flights, and the flying time allowed before a maintenance. Delays are capped at max_delay.
End positions count by model, each missing aircraft at the full penalty."""

Row = dict[str, Any]
_SHUTTLE = "TranspCom"
_DAY = timedelta(days=1)


def read_roadef(folder: Path, *, max_delay: int = 360) -> Scenario:
    instance = read_instance(folder)
    config = instance.config
    instance.planes = {tail: plane for tail, plane in instance.planes.items() if plane.family != _SHUTTLE}
    flights = _flights(instance)
    _price(flights, instance)
    turns: dict[str, int] = {}
    for plane in instance.planes.values():
        turns[plane.model] = max(plane.turn, turns.get(plane.model, 0))
    cancel_costs = [flight["cancel_cost"] for flight in flights.values()]
    passengers = sum(flight["passengers"] for flight in flights.values())
    return Scenario(
        list(flights.values()),
        aircraft=_aircraft(instance, flights),
        disruptions=[*_incidents(instance, flights), *_airport_limits(instance)],
        turns=[{"type": model, "minutes": minutes} for model, minutes in turns.items()],
        airports=[{"airport": airport, "timezone": "UTC"} for airport in instance.bands],
        start=config.start,
        end=config.end,
        turn=max(turns.values(), default=0),
        trust_schedule=False,
        max_delay=max_delay,
        costs={
            "swap": 0,
            "type_change": 0,
            "spill": round(sum(cancel_costs) / max(passengers, 1)),
            "imbalance": config.missing_aircraft * config.position_weight,
            # The challenge allows no missed maintenance, so one must cost more than any aircraft's cancellations.
            "maintenance": _dearest_rotation(flights) + config.missing_aircraft * config.position_weight,
        },
    )


def _flights(instance: Instance) -> dict[Leg, Row]:
    flights: dict[Leg, Row] = {}
    for (number, date), tail in instance.rotations.items():
        service = instance.services[number]
        if tail in instance.planes:
            flights[number, date] = {
                "flight": f"{number}-{date:%Y%m%d}",
                "origin": service.origin,
                "destination": service.destination,
                "departure": date + service.departure,
                "arrival": date + service.arrival,
                "tail": tail,
                "passengers": 0,
                "delay_cost": 0.0,
                "cancel_cost": 0.0,
            }
    for (number, date), flight in flights.items():
        previous = instance.services[number].previous
        overnight = previous in instance.services and date + instance.services[previous].arrival > flight["departure"]
        first = flights.get((previous, date - _DAY if overnight else date))
        if first:
            flight.update(through_from=first["flight"], through_turn=instance.planes[flight["tail"]].through_turn)
    return flights


def _price(flights: dict[Leg, Row], instance: Instance) -> None:
    config = instance.config
    for itinerary in instance.itineraries:
        for leg, cabin in itinerary.legs:
            if flight := flights.get(leg):
                try:
                    rate = cabin, instance.route_types[flight["origin"], flight["destination"]]
                    flight["delay_cost"] += itinerary.passengers * config.delay[rate]
                    flight["cancel_cost"] += itinerary.passengers * config.cancel[itinerary.direction][rate]
                except KeyError:
                    problem = f"has a booking in cabin {cabin} that config.csv and dist.csv give no cost for"
                    raise InputError(Fault(problem, "itineraries.csv", value=flight["flight"])) from None
                flight["passengers"] += itinerary.passengers
    for flight in flights.values():
        for cost in ("delay_cost", "cancel_cost"):
            flight[cost] = round(flight[cost] * config.passenger_weight, 2)


def _dearest_rotation(flights: dict[Leg, Row]) -> float:
    totals: Counter[str] = Counter()
    for flight in flights.values():
        totals[flight["tail"]] += flight["cancel_cost"]
    return round(max(totals.values(), default=0))


def _aircraft(instance: Instance, flights: dict[Leg, Row]) -> list[Row]:
    ends = _end_airports(instance, flights)
    return [
        {
            "tail": tail,
            "type": plane.model,
            "family": plane.family,
            "seats": plane.seats,
            "range": plane.range,
            "airport": plane.airport,
            "available_until": instance.config.end,
            "end_airport": ends[tail],
        }
        for tail, plane in instance.planes.items()
    ]


def _end_airports(instance: Instance, flights: dict[Leg, Row]) -> dict[str, str]:
    """The challenge asks for models at airports. Each need goes to a tail, first to those planned to end there."""
    ends = {tail: plane.airport for tail, plane in instance.planes.items()}
    for flight in sorted(flights.values(), key=lambda flight: flight["departure"]):
        if flight["departure"] < instance.config.end:
            ends[flight["tail"]] = flight["destination"]
    needs = Counter(instance.positions)
    unplaced = []
    for tail, plane in instance.planes.items():
        if needs[ends[tail], plane.model]:
            needs[ends[tail], plane.model] -= 1
        else:
            unplaced.append(plane)
    for airport, model in needs.elements():
        if free := next((plane for plane in unplaced if plane.model == model), None):
            unplaced.remove(free)
            ends[free.tail] = airport
    return ends


def _incidents(instance: Instance, flights: dict[Leg, Row]) -> Iterator[Row]:
    for leg, minutes in instance.delays.items():
        if leg in flights:
            effect = {"kind": "cancel"} if minutes < 0 else {"kind": "delay", "value": minutes}
            yield {"target": flights[leg]["flight"], **effect}
    for tail, start, end in instance.outages:
        if tail in instance.planes:
            yield {"kind": "outage", "target": tail, "start": start, "end": end}
    for tail, plane in instance.planes.items():
        if plane.maintenance:
            airport, start, end = plane.maintenance
            yield {"kind": "maintenance", "target": tail, "start": start, "end": end, "airport": airport}


def _airport_limits(instance: Instance) -> Iterator[Row]:
    for kind, field in (("departure_limit", "departures"), ("arrival_limit", "arrivals")):
        for airport, bands in instance.bands.items():
            cuts = [cut for cut in instance.cuts if cut.airport == airport]
            rule = {"kind": kind, "target": airport}
            for cut in cuts:
                yield rule | {"start": cut.start, "end": cut.end, "value": getattr(cut, field)}
            for band in bands:
                daily = {"value": getattr(band, field), "daily_start": band.start, "daily_end": band.end % _DAY}
                raised = [cut for cut in cuts if getattr(cut, field) > getattr(band, field) and _overlap(cut, band)]
                for start, end in _outside(raised):
                    if end is None or end > instance.config.start:
                        yield rule | daily | {"start": start, "end": end}


def _overlap(cut: Cut, band: Band) -> bool:
    midnight = cut.start.replace(hour=0, minute=0)
    return any(day + band.start < cut.end and cut.start < day + band.end for day in (midnight, midnight + _DAY))


def _outside(cuts: list[Cut]) -> Iterator[tuple[datetime | None, datetime | None]]:
    """The stretches of time between `cuts`. A daily limit is lifted where a cut allows more than it does."""
    start = None
    for cut in sorted(cuts):
        if start is None or start < cut.start:
            yield start, cut.start
        start = max(cut.end, start or cut.end)
    yield start, None
