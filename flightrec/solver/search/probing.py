"""Strong branching: tries a few splits roughly before it takes one, and remembers what each subject gained."""

import math
from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.forks import side_by_side
from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.colgen.restricted_master import WarmStart
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.subproblem import Split
from flightrec.solver.search.branching import Branch, apply_branches

# By a split's subject and the place of one of its branches: what the LP's value last gained, for each unit at stake.
Gains = dict[tuple[Hashable, int], float]


class Choice(NamedTuple):
    split: Split
    starts: list[WarmStart]  # by branch
    gains: Gains  # what was learnt on the way


def choose_split(relaxation: Relaxation, splits: Sequence[Split], known: Gains, probes: int) -> Choice:
    """Probes that many of the splits whose gains are not known, and takes the best of all whose gains then are."""
    start = relaxation.restricted_master.warm_start._replace(duals=relaxation.duals)
    if len(splits) == 1:
        return Choice(splits[0], [start] * len(splits[0].decisions), {})
    unknown = [split for split in splits if not _is_known(split, known)]
    sides = [(split, side) for split in _of_each_sort(unknown, probes) for side in range(len(split.decisions))]
    quick = relaxation.heuristic(steady=True)

    def probe(branch: Branch, state: SearchState, budget: Budget) -> Relaxation:
        child = Relaxation(state, budget, apply_branches(quick.with_own_memory(), (branch,)), start)
        child.is_loose = True
        child.approach(state.master.parameters.tree.probe_iterations)
        return child

    tasks = [partial(probe, split.decisions[side]) for split, side in sides]
    children = side_by_side(relaxation.state, relaxation.budget, tasks) if tasks else []
    learnt: Gains = {}
    starts = {}
    for (split, side), child in zip(sides, children, strict=True):
        learnt[split.subject, side] = (max(child.value, child.bound) - relaxation.value) / split.stake
        starts[split.subject, side] = child.restricted_master.warm_start

    gains = known | learnt
    incumbent = relaxation.state.incumbent
    least = relaxation.parameters.tree.least_gain * incumbent.fine_tolerance(relaxation.value)
    enough = max(least, incumbent.cutoff - relaxation.value)

    def score(split: Split) -> float:
        expected = [split.stake * gains[split.subject, side] for side in range(len(split.decisions))]
        # The weakest side counts twice: it is the one that must be split again.
        return math.prod(min(max(gain, least), enough) for gain in (min(expected), *expected))

    best = max((split for split in splits if _is_known(split, gains)), key=score, default=splits[0])
    return Choice(best, [starts.get((best.subject, side), start) for side in range(len(best.decisions))], learnt)


def _is_known(split: Split, gains: Gains) -> bool:
    return all((split.subject, side) in gains for side in range(len(split.decisions)))


def _of_each_sort(splits: list[Split], count: int) -> list[Split]:
    """The first of each sort of branch in turn, since the stakes of two sorts do not compare."""
    seen: dict[type, int] = {}
    turns = []
    for split in splits:
        sort = type(split.decisions[0])
        seen[sort] = seen.get(sort, 0) + 1
        turns.append(seen[sort])
    return [splits[place] for place in sorted(range(len(splits)), key=turns.__getitem__)[:count] if splits[place].stake]
