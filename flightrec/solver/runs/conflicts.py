"""Names the locks and side constraints that cannot all hold."""

from dataclasses import replace

from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver.formulation.rules.side_constraints import empty_constraints_hold
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.parameters import Parameters
from flightrec.solver.runs.day_search import DaySearch, prepare
from flightrec.solver.support.workers import Workers
from flightrec.turns.lookup import Turns

_Demand = tuple[str, str]  # the table, and the flight or constraint that it names
_KEY = {"locks": "flight", "constraints": "constraint"}


def conflict_error(scenario: Scenario, turns: Turns, parameters: Parameters, workers: Workers) -> InputError:
    """Leaves out ever smaller runs of demands while the rest still conflict. Time permitting, none is then spare."""

    def is_infeasible(day: Day) -> bool:
        if not empty_constraints_hold(day):
            return True
        if workers.clock.remaining() <= 0:
            return False
        search = DaySearch(prepare(read_instance(scenario.flights, day, turns), parameters, workers), workers, gap=1.0)
        search.run()
        return search.is_infeasible

    day = scenario._day
    demands = [("locks", flight) for flight in day.locks] + [("constraints", side.name) for side in day.constraints]
    size = len(demands)
    while size > 1:
        size = (size + 1) // 2
        place = 0
        while place < len(demands):
            rest = demands[:place] + demands[place + size :]
            if rest and is_infeasible(_with_only(day, rest)):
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
