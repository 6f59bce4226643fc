"""From the relaxation's weights to a plan: settles some of what is split, lets the weights react, and so on."""

import logging
import math
import time

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.shares import rounded
from flightrec.solver.crews.search.steps import Step, compatible, open_steps, refusing, taking

_log = logging.getLogger(__name__)


class Dive:
    """It takes larger steps as time runs short, and gives up once it cannot beat the best plan."""

    def __init__(self, start: CrewRelaxation, incumbent: CrewIncumbent) -> None:
        self._tuning = start.day.component.master.parameters.crew_dive
        self._clock = start.workers.clock
        self._incumbent = incumbent
        self._relaxation = start
        self._began = time.perf_counter()
        self._rounds = 0

    def run(self) -> None:
        incumbent = self._incumbent
        tuning = self._tuning
        tries = 0
        try:
            while tries < tuning.rounding_tries and self._relaxation.bound < incumbent.heuristic_cutoff:
                relaxation = self._relaxation
                steps, split = open_steps(relaxation, tuning)
                _log.debug("dive: %d split, %s", split, relaxation)
                if steps:
                    self._advance(steps, split)
                    continue
                plan = rounded(relaxation)
                incumbent.consider(plan)
                if plan.cost <= relaxation.value + incumbent.fine_tolerance(relaxation.value):
                    return
                tries += 1
                self._relaxation = self._solved(relaxation.choices, 0, closely=True)
        finally:
            if self._clock.remaining() <= 0:
                incumbent.consider(rounded(self._relaxation))

    def _rounds_left(self) -> float:
        spent = time.perf_counter() - self._began
        return self._tuning.timely_share * self._clock.remaining() * self._rounds / spent if self._rounds else math.inf

    def _advance(self, steps: list[Step], split: int) -> None:
        """Where a round turns out dear and there is time, it tries fewer steps, and in the end the other way."""
        tuning = self._tuning
        before = self._relaxation
        rounds_left = self._rounds_left()
        needed = 1 - (tuning.haste * split) ** (-tuning.haste / max(rounds_left, 1))
        chosen = list(compatible(before, steps, tuning, tuning.reach))[: math.ceil(tuning.share * len(steps))]
        if len(chosen) < needed * len(steps) / 2:
            chosen = list(compatible(before, steps, tuning, 1))[: math.ceil(max(needed, tuning.share) * len(steps))]
        after = self._solved(taking(before.choices, chosen), split)
        bearable = before.value + tuning.dear_round * before.unit + tuning.dear_step * before.unit * len(chosen)
        while after.value > bearable and self._rounds_left() > tuning.unhurried_rounds:
            if len(chosen) == 1:
                after = min(after, self._solved(refusing(before.choices, chosen[0]), split), key=lambda each: each.value)
                break
            chosen = chosen[: math.ceil(len(chosen) / tuning.retreat)]
            after = self._solved(taking(before.choices, chosen), split)
        self._relaxation = after

    def _solved(self, choices: Choices, split: int, *, closely: bool = False) -> CrewRelaxation:
        tuning = self._tuning
        relaxation = self._relaxation.under(choices, tuning.penalty * self._relaxation.unit)
        if closely:
            relaxation.cut_closely()
        most = tuning.most_iterations if self._rounds_left() > tuning.hurried_rounds or not split else tuning.hasty_iterations
        relaxation.converge(most, self._incumbent.heuristic_cutoff, tuning.residual + tuning.residual_a_split * split)
        self._rounds += 1
        return relaxation
