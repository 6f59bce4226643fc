"""Flying any plan many times."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from flightrec.api.check import turns_for
from flightrec.api.crewing import AS_PLANNED, crew_plan_for
from flightrec.api.options import check_options
from flightrec.api.seating import seat_passengers
from flightrec.api.simulation import Simulation
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.plan.crews.rosters import list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.figures import count_plan, on_time_rate
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.verdict import Verdict, without_risk
from flightrec.scenario.converting.options import READING_SETTINGS
from flightrec.scenario.errors import Fault, InputError, counted
from flightrec.scenario.parsing.values import suggest
from flightrec.scenario.scenario import Scenario
from flightrec.simulation import tables
from flightrec.simulation.flying import RUNS, fly_plan
from flightrec.turns.tables import zones_of

if TYPE_CHECKING:
    from flightrec.turns.observed import ObservedTurns

_MOST_RUNS = 10**7
_RANGE = (0.05, 0.95)
_UNFLYABLE = ("chain", "ferry")  # an aircraft cannot leave from where it is not, and an unknown ferry has no block time


def simulate(
    scenario: Scenario,
    plan: Any,
    *,
    runs: int = RUNS,
    seed: int = 0,
    turns: Any = None,
    passenger_plan: Any = None,
    crew_plan: Any = None,
    history: Any = None,
    types: Any = None,
    history_settings: Mapping[str, Any] | None = None,
) -> Simulation:
    """Fly a plan many times, with turns that vary, and say what it comes to.

    Each leg keeps its aircraft and crew, and leaves when the plan says or as soon after as it can.

    Args:
        scenario: The scenario that the plan is for.
        plan: A plan, as `check` takes one. It may break rules, such as `turn`, as long as its routes can be followed.
        runs: How often to fly it.
        seed: Fixes the draws. A flight has the same luck in every plan, so that plans compare fairly.
        turns: The turns that the model's spread is laid around, as for `check`.
        passenger_plan: As for `check`. With None, the passengers are rebooked at the least cost.
        crew_plan: As for `check`. With None, each crew keeps those of its planned legs that fly.
        history: A file, a folder or a table, as `train` takes one. Turns are then drawn from it, and not from a model.
        types: The type of each tail in the history, as for `train`.
        history_settings: How the history is read: `timezone`, `columns` and the other reading settings of `train`.
            Its `timezone` is the scenario's unless it is given.

    Returns:
        The expected cost and punctuality, and where the plan is fragile.

    Raises:
        InputError: An option or a table is at fault, the plan's routes cannot be followed, the passenger plan does not
            fit them, or the history has fewer than 20 turns.
        TypeError: `scenario` is not a `Scenario`.
    """
    check_options(scenario, runs=runs, seed=seed)
    if runs > _MOST_RUNS:
        raise InputError(Fault("is too many runs", value=runs, fix=f"Give at most {_MOST_RUNS:,}"))
    if history is None and (types is not None or history_settings):
        raise InputError(Fault("Types and settings for a history are given, but no history", fix="Name one"))
    day = scenario._day
    table = read_plan(plan, day)
    turn_table = turns_for(scenario, turns)
    crewed = crew_plan_for(day, table, crew_plan)
    _require_flyable(read_decisions(day, table), check_plan(day, table, turn_table))
    table, seated = seat_passengers(day, table, passenger_plan, crewed)
    verdict = check_plan(day, table, turn_table, seated, crewed)
    decisions = read_decisions(day, table)
    source = turn_table if history is None else _observed(scenario, history, types, history_settings or {})
    rosters = list_rosters(day, decisions, crewed)
    groups = list_groups(day, decisions, seated, crewed)
    flown = fly_plan(scenario, decisions, source, rosters, groups, runs=int(runs), seed=int(seed))

    by_run = flown.by_run
    planned_cost = without_risk(verdict.costs)
    on_time = by_run["on_time"] / len(day.open) if day.open else np.ones(1)
    return Simulation(
        scenario=scenario,
        runs=flown.runs,
        seed=int(seed),
        planned_cost=planned_cost,
        expected_cost=planned_cost + flown.added_cost,
        cost_range=_range(planned_cost + by_run["added_cost"]),
        planned_on_time_rate=on_time_rate(count_plan(day, decisions)),
        on_time_rate=float(on_time.mean()),
        on_time_range=_range(on_time),
        slipped=float(by_run["slipped"].mean()),
        cancelled=float(by_run["cancelled"].mean()),
        broken_duties=float(by_run["duties"].mean()) if day.crews else None,
        missed_connections=float(by_run["passengers"].mean()) if day.passengers else None,
        flights=tables.flights_table(flown),
        connections=tables.connections_table(flown),
        duties=tables.duties_table(flown),
        transfers=tables.transfers_table(flown),
        warnings=(*([AS_PLANNED] if day.crews and crew_plan is None else []), *_breaches(verdict)),
    )


def _require_flyable(decisions: Decisions, verdict: Verdict) -> None:
    violations = [*decisions.violations, *(each for each in verdict.violations if each.rule in _UNFLYABLE)]
    if violations:
        fix = "A plan can be flown only if it lists each open flight and its routes chain: see what `check` says of it"
        raise InputError([Fault(fix), *(Fault(str(violation), "plan") for violation in dict.fromkeys(violations))])


def _breaches(verdict: Verdict) -> list[str]:
    rules = Counter(violation.rule for violation in verdict.violations)
    listed = ", ".join(f"{rule} {count:,}" for rule, count in rules.items())
    found = f"The plan has {counted(rules.total(), 'violation')} ({listed}), which `check` lists"
    return [f"{found}. It is flown all the same"] if rules else []


def _observed(scenario: Scenario, history: Any, types: Any, settings: Mapping[str, Any]) -> "ObservedTurns":
    from flightrec.api.histories import HistorySource
    from flightrec.turns.observed import ObservedTurns

    known = ("timezone", *READING_SETTINGS)
    faults = [
        Fault("is no setting for reading a history", value=name, fix=suggest(str(name), known))
        for name in settings
        if name not in known
    ]
    reading = {name: value for name, value in settings.items() if name in READING_SETTINGS}
    timezone = settings.get("timezone", scenario.settings.timezone)
    source = HistorySource(history, timezone, reading, faults, known_zones=zones_of(scenario.airports))
    try:
        history = source.read(types)
    except InputError as error:
        if not any("--" in (fault.fix or "") for fault in error.faults):
            raise
        where = "For a history, give such a flag as a setting: in `history_settings`, or the file of --history-settings"
        raise InputError([*error.faults, Fault(where)]) from None
    return ObservedTurns(history)


def _range(by_run: np.ndarray) -> tuple[float, float]:
    low, high = np.quantile(by_run, _RANGE, method="inverted_cdf").tolist()
    return low, high
