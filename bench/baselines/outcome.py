"""What any method hands back."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pyarrow as pa


class Moment(NamedTuple):
    seconds: float
    cost: float
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    status: str
    seconds: float
    plan: pa.Table | None = None
    cost: float | None = None
    lower_bound: float | None = None  # on every valid plan, to the minute
    relaxation: float | None = None  # the value of the method's own LP
    size: int | None = None  # columns of a network model, or routes enumerated
    phases: dict[str, float] = field(default_factory=dict)
    trace: list[Moment] = field(default_factory=list)
