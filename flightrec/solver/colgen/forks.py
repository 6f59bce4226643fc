"""Runs parts of one search side by side, with the same outcome on any number of threads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.highs import MasterLP
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.support.clock import Stopped

Answer = TypeVar("Answer")
Task = Callable[[SearchState, Budget], Answer]


def side_by_side(state: SearchState, budget: Budget, tasks: Sequence[Task[Answer]]) -> list[Answer]:
    """The first task has the state and the budget themselves, and the others have copies, so none sees another's finds.

    A task must not write to what the others read: `Restrictions.with_own_memory` sees to that.
    """
    states = [state, *(_fork(state, budget) for _ in tasks[1:])]
    answers: dict[int, Answer] = {}
    with budget.shared(len(tasks)) as budgets:

        def run(place: int) -> None:
            try:
                answers[place] = tasks[place](states[place], budgets[place])
            except Stopped:
                return  # the others still get their share of the iterations

        try:
            budget.workers.each(run, range(len(tasks)))
        finally:
            for fork in states[1:]:
                if fork.incumbent.plan and fork.incumbent.cost < state.incumbent.cost:
                    state.incumbent.offer(fork.incumbent.plan)
    if len(answers) < len(tasks):
        raise Stopped
    return [answers[place] for place in range(len(tasks))]


def _fork(state: SearchState, budget: Budget) -> SearchState:
    incumbent = state.incumbent.fork()
    return replace(state, incumbent=incumbent, lp=MasterLP(state.master, incumbent.big_m, budget.clock))
