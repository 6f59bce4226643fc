"""From the relaxation's weights to a plan. What is split earns a growing bonus for one of its ways, until none is."""

import logging
import math

import numpy as np

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.favours import Favours
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.leaning import Leaning
from flightrec.solver.crews.search.pinning import as_shared
from flightrec.solver.crews.search.shares import Shares, rounded
from flightrec.solver.crews.search.windows import near_weights
from flightrec.solver.parameters import CrewDive

_log = logging.getLogger(__name__)


class Dive:
    """It leans faster as its time or its rounds run short, and gives up once it cannot beat the best plan."""

    def __init__(
        self, start: CrewRelaxation, incumbent: CrewIncumbent, random: np.random.Generator, tuning: CrewDive
    ) -> None:
        legs = start.day.instance.legs
        self._tuning = tuning
        self._clock = start.workers.clock
        self._seconds = self._clock.remaining()
        self._incumbent = incumbent
        self._start = start
        self._choices = start.choices
        self._relaxation = start.diving()
        self._leaning = Leaning(self._tuning, start.unit, legs.cancel_cost[: legs.flights], random)
        self._rounds = 0
        self._waited = 0  # rounds in a row in which only minutes were split
        self._hopeless = 0  # rounds in a row that were dearer than the best plan
        self._tries = 0  # at rounding
        self._is_hardened = False

    def run(self) -> None:
        if self._start.bound >= self._incumbent.heuristic_cutoff:
            return
        try:
            while self._rounds < self._tuning.most_rounds:
                shares = Shares(self._relaxation)
                if self._is_over(shares):
                    break
                self._advance(shares)
        finally:
            self._incumbent.merge(rounded(self._relaxation))

    def _is_over(self, shares: Shares) -> bool:
        tuning = self._tuning
        relaxation = self._relaxation
        is_hopeless = relaxation.lagrangian + relaxation.bonus > self._incumbent.heuristic_cutoff
        self._hopeless = self._hopeless + 1 if is_hopeless else 0
        if relaxation.residual > tuning.residual or shares.doubts.max(initial=0) > tuning.whole:
            return self._hopeless > tuning.hopeless_rounds
        plan = rounded(relaxation)
        self._incumbent.merge(plan)
        self._tries += 1
        relaxation.cut_closely()
        loss = plan.cost - relaxation.value - relaxation.bonus
        return loss <= tuning.rounding_loss * relaxation.unit or self._tries > tuning.rounding_tries

    def _advance(self, shares: Shares) -> None:
        tuning = self._tuning
        used = self._share_used()
        choices = self._decided(shares, used)
        if choices is not self._choices or self._rounds % tuning.window_every == 0:
            _log.debug("dive: %s split, %s", (shares.doubts > tuning.whole).sum(axis=1), self._relaxation)
            self._choices = choices
            self._relaxation = self._relaxation.moved(near_weights(self._relaxation, choices, tuning), self._start)
        relaxation = self._relaxation
        is_calm = relaxation.residual < tuning.residual
        if is_calm or self._rounds >= tuning.calm_rounds or used > tuning.unhurried_share:
            growth = tuning.calm_growth if is_calm else tuning.growth
            growth += tuning.haste * max(0, used - tuning.unhurried_share)
            relaxation.favours = self._leaning.harder(
                relaxation.favours or Favours.none(relaxation.day), shares, growth
            )
        relaxation.iterate()
        self._rounds += 1

    def _share_used(self) -> float:
        of_time = 1 - self._clock.remaining() / self._seconds if 0 < self._seconds < math.inf else 0
        return max(of_time, self._rounds / self._tuning.most_rounds)

    def _decided(self, shares: Shares, used: float) -> Choices:
        """What bonuses cannot settle: everything when it is late, and minutes that a slot or a limit splits."""
        tuning = self._tuning
        if used > tuning.hardening_share and not self._is_hardened:
            self._is_hardened = True
            return as_shared(self._choices, shares)
        split = np.flatnonzero(shares.minute.doubt > tuning.whole)
        self._waited = self._waited + 1 if len(split) and shares.doubts[:-1].max() <= tuning.whole else 0
        if self._waited <= tuning.patience:
            return self._choices
        self._waited = 0
        surest = split[
            np.argsort(shares.minute.doubt[split], kind="stable")[: math.ceil(tuning.timed_share * len(split))]
        ]
        minute = shares.minute.option[surest]
        is_late = shares.mean_minute[surest] < minute
        later = self._choices.setting(surest[is_late], earliest=minute[is_late])
        return later.setting(surest[~is_late], latest=minute[~is_late])
