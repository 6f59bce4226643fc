"""The tuning of a day with crews. A *unit* is what a minute's delay typically costs; work counts pieces or arcs."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CrewPricing:
    widest_piece: int = 30  # minutes; narrower ones guide the search better, but cost more than that saves
    most_labels: int = 200_000  # for one crew: 16 MB a thread, which calm duals never come near
    pieces_a_job: int = 500_000  # a few milliseconds, so that threads share the crews evenly and heed the clock


@dataclass(frozen=True, kw_only=True)
class CrewMaster:
    steps: int = 60  # of PDHG in an iteration: more would let the duals outrun the columns
    in_use: float = 1e-4  # the least weight of a column that is not idle ...
    most_idle_iterations: int = 8  # ... and how long an idle one stays, to keep the duals from wandering
    tolerance: float = 1e-7  # units by which a path must beat another, so that ties are not searched
    cost_units_a_minute: float = 10  # the unit where delay is free: the same, at the default costs' proportions
    overhead: float = 500_000  # the work of an iteration's Python
    work_an_entry: float = 0.2  # in one step
    worth_a_thread: float = 200_000  # the work of both pricings, below which they are better done in turn
    wide_gap: float = 0.01  # of the value; with a wider Lagrangian gap the cheapest routes crowd each other

    lateness_share: float = 0.9  # of a delay's cost that may pass to its crew: aircraft must still prefer to be early
    first_lateness: float = 0.5  # of that, so that neither side starts out indifferent to time

    primal_weight: float = 5  # units, at a speed of 1
    weight_growth: float = 0.05  # of a dual's size, for the few that must climb to a cancellation's cost
    first_speed: float = 0.02  # five times this tripled a two-day storm's iterations, and more never converged
    widened_speed: float = 0.1
    least_speed: float = 0.01
    most_speed: float = 20
    speed_step: float = 1.15  # in one iteration
    gap_a_residual: float = 12  # the Lagrangian gap, in units, that is as bad as one flight's residual
    balancing_power: float = 0.2  # of their ratio; both are noisy, and answer late
    solved_residual: float = 10  # below it the speed says nothing of what suits the next choices ...
    restart_speeds: tuple[float, float] = (0.5, 3)  # ... so it is brought into this range

    least_search_work: float = 2000  # for one crew: enough for a path, if not for the best
    most_search_work: int = 5_000_000  # some tens of milliseconds
    search_share: float = 0.7  # of the sweeps' work ...
    free_search_work: float = 500_000  # ... and this much more, which an iteration hardly notices
    search_step: float = 2
    thorough_every: int = 25  # iterations between searches at full length, for the bound ...
    thorough_gap: float = 0.03  # ... once the Lagrangian gap is under this share

    diving_steps: int = 300
    diving_gap_a_residual: float = 150
    few_members: int = 100
    settled_every: int = 6
    settled_weight: float = 0.95

    cut_every: int = 2  # iterations: new periods need a new board, and the weights need time to react
    worth_a_cut: float = 0.05  # the least weight of a minute ...
    cut_a_gap: float = 5  # ... plus this times the relative Lagrangian gap ...
    surest_cut: float = 0.6  # ... but no more than this
    uncut_every: int = 8  # iterations between dropping idle cuts ...
    slight_step: float = 1  # ... across which the price differs by fewer units than this
    trial_weight: float = 0.3  # that a new path is taken to have
    worth_a_row: float = 0.01  # the least break that is not the first-order weights' noise
    drop_every: int = 5  # iterations between dropping rows with no dual; a new row needs some to get one


@dataclass(frozen=True, kw_only=True)
class CrewDive:
    whole: float = 0.1
    first_bonus: float = 1
    first_flying_bonus: float = 10
    most_bonus: float = 1000
    kept_bonus: float = 0.25
    growth: float = 1.15
    margin: int = 30
    surely_flown: float = 0.95
    least_weight: float = 0.01
    window_every: int = 10
    worth_flying: float = 0.5
    residual: float = 0.5
    rounding_loss: float = 10
    rounding_tries: int = 10
    most_rounds: int = 600
    hopeless_rounds: int = 8
    hardening_share: float = 0.85
    patience: int = 3
    timed_in: int = 4
    haste: float = 0.5
    calm_rounds: int = 10
    rough_iterations: int = 100
    rough_window_every: int = 5
    rough_gap: float = 0.03
    rough_residual: float = 0.04


@dataclass(frozen=True, kw_only=True)
class CrewSearch:
    seconds_to_finish: float = 4e-4
    aircraft_share: float = 0.1
    sequential_share: float = 0.2
    frozen_share: float = 0.8
    share_before_a_dive: float = 0.5
    root_share: float = 0.25
    first_tree_debt: float = 0.05
    root_iterations: int = 1000
    root_gap: float = 5e-4
    root_residual: float = 2
    dive_time_share: float = 0.6
    second_root_share: float = 0.2

    few_splits: int = 10
    whole: float = 0.1
    node_residual: float = 0.3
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


@dataclass(frozen=True, kw_only=True)
class CrewPassengers:
    """Shares of the time that is left, in the order of the stages."""

    crews_share: float = 0.3  # aircraft and crews, which gives the first plan and one bound
    rebooking_share: float = 0.5  # it is usually over far sooner
    passengers_share: float = 0.45  # aircraft and passengers, which gives the guide and the other bound
    guided_share: float = 0.85  # aircraft and crews again, leaving time to rebook
    stranded_share: float = 0.3  # of a cancelled flight's passengers; the rest find other seats
