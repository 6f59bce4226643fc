"""Solves one day again and again, with one side constraint's upper limit changed and all else reused."""

from dataclasses import replace

from flightrec.solver.problem import Problem
from flightrec.solver.solve import Prepared, Solve, prepare
from flightrec.solver.workers import Workers


class CappedSolves:
    def __init__(self, problem: Problem, constraint: str, cap: int, workers: Workers) -> None:
        self._problem, self._constraint, self._cap, self._workers = problem, constraint, cap, workers
        self._parts = prepare(problem, workers, [])

    def solve(self, cap: int, gap: float) -> Solve:
        """Starts from the routes and duals that the last solve's root ended with."""
        solve = Solve(self._problem, [part and self._with_cap(part, cap) for part in self._parts], gap)
        solve.run(self._workers)
        for place, (part, search) in enumerate(zip(self._parts, solve.searches, strict=False)):
            if part and search.root and search.incumbent.routes:
                plans = [*part.known_plans, search.incumbent.routes]
                self._parts[place] = replace(part, start=search.root.pool.iterate, known_plans=plans)
        return solve

    def _with_cap(self, prepared: Prepared, cap: int) -> Prepared:
        part = prepared.pricing.part
        upper = part.rows.upper.copy()
        for row in part.book.spans["constraint"]:
            if part.book.subjects[row] == self._constraint:
                upper[row] += cap - self._cap
        recapped = replace(part, rows=part.rows._replace(upper=upper))
        return replace(prepared, pricing=replace(prepared.pricing, part=recapped))
