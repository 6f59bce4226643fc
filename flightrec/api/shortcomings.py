"""Warnings about a plan that is poor for want of time or memory."""

from collections.abc import Iterator

from flightrec.scenario.errors import counted, printable
from flightrec.scenario.scenario import Scenario
from flightrec.solver import Outcome

_CAUSES = {
    "time_limit": ("the run was out of time", "Raise the time limit"),
    "iteration_limit": ("the run was out of iterations", "Raise their limit"),
    "interrupted": ("the run was interrupted", "Let it run for longer"),
}
_MEMORY = ("the run was out of memory", "Shorten the recovery, or lower `max_delay`")


def shortcomings(scenario: Scenario, outcome: Outcome, is_stopgap: bool) -> Iterator[str]:
    if outcome.given_up:
        flights = scenario._day.open.values()
        count = sum(flight.type in outcome.given_up for flight in flights)
        which = counted(count, "open flight")
        if count < len(flights):
            which += f" of {printable(', '.join(sorted(outcome.given_up)))}"
        cause, fix = _MEMORY if outcome.ran_out_of_memory else _CAUSES[outcome.stopped_by]
        if is_stopgap:
            yield f"STOPGAP PLAN: {cause}, so the {which} fly late on their own tails, or not at all. {fix}"
        else:
            yield f"ALL CANCELLED: {cause} before it had any other plan for the {which}. Do not act on it. {fix}"
    if outcome.ran_out_of_memory:
        yield "OUT OF MEMORY: the search ended early, with the best plan that it had. Its lower bound still holds"
