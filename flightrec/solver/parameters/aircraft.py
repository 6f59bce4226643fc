"""The tuning of branch and price, and of a run.

*Work* is counted in arcs swept, or what takes as long: a clock that runs the same on every machine, at a few hundred
million a second.
"""

from dataclasses import dataclass

_DELAY_GRID = (10, 20, 30, 45, 60, 80, 100, 125, 150, 180, 210, 240, 300, 360, 480, 720, 1080, 1440)


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    integrality: float = 1e-6  # a weight this near a whole number is whole: ten times HiGHS's feasibility tolerance
    row: float = 1e-9  # a plan may miss a row by rounding alone
    reduced_cost: float = 1e-6  # cost units added to a slack, so that rounding loses no column
    precision: float = 1e-8  # relative; finer gaps are lost in rounding
    narrow_gap: float = 2e-4  # LPs and heuristics work to this even under a wide gap, as rough duals make poor plans
    gap_share: float = 0.999  # of the gap that was asked for, so that rounding cannot leave a run just outside it
    granularity_share: float = 0.99  # a bound within less than one step of the costs rounds up to the plan's cost


@dataclass(frozen=True, kw_only=True)
class FirstOrder:
    """PDHG on the restricted master. The higher its primal weight, the faster the duals move."""

    steps: int = 40  # an iteration's, at least: with fewer the duals do not take in its columns
    share_of_pricing: float = 0.6  # they may take this much of a pricing's work ...
    most_steps: int = 250  # ... but more than these gain nothing without new columns
    least_step_work: float = 600  # a small master converges in few steps, however cheap they are
    entries_an_arc: float = 5  # a step visits this many entries in the time that pricing takes for one arc
    most_idle_iterations: int = 5  # then a column is dropped, since it would only slow each step
    most_idle_later: int = 10  # near the end or after a long climb, idle columns keep the duals from wandering
    in_use: float = 1e-6  # the least weight of a column that is not idle: slight ones matter near the end
    in_use_far_off: float = 1e-3  # the same on a long climb, where slight columns only pile up

    first_weight_in_minutes: float = 2  # duals start out moving by about the cost of a few minutes' delay
    first_weight_in_shortfalls: float = 0.005  # where delay is free: the same, at the default costs' proportions
    weight_range: float = 1e5  # the most over the least: enough to reach a penalty, and no overflow
    weight_balance: float = 1.3  # PDHG's usual rule equates the two moves; a little more keeps moving duals going
    weight_cut: float = 4  # how far below the present weight to aim when the duals oscillate ...
    weight_decay: float = 2  # ... and at most, when they merely slow down
    lagging_gap: float = 3  # typical duals for each flight of residual; with more, it is the weights that lag
    least_weight_far_off: float = 0.45  # of a typical dual, while the duals have far to go ...
    travelling_residual: float = 3  # ... as a residual above this shows

    near_residual: float = 0.6  # below it the usual rule would raise the weight until the weights froze ...
    strayed_residual: float = 8  # ... so another takes over, until the residual is back above this
    gap_a_residual: float = 20  # the Lagrangian gap, in least primal weights, that is as bad as one flight's residual
    balancing_power: float = 0.4  # of their ratio; both are noisy, and answer late
    weight_rise: float = 2  # how far above the present weight to aim, at most

    far_residual: float = 5  # iterations with more count towards a long climb
    long_climb: int = 50  # of those; it means that a few duals must grow to dwarf the rest
    arrived_residual: float = 0.7  # too small for even one dual to be climbing still
    noise_tolerances: float = 10  # once they have arrived, a Lagrangian gap of this many is the duals' noise
    catch_up_steps: float = 100  # a convexity dual jumps where it would creep for this many iterations


@dataclass(frozen=True, kw_only=True)
class ColumnGeneration:
    overhead: float = 80_000  # the work of an iteration's Python
    worth_a_thread: float = 60_000  # the work of one pricing, below which two are better done in turn
    small_pricing: float = 15_000  # work below which every pricing may as well be exact
    exact_every: float = 14  # work between exact pricings, in units of what one takes
    exact_every_when_steady: float = 4  # the quick pricing is narrower then, and the bound is wanted
    stale_share: float = 0.08  # quick pricing is spent once its gap is this share of the gap to the last bound ...
    widest_stale_gap: float = 0.05  # ... which counts as this share of the value at most
    least_gain: float = 1e-6  # relative; a bound that gains less has stalled

    # A residual counts the flights and aircraft by which the weights miss the rows.
    converged_residual: float = 0.3  # duals on their way to another vertex leave half a flight or more
    near_residual: float = 2  # close enough for a heuristic to act on the weights
    oscillating_share: float = 0.2  # a Lagrangian gap of this share of the master's value is the duals' noise
    loose_share: float = 0.1  # of the way to the cutoff: so much of a node's bound is not worth waiting for ...
    widest_room: float = 0.005  # ... though under a poor plan the way counts as only this share of the node's value
    finest_share: float = 0.1  # of the usual tolerance, for a node whose value is only just beyond the cutoff
    noise: float = 0.02  # a converged first-order weight may be this far from a whole one
    easy_iterations: int = 16  # most LPs are nearly solved by then, and smoothing or varied columns would slow them
    hard_residual: float = 15  # one that is still this far off is hard ...
    hard_iterations: int = 70  # ... and so is any that lasts this long
    smoothing: float = 0.85  # the share of the last duals in those that are priced: noisy ones give useless columns
    smoothed_residual: float = 1.5  # below it the duals are calm, and smoothing would only hold them back
    steady_share: float = 0.03  # the duals are steady once exact pricing shows a Lagrangian gap under this share ...
    steady_residual: float = 5  # ... if the residual is under this too
    diversify_residual: float = 100  # an LP this far off gets varied columns before it counts as hard
    diversify_share: float = 0.005  # above this Lagrangian gap the cheapest columns crowd each other

    patience: int = 60  # iterations with no better bound before the simplex gets a turn, converged or not
    cheap_simplex: float = 3e5  # work. On so small a master it beats first-order steps that have stalled ...
    short_patience: int = 15  # ... so it waits only this long ...
    simplex_rounds: int = 12  # ... and then takes this many turns with exact pricing
    longest_pause: int = 20  # iterations between simplex solves that fail to finish; the pause doubles up to this
    simplex_work: float = 60  # times the square of the number of columns in use, as far as they are split
    simplex_work_a_row: float = 1500  # whatever the columns
    dense_basis: float = 4e5  # that square, beyond which each pivot grows dearer too
    short_column: float = 12  # entries; longer columns fill in the basis's factors
    basic_weight: float = 0.01  # a column with more will probably be in the basis ...
    settled_weight: float = 0.9  # ... and one with this much will cost the simplex little
    kept_for_a_dive: float = 0.7  # the share of a turn, in a hurry: a plan is then worth more than a bound

    lp_rebuilt_at: int = 3  # times the columns in use, since those that are shut off still slow HiGHS
    lp_interruptible_rows: int = 2000  # a callback at each pivot would slow a smaller LP, which ends soon anyway
    penalty: float = 2  # times big M, for each unit by which the LP breaks a hard row


@dataclass(frozen=True, kw_only=True)
class Pricing:
    # The delays that heuristic pricing starts with. With no such grid the duals converge on the wrong problem.
    first_delays: tuple[int, ...] = _DELAY_GRID
    ferry_every: int = 30  # minutes, likewise: a ferry has no schedule to stay close to
    worth_a_thread: float = 100_000  # work below which waking another thread takes longer than the job
    worth_a_call: int = 40_000  # work that makes up for the Python around one call of a kernel
    least_saving: float = 4  # times the blocks, for sharing lanes to pay while most pricings are rough ...
    least_saving_when_steady: float = 14  # ... and once most are done twice
    fewest_a_lane: int = 1  # aircraft that are alike. Lanes to spare are used, as a lane of fewer is a better bound
    most_a_lane: int = 24  # in a fuller lane too many flights are somebody's own, so its bound rules out little
    sweeps_to_mark: int = 3  # what marking and thinning take, between the two pricings
    arcs_a_segment: int = 2  # what a sweep takes to price a segment
    rough_enough: float = 0.5  # of what shared lanes say may be gained; routes that gain it are not priced again
    first_labels: int = 20_000  # room for one aircraft's labelling: most need fewer, and the rest start again with more
    segment_work: float = 3  # an iteration's passes over the segments, whatever is priced
    favour: float = 1.2  # times a flight's share of the Lagrangian gap: enough to keep it with its present aircraft
    least_held: float = 0.02  # a route with less weight does not count as that aircraft's
    settled_segment: float = 0.9  # a flight with this weight on one segment needs no rounding


@dataclass(frozen=True, kw_only=True)
class Tree:
    work_to_first_pause: float = 2e8  # a second or two: most roots end sooner, and a caller should not wait longer
    first_growth: float = 4  # so short a spell is good for neighbourhoods, but the next must be enough for a dive
    pause_growth: float = 1.5  # of each later spell, so that ever longer dives get their turn
    root_polish_share: float = 0.5  # of that work, for each spell of neighbourhoods
    worth_polishing: float = 0.1  # the share of the gap that a spell must close to earn another
    polish_share: float = 0.25  # of all work so far, for a spell during branching
    longest_spell: float = 3e8  # work: the nodes should hear of a better plan before they are split
    polish_sooner: float = 1  # spells' worth of branching after one that found a better plan ...
    polish_later: float = 2  # ... and times as many after each that did not
    first_polish_share: float = 0.1  # of the root's work, for each spell after the root's dive
    cheap_work: float = 5e7  # up to here, branching beats diving on a split row, and nodes are too quick for threads
    root_simplex_work: float = 3e8  # beyond it, a converged root makes do with its first-order weights ...
    node_simplex_work: float = 3e7  # ... and so does a node whose parent was far from whole
    least_doubt: float = 0.1  # a row's activity under such weights is fractional if it is this far from whole
    nodes_a_round: int = 4  # enough to even out two threads' loads, and few enough to stay best first
    dives_a_round: int = 2  # one would leave the other thread waiting
    candidates: int = 30  # splits of each sort to choose from; those with less at stake seldom gain much
    root_probes: int = 10  # splits that are tried before one is taken. They halve with each level ...
    fewest_probes: int = 3  # ... down to these, since by then most are known
    probe_iterations: int = 20  # with fewer, the master's value still swings by more than most splits gain
    least_gain: float = 0.02  # of the tolerance, so that a side with none does not hide the other's
    few_fractional: int = 40  # columns; with more, an integer program over those at hand loses to a dive
    many_fractional: int = 150  # with more, plain branching will not do, so probing and polishing begin at once ...
    plain_levels: int = 3  # ... and with fewer, only below this depth
    closable_gap: float = 0.004  # above it the work goes to plans, since probing would not lead to a proof
    enumeration_gap: float = 0.02  # above it, far too many columns are within the gap to list
    most_enumerated: int = 3000  # columns, for an integer program that is quicker than branching
    all_that_fit: int = 500_000  # columns, where there is nothing to branch on; with more, HiGHS takes gigabytes
    enumeration_batch: int = 2000  # columns between looks at that count
    integer_program_nodes: int = 200  # beyond them, branching with pricing does better
    token_cost: float = 1e-3  # cost units, so that a choice which costs nothing can still be branched on


@dataclass(frozen=True, kw_only=True)
class Dive:
    share: float = 0.1  # of what is still split, settled at each step: larger steps cascade into cancellations
    sure_weight: float = 0.98  # such a column stays free to make way for the doubtful ones
    least_work: float = 8e8  # or as much as all before it: a hasty dive cascades where like aircraft trade routes
    mostly_whole: float = 0.5  # the share of a vertex from which its fractional part gets a dive of its own
    near_enough: float = 0.003  # a plan this near the LP's value is mended sooner by branching than by another dive
    iterations_a_step: int = 20  # enough for the duals to take in a step
    fewest_iterations: int = 3  # in a hurry; with fewer the weights would not react at all
    steps_in_a_hurry: int = 60  # the iterations that are left are spread over this many steps
    halvings: float = 6  # steps times their share, for a whole dive
    lagrangian_gap: float = 0.003  # a step's LP is solved only this roughly
    time_share: float = 0.8  # of the turn that is left; the rest allows for slower steps


@dataclass(frozen=True, kw_only=True)
class Neighbourhoods:
    fewest_free: int = 12  # convexity rows; fewer seldom have anything to trade
    growth: float = 1.1  # after a neighbourhood that was too small to hold a better plan
    shrinkage: float = 1.05  # after one that was too large for a dive to get right
    iterations: int = 25  # before the dive: enough to tell those two apart
    dive_share: float = 0.15  # bolder than at the root, since a failure costs little
    spread: int = 4  # the free set grows by a quarter at a time, each time towards what it lacks
    least_pull: float = 1e-3  # of the mean, so that every row has a chance


@dataclass(frozen=True, kw_only=True)
class FirstPlans:
    steps_a_call: int = 2000  # of the repairing kernel, between looks at the clock: some hundredths of a second
    samples: int = 4  # of a leg's minutes; of hundreds of visits, a gap tries only the best for each pair of these


@dataclass(frozen=True, kw_only=True)
class Schedule:
    most_work_a_turn: float = 2e8  # under a second: then the whole day's gap is looked at
    first_turns: float = 32  # the first turns are this many times shorter, as most components need no more
    hurry_after: float = 0.5  # of the time limit. Before that the clock decides nothing, so runs are repeatable
    grace: float = 0.3  # seconds beyond the limit, for a first plan that is better than cancelling everything
    seconds_to_finish: float = 2e-5  # for each flight, kept back to build and check the plan
    heartbeat: float = 0.25  # seconds between calls of the callback: often enough for a display and for Ctrl-C
