"""Settles hundreds of split flights at once: each leans ever harder towards its heaviest aircraft and crew."""

import numpy as np

from flightrec.solver.crews.master.favours import Favourites, Favours
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.shares import Lead, Shares
from flightrec.solver.parameters import CrewDive


def leaning_harder(
    relaxation: CrewRelaxation, shares: Shares, growth: float, random: np.random.Generator, tuning: CrewDive
) -> Favours:
    """Only what is split gains, so the cheapest ways out are taken first. Chance keeps rivals from growing alike."""
    last = relaxation.favours or Favours.none(relaxation.day)
    flights = len(shares.flown)
    first = tuning.first_bonus * relaxation.unit

    def grown(bonus: np.ndarray, doubt: np.ndarray, first: float) -> np.ndarray:
        larger = np.maximum(bonus, first) * growth ** random.uniform(0, 2, flights)
        return np.where(doubt > tuning.whole, np.minimum(larger, tuning.most_bonus * relaxation.unit), bonus)

    def leaning(favourites: Favourites, lead: Lead) -> Favourites:
        who = favourites.who.copy()
        bonus = favourites.bonus.copy()
        is_outweighed = (who[:flights] != lead.option) & (shares.flown > tuning.whole)
        bonus[:flights] = grown(bonus[:flights] * np.where(is_outweighed, tuning.kept_bonus, 1), lead.doubt, first)
        who[:flights][is_outweighed] = lead.option[is_outweighed]
        return Favourites(who, bonus)

    side = np.where(shares.flown > tuning.worth_flying, 1, -1)
    kept = np.abs(last.flying) * np.where(last.flying * side < 0, tuning.kept_bonus, 1)
    flying = side * grown(kept, shares.cancel_doubt, tuning.first_flying_bonus * relaxation.unit)
    flying = np.maximum(flying, -relaxation.day.instance.legs.cancel_cost[:flights])
    return Favours(leaning(last.aircraft, shares.aircraft), leaning(last.operator, shares.operator), flying)
