"""What `explain` returns."""

from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa

Question = Literal["flown", "on_time", "planned_tail"]


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """The cheapest plan found in which a flight is treated otherwise.

    Attributes:
        question: What is asked of the flight: that it is "flown", leaves "on_time", or stays on its "planned_tail".
        status: That of the solve, or "impossible", or "undecided" if the solve stopped before it knew. With those two,
            the costs and tables are None.
        reason: Why it is impossible or undecided. Otherwise None.
        extra_cost: What `plan` costs on top of the explained plan.
        least_extra_cost: A bound: no plan that does what is asked adds less.
        plan: The plan that was found.
        changes: The flights and ferries in which `plan` differs from the explained plan.
        passenger_plan: The one that goes with `plan`. None unless the scenario rebooks passengers.
        passengers: What then becomes of the flight's passengers and of all others, in words. None likewise.
        crew_plan: The one that goes with `plan`. None unless the scenario has crews.
        crew_changes: The legs that a crew gains or loses against the explained plan: `crew`, `flight`, `given_role`
            and `role`, of which one is blank unless the crew stays aboard. None likewise.
        crews: In words, what stops the flight's crew from doing it as things are, and how the plan is crewed. Where
            there is no plan, only the first. None if there is nothing to say.
    """

    question: Question
    status: str
    reason: str | None = None
    extra_cost: float | None = None
    least_extra_cost: float | None = field(default=None, repr=False)
    plan: pa.Table | None = field(default=None, repr=False)
    changes: pa.Table | None = field(default=None, repr=False)
    passenger_plan: pa.Table | None = field(default=None, repr=False)
    passengers: str | None = field(default=None, repr=False)
    crew_plan: pa.Table | None = field(default=None, repr=False)
    crew_changes: pa.Table | None = field(default=None, repr=False)
    crews: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What a plan does with a flight, and why.

    Attributes:
        flight: The flight's or ferry's name, as the scenario or the plan spells it.
        decision: What the plan does with it, in a sentence.
        cause: Why, in words.
        cost: The cost of the whole explained plan.
        alternatives: One for each way in which the plan changes the flight. The list ends at an interrupted one.
        passengers: What becomes of the flight's passengers, in words. None unless the scenario rebooks passengers.
        crews: Who is on it, and how near its limit the operating crew lands, in words. None if no crew is.
    """

    flight: str
    decision: str
    cause: str
    cost: float
    alternatives: tuple[Alternative, ...]
    passengers: str | None = field(default=None, repr=False)
    crews: str | None = field(default=None, repr=False)
