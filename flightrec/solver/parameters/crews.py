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
    overhead: float = 500_000
    restart_speed: float = 0.5


@dataclass(frozen=True, kw_only=True)
class CrewSearch:
    seconds_to_finish: float = 4e-4
    aircraft_share: float = 0.1
    sequential_share: float = 0.2
    frozen_share: float = 0.4
    frozen_dive_share: float = 0.8
    root_share: float = 0.4
    root_iterations: int = 1000
    root_gap: float = 5e-4
    root_residual: float = 2
    dive_time_share: float = 0.6
    second_root_share: float = 0.2

    dive_penalty: float = 1000
    rounding_tries: int = 3
    timely_share: float = 0.7
    few_splits: int = 10
    near_residual: float = 0.5
    most_iterations_a_round: int = 10
    hasty_iterations: int = 4
    unhurried_rounds: float = 60
    dive_residual: float = 0.5
    residual_a_split: float = 0.02
    whole: float = 0.1
    dive_share: float = 0.2
    haste: float = 2
    worth_flying: float = 0.5

    node_tries: int = 4
    node_iterations: int = 60
    loose_share: float = 0.1
    widest_room: float = 0.01
    split: float = 0.1
    closable_gap: float = 0.003
    tree_share: tuple[float, float] = (0.01, 0.2)
    most_tree_share: float = 0.9

    first_members: int = 60
    fewest_members: int = 30
    member_growth: float = 1.2
    neighbourhood_iterations: int = 40
    agreed_appeal: float = 0.1
