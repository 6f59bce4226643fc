"""The reasons that lie in what flying costs by the hour, or in the risk of slipping."""

from collections.abc import Iterator, Mapping

from flightrec.plan.causes.reasons import Reason
from flightrec.plan.causes.rotations import Detour, Outlook
from flightrec.plan.risk import route_risks
from flightrec.plan.route import operating_cost
from flightrec.plan.rows import count
from flightrec.plan.turn_times import TurnTimes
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


def saved_in_risk(
    day: Day, turns: TurnTimes, detour: Detour, outlook: Outlook, risks: Mapping[Flight, int]
) -> Iterator[Reason]:
    """`risks` are the plan's. Weak, since a swap that a disruption calls for may lower them too."""
    rotation = [*detour.lost, *detour.later]
    back = [] if outlook.stuck else detour.baseline.legs(rotation[len(outlook.legs) :][:1])
    otherwise = route_risks(day, turns, detour.aircraft, [*detour.before, *outlook.legs, *back])
    saved = {flight: risk - risks[flight] for flight, risk in otherwise if flight in risks}
    if sum(flight.delay_cost * minutes for flight, minutes in saved.items()) > 0:
        flight = max(saved, key=saved.__getitem__)
        text = f"on its own rotation {detour.aircraft.tail} would risk {count(saved[flight], 'minute')} more delay"
        yield Reason(f"{text} with {flight.name}", "the risk of slipping", weak=True)


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")
