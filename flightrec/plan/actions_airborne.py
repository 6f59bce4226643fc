"""What is to be done about aircraft that do not land as planned."""

from collections.abc import Iterator

from flightrec.plan.actions_record import Action
from flightrec.plan.legs import Leg
from flightrec.scenario.airborne import closed_landings
from flightrec.scenario.clocks import clock_text, until
from flightrec.scenario.day import Day, Flight


def airborne_actions(day: Day) -> Iterator[Action]:
    for flight, reopens in closed_landings(day):
        airport = flight.destination
        text = f"Hold or divert {flight.name} ({flight.origin}–{airport}), which is in the air"
        cause = (
            f"It would land at {clock_text(day, airport, flight.landed)}, but {airport} is closed "
            f"{until(day, airport, reopens)}. The plan assumes that it lands there as due, so plan again with where "
            "and when it does."
        )
        tails = [flight.flown_by] if flight.flown_by else []
        yield Action(day.start, airport, "airborne", [flight.name], tails, text, cause)


def is_new_recovery_leg(day: Day, flight: Flight) -> bool:
    """No schedule has it, so there is nothing to delay or to cancel."""
    return flight.recovers is not None and flight.name not in day.announced


def recovery_action(day: Day, tail: str, leg: Leg, cause: str) -> Action:
    leaves = clock_text(day, leg.origin, leg.departure)
    text = f"Fly {tail} on from {leg.origin} to {leg.destination} at {leaves}, as {leg.name}"
    return Action(leg.departure, leg.origin, "recover", [leg.name], [tail], text, cause)


def unflown_recovery_action(flight: Flight, fate: str | None, cause: str) -> Action:
    assert flight.recovers is not None
    text = "; ".join(
        filter(None, [f"End {flight.recovers.name} at {flight.origin}, short of {flight.destination}", fate])
    )
    tails = [flight.tail] if flight.tail else []
    return Action(flight.recovers.landed, flight.origin, "cancel", [flight.name], tails, text, cause)
