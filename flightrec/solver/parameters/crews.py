"""The tuning of a day with crews."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CrewPricing:
    widest_piece: int = 30
    most_work: int = 300_000
    most_labels: int = 30_000
    pieces_a_job: int = 300_000


@dataclass(frozen=True, kw_only=True)
class CrewMaster:
    steps: int = 100
    in_use: float = 1e-4
    most_idle_iterations: int = 8
    lateness_share: float = 0.9
    first_lateness: float = 0.5
    primal_weight: float = 5
    weight_growth: float = 0.1
    lateness_weight: float = 1
    period_weight: float = 1
    seat_weight: float = 1
    stay_weight: float = 1
    gap_a_residual: float = 10
    balancing_power: float = 0.2
    speed_step: float = 1.15
    least_speed: float = 0.05
    most_speed: float = 20
    wide_gap: float = 0.01
    tolerance: float = 1e-4
    cut_every: int = 2
    worth_a_cut: float = 0.05
    slight_step: float = 1
    trial_weight: float = 0.3
    worth_a_row: float = 0.01
    drop_every: int = 5
