"""A node's subproblems, used as one."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from flightrec.solver.master.columns import NO_PATHS, Columns, Paths, Solution, join
from flightrec.solver.master.subproblem import Cheapest, Effort, Priced, Subproblem
from flightrec.solver.support import sparse


class Subproblems:
    """Their spans ascend, so `convexity` does too."""

    def __init__(self, members: Iterable[Subproblem]) -> None:
        self.members = tuple(members)
        self.convexity = np.concatenate([member.convexity for member in self.members])
        self.multiplicity = np.concatenate([member.multiplicity for member in self.members])

    def __iter__(self) -> Iterator[Subproblem]:
        return iter(self.members)

    def map(self, change: Callable[[Subproblem], Subproblem]) -> "Subproblems":
        return Subproblems(map(change, self.members))

    def by_member(self, paths: Paths) -> Iterator[tuple[Subproblem, np.ndarray | slice]]:
        """Each subproblem, with the places of its own among the paths."""
        if len(self.members) == 1:
            yield self.members[0], slice(None)
            return
        for member in self.members:
            yield member, np.flatnonzero(member.owns(paths))

    @cached_property
    def effort(self) -> Effort:
        efforts = [member.effort for member in self.members]
        return Effort(
            pricing=sum(effort.pricing for effort in efforts),
            restricting=sum(effort.restricting for effort in efforts),
            iteration=sum(effort.iteration for effort in efforts),
        )

    def price(self, duals: np.ndarray) -> Cheapest:
        found = [member.price(duals) for member in self.members]
        return Cheapest(join(*(each.paths for each in found)), np.concatenate([each.least for each in found]))

    def price_below(self, duals: np.ndarray, ceilings: np.ndarray) -> Priced:
        """`ceilings` are by row."""
        paths, least, work = zip(*(each.price_below(duals, ceilings[each.convexity]) for each in self), strict=True)
        return Priced(join(*paths), np.concatenate(least), sum(work))

    def columns(self, paths: Paths) -> Columns:
        if len(self.members) == 1:
            return self.members[0].columns(paths)
        shares = list(self.by_member(paths))
        found = [member.columns(paths.take(places)) for member, places in shares]
        order = np.argsort(np.concatenate([places for _, places in shares]))
        cost = np.concatenate([each.cost for each in found])[order]
        return Columns(paths, cost, sparse.select(sparse.stack([each.matrix for each in found]), order))

    def idle_paths(self) -> Paths:
        return join(*(member.idle_paths() for member in self.members))

    def admits(self, paths: Paths) -> np.ndarray:
        return self._marked(paths, lambda member, places: member.admits(paths.take(places)))

    def is_integral(self, paths: Paths) -> np.ndarray:
        return self._marked(paths, lambda member, _: member.is_integral)

    def remember(self, paths: Paths) -> None:
        for member, places in self.by_member(paths):
            member.remember(paths.take(places))

    def polished(self, paths: Paths) -> Paths:
        return join(*(member.polished(paths.take(places)) for member, places in self.by_member(paths)))

    def diversified(self, duals: np.ndarray, current: Solution, lagrangian_gap: float) -> Paths:
        shares = self.by_member(current.paths)
        found = (member.diversified(duals, current.take(places), lagrangian_gap) for member, places in shares)
        return join(NO_PATHS, *(paths for paths in found if paths is not None))

    def _marked(self, paths: Paths, mark: Callable[[Subproblem, np.ndarray | slice], np.ndarray | bool]) -> np.ndarray:
        marks = np.empty(paths.size, bool)
        for member, places in self.by_member(paths):
            marks[places] = mark(member, places)
        return marks
