"""The caller's side constraints as rows of the master."""

from collections.abc import Callable

import numpy as np

from flightrec.scenario.day import SideConstraint
from flightrec.solver.legs import NONE
from flightrec.solver.problem import Problem
from flightrec.solver.rows import RowBook
from flightrec.solver.segments import Windows


def add_side_rows(
    problem: Problem,
    constraints: list[SideConstraint],
    tasks_of: Callable[[int], np.ndarray],
    book: RowBook,
    windows: Windows,
    swap_windows: Windows,
) -> None:
    legs, on_time = problem.legs, problem.day.settings.on_time
    # Routes hold only what flies, so "cancelled" is written as 1 less "flown", and "late" as 1 less "on time".
    constant = np.array(
        [sum(t.coefficient for t in side.terms if t.measure in ("cancelled", "late")) for side in constraints]
    )
    lower, upper = [side.at_least for side in constraints], [side.at_most for side in constraints]
    rows = book.add("constraint", [side.name for side in constraints], lower - constant, upper - constant)
    for row, side in zip(rows, constraints, strict=True):
        for flight, measure, coefficient in side.terms:
            leg = legs.index[flight]
            tasks, scheduled = tasks_of(leg), legs.scheduled[leg]
            if measure == "cancelled":
                windows.add(tasks, row, -coefficient)
            elif measure == "late":
                windows.add(tasks, row, -coefficient, stop=scheduled + on_time + 1)
            elif measure == "delay":
                minutes = np.arange(legs.earliest[leg], legs.latest[leg] + 1)
                for task in tasks:
                    windows.add(task, row, coefficient * (minutes - scheduled), minutes, minutes + 1)
            elif legs.owner[leg] != NONE:
                swap_windows.add(tasks, row, coefficient)
