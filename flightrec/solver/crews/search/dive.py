"""From the relaxation's weights to a plan. What is split earns a growing bonus for its heaviest way, until none is."""

import logging

import numpy as np

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.leaning import leaning_harder
from flightrec.solver.crews.search.pinning import as_shared
from flightrec.solver.crews.search.shares import Shares, rounded
from flightrec.solver.crews.search.windows import near_weights

_log = logging.getLogger(__name__)


class Dive:
    """It leans faster as time runs short, and gives up once it cannot beat the best plan."""

    def __init__(self, start: CrewRelaxation, incumbent: CrewIncumbent, random: np.random.Generator) -> None:
        self._tuning = start.day.component.master.parameters.crew_dive
        self._clock = start.workers.clock
        self._incumbent = incumbent
        self._random = random
        self._start = start
        self._choices = start.choices
        self._seconds = self._clock.remaining()
        self._relaxation = start.diving()
        self._waited = np.zeros(start.day.instance.legs.flights, int)  # rounds for which only its minute was split

    def run(self) -> None:
        if self._start.bound >= self._incumbent.heuristic_cutoff:
            return
        try:
            self._lean()
        finally:
            self._incumbent.consider(rounded(self._relaxation))

    def _lean(self) -> None:
        tuning = self._tuning
        incumbent = self._incumbent
        hopeless = 0
        tries = 0
        is_hardened = False
        for count in range(tuning.most_rounds):
            relaxation = self._relaxation
            shares = Shares(relaxation)
            is_split = shares.doubts > tuning.whole
            if count % 10 == 0:
                _log.debug("dive %d: %s split, %s", count, is_split.sum(axis=1), relaxation)
            value = relaxation.value + relaxation.bonus
            if not is_split.any() and relaxation.residual < tuning.residual:
                plan = rounded(relaxation)
                incumbent.consider(plan)
                tries += 1
                if plan.cost <= value + tuning.rounding_loss * relaxation.unit or tries > tuning.rounding_tries:
                    return
                relaxation.cut_closely()
            hopeless = hopeless + 1 if relaxation.lagrangian + relaxation.bonus > incumbent.heuristic_cutoff else 0
            if hopeless > tuning.hopeless_rounds:
                return
            used = max(1 - self._clock.remaining() / self._seconds if self._seconds < np.inf else 0, count / tuning.most_rounds)
            choices = self._choices
            if used > tuning.hardening_share and not is_hardened:
                is_hardened = True
                self._choices = as_shared(choices, shares)
            self._waited = np.where(is_split[-1] & (not is_split[:-1].any()), self._waited + 1, 0)
            if (self._waited > tuning.patience).any():
                self._choices = self._timed(shares)
            if count % tuning.window_every == 0 or self._choices is not choices:
                relaxation = self._relaxation = relaxation.moved(near_weights(relaxation, self._choices), self._start)
            growth = tuning.growth + tuning.haste * used**2
            if count >= tuning.calm_rounds or relaxation.residual < tuning.residual:
                relaxation.favours = leaning_harder(relaxation, shares, growth, self._random, tuning)
            relaxation.iterate()

    def _timed(self, shares: Shares) -> Choices:
        """Bonuses do not reach a flight's minute, which is split only by a slot or by a step in a duty's limit."""
        waiting = np.flatnonzero(self._waited)
        surest = waiting[np.argsort(shares.minute.doubt[waiting], kind="stable")[: 1 + len(waiting) // self._tuning.timed_in]]
        self._waited[:] = 0
        minute = shares.minute.option[surest]
        is_late = shares.mean_minute[surest] < minute
        later = self._choices.setting(surest[is_late], earliest=minute[is_late])
        return later.setting(surest[~is_late], latest=minute[~is_late])
