"""Features of the costs. Each delays a flight, so that there is something to pay for."""

from flightrec.testing._disruptions import delay
from flightrec.testing._draft import Draft

_OWN_COSTS = ("delay_cost", "cancel_cost", "swap_cost")


def flight_costs(draft: Draft) -> None:
    delay(draft)
    for flight in draft.flights:
        flight["delay_cost"] = draft.pick(draft.number(0, 30), None)
        flight["cancel_cost"] = draft.pick(draft.number(0, 200), None)
        flight["swap_cost"] = draft.pick(draft.number(0, 30), None)
        flight["max_delay"] = draft.maybe(draft.number(0, draft.settings["max_delay"] + 2))


def passenger_costs(draft: Draft) -> None:
    delay(draft)
    draft.costs |= {"passenger_delay": draft.number(1, 3), "passenger_cancel": draft.number(1, 20)}
    for flight in draft.flights:
        flight.setdefault("passengers", draft.pick(5, 7, 3, 0, None))


def late_cost(draft: Draft) -> None:
    delay(draft)
    draft.settings["on_time"] = draft.number(0, 2)
    draft.costs["late"] = draft.number(1, 60)


def fractional_costs(draft: Draft) -> None:
    delay(draft)
    scale = draft.pick(1, 0.001, 1000)
    for kind in draft.costs:
        cost = draft.costs[kind] + draft.pick(0.1, 0.5, 1 / 3, 0.007, 0)
        draft.costs[kind] = cost if kind == "maintenance" else cost * scale
    for flight in draft.flights:
        flight.update({column: flight[column] * scale / 7 for column in _OWN_COSTS if flight.get(column)})


def zero_costs(draft: Draft) -> None:
    delay(draft)
    for _ in draft.times(4):
        draft.costs[draft.pick(*draft.costs)] = 0


def hourly_costs(draft: Draft) -> None:
    """So dear, at times, that a cancellation pays."""
    delay(draft)
    draft.settings["billing_minutes"] = draft.pick(1, 2, 5)
    for aircraft in draft.aircraft:
        aircraft["hourly_cost"] = draft.pick(600, 120, 3000, 50, None)
