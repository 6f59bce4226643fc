"""Names the locks and side constraints that cannot all hold."""

from dataclasses import replace

import pyarrow as pa

from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver.problem import read_problem
from flightrec.solver.solve import Solve, prepare
from flightrec.solver.workers import Workers
from flightrec.turns.lookup import Turns

_Demand = tuple[str, str]  # the table, and the flight or constraint that it names
_KEY = {"locks": "flight", "constraints": "constraint"}


def empty_constraints_hold(day: Day) -> bool:
    """A constraint on no open flight belongs to no part, so it is judged here."""
    return all(side.terms or side.at_least <= 0 <= side.at_most for side in day.constraints)


def conflict_error(scenario: Scenario, turns: Turns, workers: Workers) -> InputError:
    """Leaves out ever smaller runs of demands while the rest still conflict. Time permitting, none is then spare."""
    day = scenario._day
    demands = [("locks", flight) for flight in day.locks] + [("constraints", side.name) for side in day.constraints]
    size = len(demands)
    while size > 1:
        size, place = (size + 1) // 2, 0
        while place < len(demands):
            rest = demands[:place] + demands[place + size :]
            if rest and _is_impossible(scenario.flights, _with_only(day, rest), turns, workers):
                demands = rest
            else:
                place += size
    return InputError(_fault(scenario, demand, demands) for demand in demands)


def _with_only(day: Day, demands: list[_Demand]) -> Day:
    kept = set(demands)
    return replace(
        day,
        locks={flight: lock for flight, lock in day.locks.items() if ("locks", flight) in kept},
        constraints=[side for side in day.constraints if ("constraints", side.name) in kept],
    )


def _is_impossible(flights: pa.Table, day: Day, turns: Turns, workers: Workers) -> bool:
    if not empty_constraints_hold(day):
        return True
    if workers.remaining() <= 0:
        return False
    problem = read_problem(flights, day, turns)
    solve = Solve(problem, prepare(problem, workers, []), gap=1.0)
    solve.run(workers)
    return solve.is_impossible


def _fault(scenario: Scenario, demand: _Demand, conflict: list[_Demand]) -> Fault:
    table, name = demand
    others = [f"the lock on {n}" if t == "locks" else f"the constraint {n}" for t, n in conflict if (t, n) != demand]
    what = "is locked in a way that no plan can keep" if table == "locks" else "is a constraint that no plan can meet"
    together = f" together with {', '.join(others[:5])}{' and others' if len(others) > 5 else ''}" if others else ""
    return Fault(
        what + together,
        file=table,
        row=getattr(scenario, table)[_KEY[table]].to_pylist().index(name) + 2,
        column=_KEY[table],
        value=name,
        fix="Drop or loosen one of them" if others else "Drop or loosen it, or allow more delay, swaps or ferries",
    )
