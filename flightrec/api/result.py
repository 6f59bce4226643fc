"""What a solve returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pyarrow as pa

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked plan, its cost, and a bound that no valid plan can beat."""

    scenario: "Scenario" = field(repr=False)
    plan: pa.Table = field(repr=False)
    cost: float
    costs: dict[str, float] = field(repr=False)
    lower_bound: float
    gap: float
    status: str
    turns: pa.Table = field(repr=False)
    baseline_cost: float | None = field(repr=False)
    shadow_prices: pa.Table = field(repr=False)
    seconds: dict[str, float] = field(repr=False)
    iterations: int = field(repr=False)
    turn_fallbacks: dict[str, int] = field(repr=False)
    _baseline_plan: pa.Table | None = field(default=None, repr=False)
