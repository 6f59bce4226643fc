"""Whether a feature matters in a scenario: does the optimum change without it?"""

import pytest

from flightrec.scenario.schema import LIMIT_KINDS
from tests.properties.brute_force import BruteForce, optimum


def blank(table, *columns):
    return lambda scenario: scenario.replace(**{table: getattr(scenario, table).drop_columns(columns)})


def no(*kinds):
    def relax(scenario):
        return scenario.replace(disruptions=[r for r in scenario.disruptions.to_pylist() if r["kind"] not in kinds])

    return relax


def with_(**changes):
    return lambda scenario: scenario.replace(**changes)


def first_disruption_only(scenario):
    return scenario.replace(disruptions=scenario.disruptions.slice(0, 1))


def no_spare(scenario):
    return scenario.replace(aircraft=scenario.aircraft.slice(0, len(scenario.aircraft) - 1))


def one_type(scenario):
    return scenario.replace(aircraft=[row | {"type": "X"} for row in scenario.aircraft.to_pylist()])


def only_flights_with_tails(scenario):
    return scenario.replace(flights=scenario.flights.filter(scenario.flights["tail"].is_valid()))


def all_on_the_ground(scenario):
    return scenario.replace(start=min(scenario.flights["departure"].to_pylist()))


def turns_at_every_hour(scenario):
    rows = {(row["flight"], row["airport"], row["type"]): row for row in scenario.turns.to_pylist()}
    return scenario.replace(turns=[row | {"hour": None} for row in rows.values()])


WITHOUT = {
    "trust_schedule": with_(trust_schedule=False),
    "tight_turns": with_(turn=0),
    "hourly_turns": turns_at_every_hour,
    "past_flights": all_on_the_ground,
    "in_the_air": no("delay"),
    "statuses": blank("flights", "status", "actual_departure", "actual_arrival"),
    "actual_tail": blank("flights", "actual_tail"),
    "spare": no_spare,
    "types": one_type,
    "families": blank("aircraft", "family"),
    "seats": blank("aircraft", "seats"),
    "no_tail": only_flights_with_tails,
    "through_flights": blank("flights", "through_from", "through_turn"),
    "max_swaps": with_(max_swaps=100),
    "position": with_(costs={"position": 0}),
    "restrictions": with_(restrictions=[]),
    "range": blank("aircraft", "range"),
    "availability": blank("aircraft", "available_from", "available_until"),
    "ferries": with_(ferry_routes="off"),
    "closure": no("closure"),
    "curfew": no("closure", "curfew"),
    "outage": no("outage"),
    "delay": no("delay"),
    "cancel": no("cancel"),
    **{kind: no(kind) for kind in LIMIT_KINDS},
    "overlapping_limits": first_disruption_only,
    "daily_limit": no(*LIMIT_KINDS),
    "maintenance": no("maintenance"),
    "floating_maintenance": no("maintenance"),
    "overlapping_maintenance": first_disruption_only,
    "flight_costs": blank("flights", "delay_cost", "cancel_cost", "swap_cost", "max_delay"),
    "passenger_costs": blank("flights", "passengers"),
    "late_cost": with_(costs={"late": 0}),
    "early_end": with_(end="2026-03-04T00:00Z"),
    "locks": with_(locks=[]),
    "constraints": with_(constraints=[]),
    "announced": with_(announced=[]),
    **dict.fromkeys(("parking_limit", "daily_parking_limit", "crowded_airport"), no("parking_limit")),
    "flying_limits": blank("disruptions", "flight_minutes", "cycles"),
    "notice": with_(notice=0),
    "reopening_rate": with_(reopening_rate=None),
    "even_spread": with_(even_spread=False),
}


def meets_a_flight_twice(scenario):
    search = BruteForce(scenario)

    def goes_on(tail, last, flown):
        legs = list(search.next_legs(tail, last))
        return any(leg["flight"] in flown or goes_on(tail, leg, {*flown, leg["flight"]}) for leg in legs)

    return any(goes_on(tail, None, set()) for tail in search.aircraft)


SHOWN_BY = {
    "long_delays": meets_a_flight_twice,
    "conflicts": lambda scenario: optimum(scenario) is None,
    "broken_rotations": lambda scenario: optimum(scenario).cost > 0,
    "fractional_costs": lambda scenario: optimum(scenario).cost % 1 > 0,
    "zero_costs": lambda scenario: (
        optimum(scenario).cost
        < optimum(
            scenario.replace(costs={k: v or 1 for k, v in vars(scenario.settings.costs).items() if k in BASIC})
        ).cost
    ),
    "local_time": lambda scenario: optimum(scenario).cost != optimum(scenario.replace(timezone="UTC")).cost,
}
BASIC = ("delay", "cancel", "swap", "imbalance")


def alone(feature):
    """The fewest features with which this one can matter."""
    return [feature, *{"local_time": ["hourly_turns"], "past_flights": ["movement_limit"]}.get(feature, [])]


def binds(feature, scenario):
    if feature in SHOWN_BY:
        return SHOWN_BY[feature](scenario)
    return optimum(scenario).cost != pytest.approx(optimum(WITHOUT[feature](scenario)).cost)
