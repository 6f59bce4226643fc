"""From the relaxation's weights to a plan. Times are decided last, so that a poor step costs a delay and no more."""

import logging
import math
import time

import numpy as np

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.plans import CrewedPlan
from flightrec.solver.crews.search.shares import Shares, rounded

_log = logging.getLogger(__name__)


def dive(start: CrewRelaxation, incumbent: CrewIncumbent, cutoff: float = math.inf) -> CrewedPlan | None:
    """Takes larger steps as time runs short. It gives up once its bound reaches `cutoff`."""
    tuning = start.day.component.master.parameters.crew_search
    clock = start.workers.clock
    relaxation = start.under(start.choices, penalty=tuning.dive_penalty * start.unit)
    best = None
    tries = 0
    pace = 0.0
    try:
        while tries < tuning.rounding_tries and relaxation.bound < cutoff:
            began = time.perf_counter()
            rounds_left = tuning.timely_share * clock.remaining() / pace if pace else math.inf
            choices, split = _next_choices(relaxation, rounds_left)
            _log.debug("dive: %d split, %s", split, relaxation)
            if split <= tuning.few_splits:
                best = _better(best, rounded(relaxation))
                incumbent.consider(best)
                if (
                    relaxation.residual < tuning.near_residual
                    and best.cost <= relaxation.value + incumbent.fine_tolerance(best.cost)
                ):
                    break
            if choices is None:
                tries += 1
                relaxation.cut_closely()
            else:
                relaxation = relaxation.under(choices)
            most = tuning.most_iterations_a_round if rounds_left > tuning.unhurried_rounds else tuning.hasty_iterations
            relaxation.converge(most, cutoff, tuning.dive_residual + tuning.residual_a_split * split)
            pace = (time.perf_counter() - began) * tuning.hasty_iterations / max(1, relaxation.iterations)
    finally:
        if clock.remaining() <= 0:
            best = _better(best, rounded(relaxation))
            incumbent.consider(best)
    return best


def _better(best: CrewedPlan | None, other: CrewedPlan) -> CrewedPlan:
    return other if best is None or other.cost < best.cost else best


def _next_choices(relaxation: CrewRelaxation, rounds_left: float) -> tuple[Choices | None, int]:
    """Settles the least doubtful of what is split. Also gives how many flights are split in any way."""
    tuning = relaxation.day.component.master.parameters.crew_search
    shares = Shares(relaxation)
    choices = relaxation.choices
    doubts = np.stack([shares.cancel_doubt, shares.operator.doubt, shares.aircraft.doubt, shares.minute.doubt])
    is_split = doubts > tuning.whole
    split = int(np.count_nonzero(is_split.any(axis=0)))
    if not split:
        return None, 0
    share = max(tuning.dive_share, 1 - (tuning.haste * split) ** (-tuning.haste / max(rounds_left, 1)))

    def least_doubtful(kinds: slice) -> list[np.ndarray]:
        kind, flight = np.nonzero(is_split[kinds])
        chosen = np.argsort(doubts[kinds][kind, flight], kind="stable")[: math.ceil(share * len(kind))]
        return [flight[chosen[kind[chosen] == each]] for each in range(len(doubts[kinds]))]

    if is_split[0].any():
        (flights,) = least_doubtful(slice(0, 1))
        flies = (shares.flown[flights] > tuning.worth_flying) & ~choices.must_fly[flights]
        return choices.setting(flights[flies], must_fly=True).cancelling(flights[~flies]), split
    if is_split[1:3].any():
        crewed, tailed = least_doubtful(slice(1, 3))
        choices = choices.setting(crewed, operator=shares.operator.option[crewed])
        return choices.setting(tailed, aircraft=shares.aircraft.option[tailed]), split
    (flights,) = least_doubtful(slice(3, 4))
    minute = shares.minute.option[flights]
    is_late = shares.mean_minute[flights] < minute
    choices = choices.setting(flights[is_late], earliest=minute[is_late])
    return choices.setting(flights[~is_late], latest=minute[~is_late]), split
