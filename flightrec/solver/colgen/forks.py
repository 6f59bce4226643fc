"""Runs parts of one search side by side, with the same outcome on any number of threads."""

from collections.abc import Callable, Sequence
from contextlib import suppress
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
    return _run(state, budget, tasks, lambda _: False)


def meanwhile(state: SearchState, budget: Budget, main: Task[Answer | None], spare: Task[None]) -> Answer | None:
    """The same for two, but if `main` gives an answer, it is as if `spare` had never begun."""
    tasks: list[Task[Answer | None]] = [main, spare]
    return _run(state, budget, tasks, lambda answer: answer is not None)[0]


def _run(
    state: SearchState, budget: Budget, tasks: Sequence[Task[Answer]], is_final: Callable[[Answer], bool]
) -> list[Answer]:
    states = [state, *(_fork(state, budget) for _ in tasks[1:])]
    answers: dict[int, Answer] = {}
    with budget.shared(len(tasks)) as budgets:

        def run(place: int) -> None:
            with suppress(Stopped):  # the others still get their shares of the iterations
                if not budgets[place].is_called_off:
                    answers[place] = tasks[place](states[place], budgets[place])
                if place == 0 and is_final(answers[0]):
                    for other in budgets[1:]:
                        other.is_called_off = True

        try:
            budget.workers.each(run, range(len(tasks)))
        finally:
            for fork, own in zip(states[1:], budgets[1:], strict=True):
                if fork.incumbent.plan and not own.is_called_off and fork.incumbent.cost < state.incumbent.cost:
                    state.incumbent.offer(fork.incumbent.plan)
    wanted = [place for place, own in enumerate(budgets) if not own.is_called_off]
    if not answers.keys() >= set(wanted):
        raise Stopped
    return [answers[place] for place in wanted]


def _fork(state: SearchState, budget: Budget) -> SearchState:
    incumbent = state.incumbent.fork()
    return replace(state, incumbent=incumbent, lp=MasterLP(state.master, incumbent.big_m, budget.clock))
