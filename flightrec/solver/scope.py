"""The plans that remain once the search has taken some decisions."""

from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import Routes, Rows

from flightrec.solver.columns import as_columns, join, take
from flightrec.solver.part import Part
from flightrec.solver.pricing import Pricing


@dataclass(frozen=True)
class Scope:
    pricing: Pricing
    keep: np.ndarray  # by copy
    rows: Rows
    fixed: Routes
    sunk: float = 0.0  # the cost of the fixed routes, and of what was decided to go short
    is_partial: bool = False  # its networks lack copies that it allows, so its bounds only guide a heuristic

    @classmethod
    def whole(cls, pricing: Pricing, none: Routes) -> "Scope":
        return cls(pricing, np.ones(len(pricing.segments.of_copy), bool), pricing.part.rows, take(none, slice(0)))

    def admits(self, routes: Routes) -> np.ndarray:
        kept = np.where(routes.legs < 0, True, self.keep[routes.legs]).all(axis=1) if len(self.keep) else True
        fits = as_columns(self.pricing.part, routes, self.pricing.segments).cost < np.inf
        return kept & fits & (self.rows.upper[routes.aircraft] > 0)

    def only(self, keep: np.ndarray) -> "Scope":
        return replace(self, pricing=self.pricing.over(keep), keep=self.keep & keep)

    def with_fit(self, fit: np.ndarray) -> "Scope":
        pricing = self.pricing
        return replace(self, pricing=pricing.for_aircraft(pricing.aircraft, pricing.segments._replace(fit=fit)))

    def fixing(self, routes: Routes) -> "Scope":
        """These aircraft fly these routes, and leave the pricing."""
        part, pricing = self.pricing.part, self.pricing
        columns = as_columns(part, routes)
        used = columns.activity(np.ones(len(columns.cost)), len(self.rows.lower))
        rows = Rows(self.rows.lower - used, self.rows.upper - used, self.rows.shortfall)
        free = pricing.for_aircraft(np.setdiff1d(pricing.aircraft, routes.aircraft), pricing.segments)
        scope = replace(
            self, pricing=free, rows=rows, fixed=join(self.fixed, routes), sunk=self.sunk + columns.cost.sum()
        )
        return scope.only(copies_with_room(part, rows))


def copies_with_room(part: Part, rows: Rows) -> np.ndarray:
    """Marks the copies that use no flight, slot, ferry or maintenance row that is full."""
    segments, full = part.segments, part.book.mask("flight", "slot", "ferry", "maintenance") & (rows.upper <= 0)
    full_before = np.append(0, np.cumsum(full[segments.rows.row]))
    return np.repeat(np.diff(full_before[segments.rows.first]) == 0, np.diff(segments.first_copy))
