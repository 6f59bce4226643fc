"""Settles hundreds of split flights at once: each leans ever harder to one aircraft, one crew, and flying or not."""

import numpy as np

from flightrec.solver.crews.master.favours import Favourites, Favours
from flightrec.solver.crews.search.shares import Lead, Shares
from flightrec.solver.parameters import CrewDive


class Leaning:
    """Only what is split gains, so the cheapest ways out are taken first. Chance keeps rivals from growing alike."""

    def __init__(self, tuning: CrewDive, unit: float, cancel_cost: np.ndarray, random: np.random.Generator) -> None:
        self._tuning = tuning
        self._unit = unit
        self._cancel_cost = cancel_cost
        self._random = random
        self._aircraft_turns = np.zeros(len(cancel_cost))
        self._operator_turns = np.zeros(len(cancel_cost))

    def harder(self, last: Favours, shares: Shares, growth: float) -> Favours:
        tuning = self._tuning
        side = np.where(shares.flown > 1 / 2, 1, -1)
        kept = np.abs(last.flying) * np.where(last.flying * side < 0, tuning.kept_bonus, 1)
        flying = side * self._grown(kept, shares.cancel_doubt, tuning.first_flying_bonus, growth)
        return Favours(
            self._favouring(last.aircraft, shares.aircraft, self._aircraft_turns, growth),
            self._favouring(last.operator, shares.operator, self._operator_turns, growth),
            np.maximum(flying, -self._cancel_cost),
        )

    def _grown(self, bonus: np.ndarray, doubt: np.ndarray, first: float, growth: float) -> np.ndarray:
        larger = np.maximum(bonus, first * self._unit) * growth ** self._random.uniform(0, 2, len(bonus))
        return np.where(doubt > self._tuning.whole, np.minimum(larger, self._tuning.most_bonus * self._unit), bonus)

    def _favouring(self, last: Favourites, lead: Lead, turns: np.ndarray, growth: float) -> Favourites:
        """The heaviest may be the dearer way, so where a bonus fails the runner-up has a turn. It adds to `turns`."""
        tuning = self._tuning
        is_split = lead.doubt > tuning.whole
        has_turn = is_split & (turns > 0) & (last.who == lead.runner_up)
        is_outweighed = (last.who != lead.option) & (lead.weight > tuning.whole) & ~has_turn
        who = np.where(is_outweighed, lead.option, last.who)
        kept = last.bonus * np.where(is_outweighed, tuning.kept_bonus, 1)
        bonus = self._grown(kept, lead.doubt, tuning.first_bonus, growth)
        has_failed = is_split & (bonus > tuning.first_turn * self._unit * tuning.turn_growth**turns)
        turns += has_failed
        who = np.where(has_failed, np.where(who == lead.option, lead.runner_up, lead.option), who)
        return Favourites(who, np.where(has_failed, tuning.turned_bonus * bonus, bonus))
