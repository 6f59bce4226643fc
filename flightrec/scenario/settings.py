"""A scenario's settings and costs, with their defaults."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What each kind of change costs, in one currency."""

    delay: float = 10
    cancel: float = 5000
    swap: float = 100
    imbalance: float = 10_000
    position: float = 0
    maintenance: float = 1_000_000
    type_change: float = 500
    spill: float = 200
    passenger_delay: float = 0
    passenger_cancel: float = 0
    late: float = 0
    ferry: float = 3000
    ferry_minute: float = 0
    change: float = 0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The contents of `scenario.toml`. Times carry an offset."""

    start: datetime | None = None
    end: datetime | None = None
    timezone: str = "UTC"
    turn: str | int = "predicted"
    confidence: int = 50
    trust_schedule: bool = True
    max_delay: int = 240
    max_swaps: int | None = None
    on_time: int = 15
    ferry_routes: str = "off"
    costs: Costs = field(default_factory=Costs)
