"""The strategy for scenarios: a schedule, with each chosen feature added in turn."""

from collections.abc import Callable, Iterable
from functools import partial

from hypothesis import note
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import LIMIT_KINDS
from flightrec.testing import _costs, _crews, _disruptions, _fleet, _pacing, _parking, _passengers, _schedule
from flightrec.testing._draft import Draft
from flightrec.testing._levers import LEVERS, add_levers
from flightrec.testing._names import require_known

_SHAPE_THE_SCHEDULE = ("trust_schedule", "tight_turns", "past_flights", "local_time")

# In the order of adding: later steps build on the flights, aircraft and costs of earlier ones.
_STEPS: dict[str, Callable[[Draft], None]] = {
    "spare": _fleet.spare,
    "types": _fleet.types,
    "families": _fleet.families,
    "no_tail": _schedule.no_tail,
    "through_flights": _schedule.through_flights,
    "broken_rotations": _schedule.broken_rotations,
    "hourly_turns": _schedule.hourly_turns,
    "long_delays": _schedule.long_delays,
    "in_the_air": _schedule.in_the_air,
    "seats": _fleet.seats,
    "max_swaps": _fleet.max_swaps,
    "position": _fleet.position,
    "restrictions": _fleet.restrictions,
    "range": _fleet.short_range,
    "availability": _fleet.availability,
    "ferries": _fleet.ferries,
    "closure": _disruptions.closure,
    "curfew": _disruptions.curfew,
    "outage": _disruptions.outage,
    "delay": _disruptions.delay,
    "cancel": _disruptions.cancel,
    **{kind: partial(_disruptions.limit, kind=kind) for kind in LIMIT_KINDS},
    "overlapping_limits": _disruptions.overlapping_limits,
    "daily_limit": _disruptions.daily_limit,
    "maintenance": _disruptions.maintenance,
    "floating_maintenance": _disruptions.floating_maintenance,
    "overlapping_maintenance": _disruptions.overlapping_maintenance,
    "flight_costs": _costs.flight_costs,
    "passenger_costs": _costs.passenger_costs,
    "late_cost": _costs.late_cost,
    "fractional_costs": _costs.fractional_costs,
    "zero_costs": _costs.zero_costs,
    "early_end": _schedule.early_end,
    "statuses": _schedule.statuses,
    "actual_tail": _fleet.actual_tail,
}

# Drawn only when named, so that a test which knows no such rule keeps passing.
_ON_REQUEST: dict[str, Callable[[Draft], None]] = {
    "parking_limit": _parking.parking_limit,
    "daily_parking_limit": _parking.daily_parking_limit,
    "crowded_airport": _parking.crowded_airport,
    "flying_limits": _disruptions.flying_limits,
    "notice": _pacing.notice,
    "reopening_rate": _pacing.reopening_rate,
    "even_spread": _pacing.even_spread,
}

# These change what a result is: its cost may be negative, or it has a passenger plan. So they are not in FEATURES,
# which a test may draw from as a whole.
_EXTRA: dict[str, Callable[[Draft], None]] = {
    "hourly_costs": _costs.hourly_costs,
    "wider_balances": _fleet.wider_balances,
    "ground_transport": _passengers.ground_transport,
    "later_flights": _passengers.later_flights,
    "passengers": _passengers.passengers,
    "head_counts": _passengers.head_counts,
    "cabins": _passengers.cabins,
    "downgrades": _passengers.downgrades,
    "compensation": _passengers.compensation,
    "changed_bookings": _passengers.changed_bookings,
    "bump": _passengers.bump,
    "on_ferries": _passengers.on_ferries,
}
_IMPLIED = {name: {"passengers"} for name in _EXTRA} | {
    "hourly_costs": set(),
    "wider_balances": {"families"},
    "downgrades": {"passengers", "cabins"},
    "trips_under_way": {"passengers", "past_flights"},
}

# Apart from EXTRA_FEATURES too, since a test that draws from those as a whole knows of no crew plan.
_CREWS: dict[str, Callable[[Draft], None]] = {
    "crews": _crews.crews,
    "crew_connections": _crews.crew_connections,
    "crews_on_duty": _crews.crews_on_duty,
    "crew_rests": _crews.crew_rests,
    "report_times": _crews.report_times,
    "duty_limits": _crews.duty_limits,
    "third_pilot": _crews.third_pilot,
    "flight_minutes_left": _crews.flight_minutes_left,
    "duty_minutes_left": _crews.duty_minutes_left,
    "crew_availability": _crews.crew_availability,
    "crew_outage": _crews.crew_outage,
    "later_duties": _crews.later_duties,
    "reserves": _crews.reserves,
    "deadheads": _crews.deadheads,
    "uncrewed_flights": _crews.uncrewed_flights,
}

FEATURES: tuple[str, ...] = (*_SHAPE_THE_SCHEDULE, *_STEPS, *LEVERS, *_ON_REQUEST)
EXTRA_FEATURES: tuple[str, ...] = tuple(_IMPLIED)
CREW_FEATURES: tuple[str, ...] = tuple(_CREWS)


def scenarios(
    *, features: Iterable[str] | None = None, min_flights: int = 1, max_flights: int = 5, max_aircraft: int = 3
) -> st.SearchStrategy[Scenario]:
    """A strategy for tiny scenarios, in which flights and turns take a few minutes.

    The hour changes soon after the start.

    Args:
        features: Names from `FEATURES`, `EXTRA_FEATURES` and `CREW_FEATURES`, which each scenario has. None gives each
            a few of `FEATURES`, but never "conflicts", the parking and flying limits, "notice" or the runway
            rates. With `[]` the schedule is undisrupted.
        min_flights: The fewest flights in a scenario.
        max_flights: The most flights, from 3 up.
        max_aircraft: The most aircraft, from 2 up.

    Returns:
        The strategy. Every scenario has a valid plan, unless "conflicts" is named, or crews are with "locks" or
        "constraints".

    Raises:
        hypothesis.errors.InvalidArgument: A feature is unknown, a maximum is too small, or `min_flights` is above
            `max_flights`.
    """
    if max_flights < 3 or max_aircraft < 2:
        raise InvalidArgument("max_flights must be at least 3 and max_aircraft at least 2, to fit every feature.")
    if min_flights > max_flights:
        raise InvalidArgument(f"min_flights={min_flights} is more than max_flights={max_flights}.")
    if features is None:
        usual = [name for name in FEATURES if name != "conflicts" and name not in _ON_REQUEST]
        chosen = st.frozensets(st.sampled_from(usual), max_size=6)
    else:
        names = [features] if isinstance(features, str) else list(features)
        for name in names:
            require_known(name, FEATURES + EXTRA_FEATURES + CREW_FEATURES, "feature")
        chosen = st.just(frozenset(names))
    return _scenarios(chosen, min_flights, max_flights, max_aircraft)


@st.composite
def _scenarios(
    draw: st.DrawFn, chosen: st.SearchStrategy[frozenset[str]], min_flights: int, max_flights: int, max_aircraft: int
) -> Scenario:
    features = draw(chosen)
    features = features.union(*(_IMPLIED.get(name, ()) for name in features))
    if not features.isdisjoint(_CREWS):
        features |= {"crews"}
    if features & (_fleet.NEED_A_SPARE | {"notice"}):
        features |= {"spare"}
    added = "no_tail" in features
    flights = range(min_flights - added, max_flights - added + 1)
    draft = _schedule.draw_schedule(draw, features, flights, max_aircraft - ("spare" in features))
    draft.most_flights = max_flights
    for name, step in (_STEPS | _ON_REQUEST | _EXTRA | _CREWS).items():
        if name in features:
            step(draft)
    if not features.isdisjoint(LEVERS):
        add_levers(draft)
    return finish(draft)


def finish(draft: Draft) -> Scenario:
    """Build the scenario, and have a failing test print the call that builds it again."""
    arguments = "".join(f"    {name}={value!r},\n" for name, value in draft.arguments().items())
    note(f"scenario = flightrec.Scenario(\n{arguments})")
    return draft.build()
