"""The reasons that lie in what flying costs by the hour."""

from collections.abc import Iterator

from flightrec.plan.causes.reasons import Reason
from flightrec.plan.route import operating_cost
from flightrec.scenario.day import Aircraft, Day, Flight

_ROOT = "savings in operating cost"


def saved_by_cancelling(day: Day, flight: Flight) -> Iterator[Reason]:
    """Weak, since a flight that no aircraft could fly saves as much."""
    if flight.tail and (saved := operating_cost(day, day.aircraft[flight.tail], flight.block)) > flight.cancel_cost:
        yield Reason(f"not flying it saves {_amount(saved)} in operating cost", _ROOT, weak=True)


def saved_by_swapping(day: Day, flight: Flight, aircraft: Aircraft) -> Iterator[Reason]:
    planned = operating_cost(day, day.aircraft[flight.tail], flight.block) if flight.tail else 0
    if (saved := planned - operating_cost(day, aircraft, flight.block)) > flight.swap_cost:
        yield Reason(f"{aircraft.tail} flies it for {_amount(saved)} less than {flight.tail}", _ROOT, weak=True)


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")
