"""The tuning of a day with crews. A *unit* is what a minute's delay typically costs; work counts pieces or arcs."""

import math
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
    widened_speed: float = 0.1  # for duals that were learnt under other choices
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

    diving_steps: int = 300  # in a dive, weights that miss the rows look split, and earn bonuses that they need not ...
    diving_gap_a_residual: float = 150  # ... so the residual counts for more
    few_members: int = 100  # with more, a rough relaxation prices ...
    settled_weight: float = 0.95  # ... those that have a column this heavy ...
    settled_every: int = 6  # ... only once in so many iterations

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
    margin: int = 60  # minutes of a window past the last in use; with half, the weights take twice as long to get there
    surely_flown: float = 0.95  # a flight with less weight keeps all its minutes, one of which may save it
    least_weight: float = 0.01  # of a route that counts as in use
    window_every: int = 10  # rounds: new windows cost about two iterations ...
    rough_window_every: int = 5  # ... but before the dive the weights travel far

    rough_iterations: int = 100
    rough_gap: float = 0.03  # of the value
    rough_residual: float = 0.04  # for each flight
    calm_rounds: int = 10  # at the dive's pace, before any bonus: what is only noise settles by itself

    whole: float = 0.1  # the most doubt about a flight that is not split
    first_bonus: float = 3  # units: enough to break a tie at once
    first_flying_bonus: float = 10  # a cancellation is seldom a tie
    growth: float = 1.08  # in a round; with more, the duals lag
    calm_growth: float = 1.25  # where the duals keep up
    most_bonus: float = 1000  # units: about two cancellations
    kept_bonus: float = 0.25  # by a rival that outweighs the favourite; with all of it, the two bid each other up
    first_turn: float = 40  # units of bonus at which the runner-up has a turn ...
    turn_growth: float = 1.5  # ... and how that grows with each turn, so that the cheaper way wins
    turned_bonus: float = 0.5

    most_rounds: int = 450  # a day of 2,500 flights takes about half
    unhurried_share: float = 0.2  # of the time or the rounds. Until then the clock has no say, so a run repeats
    haste: float = 0.45  # added to the growth, times the share used since
    hardening_share: float = 0.8  # when the favourites become bans: a last resort, which can cost a sixth more
    patience: int = 3  # rounds for which only minutes are split, before some are decided ...
    timed_share: float = 0.25  # ... and how many: the others often follow
    hopeless_rounds: int = 8  # the Lagrangian value is noisy, so one round above the best plan says little

    residual: float = 0.5  # below it, weights that look whole are worth rounding
    rounding_loss: float = 10  # units by which the plan may exceed their value
    rounding_tries: int = 10


@dataclass(frozen=True, kw_only=True)
class CrewSearch:
    """Shares are of the time that is left. Most stages end far sooner."""

    # For a large day's first plan: about half the time, and some 5% dearer.
    hasty_dive: CrewDive = CrewDive(margin=30, growth=1.15, first_turn=math.inf, calm_rounds=5)

    seconds_to_finish: float = 4e-4  # for each flight: the checker and the tables
    aircraft_share: float = 0.1
    sequential_share: float = 0.6  # large, since without this stage there is no fair plan at all
    frozen_share: float = 0.8  # of that, before the aircraft are chosen again
    dive_share: float = 0.6
    share_before_a_dive: float = 0.4  # of the time for both
    diving_gap: float = 5e-4  # of the bound: how closely a relaxation is solved before a dive ...
    large_day: float = 250e6  # ... unless crews times moments are more: windows are quick, but miss long delays
    dive_to_sequential: float = 1.5  # about how long a large day's dive takes. Cut short, it is wasted
    second_dive_share: float = 0.1  # where it would take more than this, neighbourhoods do better than a second one
    root_stages: tuple[tuple[float, float], ...] = ((0.03, 0.5), (diving_gap, 0.2))  # a gap, and the share for it
    last_root_share: float = 0.1
    root_iterations: int = 1000
    root_residual: float = 2

    node_iterations: int = 60  # in one try ...
    node_tries: int = 4  # ... with closer cuts after each
    node_residual: float = 0.3
    loose_share: float = 0.1  # of the room under the cutoff: how far off a node's first try may be ...
    widest_room: float = 0.01  # ... counting at most this share of its value as room
    split: float = 0.1  # the least doubt that is branched on ...
    slight_split: float = 0.025  # ... or, in a node that is slow to converge, this
    few_splits: int = 10  # with more, rounding a node is a waste
    closable_gap: float = 0.003  # a wider one is left to the neighbourhoods, for the most part
    tree_share: tuple[float, float] = (0.01, 0.2)  # of the work, for each failed neighbourhood: if wider, and if not
    most_tree_share: float = 0.9  # so that neighbourhoods never quite stop
    dive_every: int = 3  # nodes: branching alone is slow to reach a plan among ties

    first_members: int = 60  # aircraft and crews in the smallest neighbourhood: under a second's work
    fewest_members: int = 30  # a day with no more goes straight to the tree
    member_growth: float = 1.2  # after a hopeless one; and the inverse after one whose dive failed
    neighbourhood_iterations: int = 40
    agreed_appeal: float = 0.1  # of a flight on which plan and root agree, against 1 more where they differ


@dataclass(frozen=True, kw_only=True)
class CrewPassengers:
    """Shares of the time that is left, in the order of the stages."""

    crews_share: float = 0.3  # aircraft and crews, which gives the first plan and one bound
    rebooking_share: float = 0.5  # it is usually over far sooner
    passengers_share: float = 0.45  # aircraft and passengers, which gives the guide and the other bound
    guided_share: float = 0.85  # aircraft and crews again, leaving time to rebook
    stranded_share: float = 0.3  # of a cancelled flight's passengers; the rest find other seats
