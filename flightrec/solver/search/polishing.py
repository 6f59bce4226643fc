"""When and for how long a search looks for better plans near its best one, on two threads."""

import math
from collections.abc import Callable
from functools import partial

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.forks import Task, side_by_side
from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.parameters import Parameters
from flightrec.solver.search.dive import dive
from flightrec.solver.search.neighbourhoods import NeighbourhoodSearch

_STRANDS = 2  # whatever the threads, so that the plan does not depend on them


class Polisher:
    def __init__(self, parameters: Parameters) -> None:
        self._tuning = parameters.tree
        self._strands = [NeighbourhoodSearch(parameters.neighbourhoods, seed) for seed in range(_STRANDS)]
        self._scout = NeighbourhoodSearch(parameters.neighbourhoods, _STRANDS)  # its last spell may be called off
        self._dives_help = True
        self._due = self._tuning.cheap_work  # in work
        self._wait = self._tuning.polish_sooner  # in spells

    def look_ahead(self, root: Relaxation, work: float, *, may_dive: bool) -> Task[None]:
        """A dive and then neighbourhoods, from the root as it is now, which is not yet solved."""
        own = root.snapshot()

        def search(state: SearchState, budget: Budget) -> None:
            own.move_to(state, budget)
            stop = budget.work + work
            if may_dive and (self._dives_help or not own.restricted_master.is_climbing):
                cost = state.incumbent.cost
                dive(own, own.parameters.dive.share, work)
                self._dives_help = state.incumbent.cost < cost
            self._scout.search(own, max(stop - budget.work, work * self._tuning.root_polish_share))

        return search

    def after_root(self, root: Relaxation, on_spell: Callable[[], None]) -> None:
        """Short spells, for as long as they narrow the gap quickly."""
        budget = root.budget
        work = budget.work * self._tuning.first_polish_share
        last_gap = math.inf
        while not root.is_cut_off and (gap := root.state.incumbent.cost - root.bound) < last_gap:
            self._spell(root, work)
            on_spell()
            last_gap = (1 - self._tuning.worth_polishing) * gap
        self.wait(root)

    def wait(self, root: Relaxation) -> None:
        """Leaves the next while to branching."""
        self._due = max(self._due, root.budget.work * (1 + self._tuning.polish_share))

    def if_due(self, root: Relaxation) -> None:
        """Between rounds of nodes. Once the gap is narrow, the wait grows with each spell that finds nothing."""
        tuning = self._tuning
        budget = root.budget
        if budget.work >= self._due:
            cost = root.state.incumbent.cost
            work = min(budget.work * tuning.polish_share, tuning.longest_spell)
            self._spell(root, work)
            is_in_vain = root.state.incumbent.cost == cost and root.is_nearly_proven
            self._wait = tuning.polish_later * self._wait if is_in_vain else tuning.polish_sooner
            self._due = budget.work + work * self._wait

    def _spell(self, root: Relaxation, work: float) -> None:
        def search(strand: NeighbourhoodSearch, own: Relaxation, state: SearchState, budget: Budget) -> None:
            own.move_to(state, budget)
            strand.search(own, work / _STRANDS)

        side_by_side(root.state, root.budget, [partial(search, strand, root.snapshot()) for strand in self._strands])
