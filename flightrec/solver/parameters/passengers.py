"""The tuning of rebooking, and of the stages that decide flights and passengers together."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Rebooking:
    reduced_cost: float = 1e-6  # hundredths of a typical passenger's cost; a trip that gains less is rounding
    flow_share: float = 0.5  # of the gap that was asked for; the rest allows for making passengers whole
    estimate_from: int = 1500  # groups that cost anything; with fewer the simplex is as quick alone
    estimate_share: float = 0.6  # of the time that is left, at most
    estimate_rounds: int = 60  # of pricing, at most; 10 to 20 are usual
    estimate_steps: int = 150  # of PDHG in each, which take about as long as the pricing
    estimate_gap: float = 2e-3  # from here the simplex needs few pivots
    primal_weight: float = 1  # at first, in a passenger's mean cost over a group's mean size; it adapts in a few rounds
    most_nodes: int = 200  # of the integer program over the fractions, which are few
    precision: float = 1e-9  # relative; a smaller gap is rounding, and not worth listing trips for
    most_listing_steps: int = 300_000  # some tenths of a second: a day that needs more has too many trips in the gap
    most_listed: int = 20_000  # trips, for an integer program that HiGHS can still finish ...
    most_closing_nodes: int = 5000  # ... within these


@dataclass(frozen=True, kw_only=True)
class Exact:
    """Which days get one integer program for flights and passengers. The first three are known before any work."""

    most_flights: int = 40  # with more, even a quiet day's program seldom fits
    most_bookings: int = 1000  # likewise, at some tens of columns each
    most_arcs: int = 100_000  # legs times minutes and types: the closure passes over them all many times
    most_steps: int = 200_000  # of the search for each booking's rides: some tenths of a second
    most_columns: int = 50_000  # beyond them the LP alone can take HiGHS ten seconds and more
    first_columns: int = 1000  # with a reduced cost, for the first integer program: HiGHS's presolve is slow on many
    column_growth: float = 2.5  # from one to the next, so that all before the last take less than it does
    time_share: float = 0.5  # of what is left, so that a proof that fails leaves time for better plans


@dataclass(frozen=True, kw_only=True)
class MoveShares:
    """How often each is tried. Doubling the reseats, exchanges, cancellations or serves gained nothing."""

    reseat: float = 20
    shift: float = 10
    exchange: float = 25
    cancel: float = 15
    restore: float = 15
    serve: float = 22
    home: float = 2
    maintenance: float = 1


@dataclass(frozen=True, kw_only=True)
class Moves:
    """What the annealer's kernels read. The two gains are shares of what is at stake on a typical flight."""

    leg_handicap: int = 20  # minutes that a further leg must gain, since it takes a seat from others
    least_bump_gain: float = 0.02  # a passenger; for less, a move that will likely be undone does not bump
    least_polish_gain: float = 0.002  # the same for a move that changes no flight, whose work is never undone
    polish_tries: int = 3  # victims in such a move; a failure teaches the victim's regret, so the next is another
    most_hopes: int = 30  # groups that one ride may attract; with 10, cancelled flights seldom came back
    most_interests: int = 100  # bookings that are looked at for those, the latest first
    near_miss: float = 2  # temperatures; a move that misses by less also offers the seats that it has freed
    retiming_heat: float = 0.65  # of the temperature: delays would otherwise wander by hours
    exchange_heat: float = 0.85  # likewise for tails
    steal_chance: float = 0.3  # that a leg that meets a full slot tries again ahead of its holder
    ferry_chance: float = 0.3  # that a move may create ferries; from 0.15 to 0.5 it made no clear difference
    drop_chance: float = 0.1  # that a draft drops the legs that it cannot fly, and does not fail
    fetch_chance: float = 0.15  # that a restored flight gets any idle aircraft ...
    lead_chance: float = 0.2  # ... or one from a neighbouring airport, and not one that is there


@dataclass(frozen=True, kw_only=True)
class Annealing:
    # What is searched
    most_segments: int = 1_000_000  # some hundreds of megabytes, and under two seconds to build
    flight_share: float = 0.6  # of those, for flights' delays; ferries have the rest
    ferries_a_day: int = 2  # on a scheduled route
    spare_legs: int = 6  # by which a rotation may grow, beyond half as long again as the longest
    ways_with_one_stop: int = 12  # for a passenger; the exact flow at the end knows every way
    ways_with_two_stops: int = 8
    longest_first_delay: int = 240  # with 60, too many flights start cancelled; with no limit, delays take all slots

    # Temperature, in what is at stake on a typical flight
    first_temperature: float = 0.7  # for a run of ...
    usual_effort: float = 3e5  # ... this much work for each flight: a minute for 1,700 flights on two cores
    heat_by_effort: float = 0.35  # the power by which it grows with that
    first_temperatures: tuple[float, float] = (0.3, 1.6)  # its limits
    near_gap: float = 0.15  # a plan that is proven within this share, as a dive's is, would be lost in such heat ...
    near_heat: float = 0.35  # ... and gets this share of it
    last_temperature: float = 0.05  # before ...
    quench: float = 0.15  # ... it falls to 0 in this last share of the run
    penalty: float = 100  # for breaking a hard row, times the dearest single cost
    bump_memory: float = 0.5  # what is left after an epoch of a ride's learnt cost of bumping ...
    regret_memory: float = 0.9  # ... and of a group's regret, so that both are tried again

    # Epochs. A unit of work is a leg that is flown, or a fifth of a search for a trip.
    work_a_second: float = 5e6  # roughly; it only chooses the first temperature
    work_a_flight: int = 200  # in a lane's epoch: short enough for lanes not to drift apart ...
    work_an_epoch: tuple[int, int] = (20_000, 600_000)  # ... and long enough to pay for copying the state
    fewest_epochs: int = 100
    epochs_a_flight: int = 120  # small days have settled by then, and need not wait for the time limit
    most_epochs: int = 20_000
    aircraft_a_lane: int = 20  # with fewer, a move seldom finds a partner
    repeatable_lanes: int = 2  # under a limit on iterations, whatever the threads

    # The stage
    rebooking_share: tuple[float, float] = (0.03, 0.07)  # of the time, for the exact flow: without and with bumping
    checkpoints: tuple[float, ...] = (0.02, 0.25, 0.5, 0.75, 1)  # at which a caller who watches gets a plan
    patience: float = 0.5  # with no valid plan by then, branch and price takes over

    # Room. A move that needs more is undone.
    spare_groups: int = 2000
    most_opened: int = 24
    journal: int = 2**20

    shares: MoveShares = field(default_factory=MoveShares)
    moves: Moves = field(default_factory=Moves)


@dataclass(frozen=True, kw_only=True)
class Bounding:
    """The bound on flights and passengers together."""

    time_share: float = 0.85  # of what is left, for a dive that needs it: its plan usually beats annealing's
    dive_from: float = 0.25  # of that: a root that has not settled by then is dived from ...
    dive_error: float = 0.2  # ... once its error is under this share of its value. From further off, dives do not end
    dive_iterations: int = 250  # at the root's pace, that a hasty dive takes; with less time left it is not begun
    bound_until: float = 0.6  # likewise, while no dive is under way; annealing then has the rest
    haste: float = 2  # a dive's step is at least the share of the time that is used, to this power
    most_copies: int = 1_500_000  # of legs at minutes; with more, the duals do not settle within the default limit
    most_bookings: int = 40_000  # likewise
    most_arcs: int = 6_000_000  # likewise on a robust day, where each copy has about ten
    steps: int = 50  # of PDHG in an iteration: they then take about as long as pricing and the Python around it
    primal_weight: float = 2.5  # for each passenger of a row, in what a minute costs one: more makes the duals noisy
    minute_of_stranding: float = 1e-3  # what that counts for in a minute's cost, so that free delays leave a scale
    weight_growth: float = 0.5  # of a dual's size: an aircraft that saves strandings is worth a hundred others
    flight_weight: float = 1.5  # times the passengers on a flight, for the aircraft's rows ...
    total_weight: float = 0.5  # ... and for those of the totals, which only pass prices on
    seat_weight: float = 2  # passengers
    first_damping: float = 10  # of the duals. With none, a storm's bound stays below 0 for hundreds of iterations
    most_damping: float = 100  # storms need about 20
    damping_step: float = 1.1  # by which it rises, or else falls towards 1, in each iteration. It rises while ...
    wide_gap: float = 0.04  # ... the Lagrangian gap is over this share of the value, which also varies the routes, ...
    gap_for_error: float = 0.5  # ... and over this share of what the weights' misses of the rows are worth
    most_idle_iterations: int = 10  # then a column is dropped, since it would only slow each step
    in_use: float = 1e-6  # the least weight of a column that is not idle
    least_saving: float = 1e-6  # relative; a pattern that gains less is rounding
    most_labels: int = 5000  # for one booking's trips. Running out only weakens the bound
    cut_every: int = 3  # iterations, so that a new moment's weight has settled first
    worth_a_cut: float = 0.05  # the weight of a moment; slighter ones come and go with the duals' noise
    settled: float = 0.1  # of the gap to the best plan: a relaxation with less error has little more to give ...
    widest_error: float = 0.005  # ... if that is under this share of its value too
    root_iterations: int = 400  # at most, should it never settle
    node_iterations: int = 25  # likewise
    iterations_a_round: int = 5  # of a dive's step, and of each node beside it: enough for the weights to react
    most_nodes: int = 40  # open ones. Each holds a network, and later ones gain ever less
    patience: int = 25  # rounds of the tree ...
    least_gain: float = 0.06  # ... that must close this share of the gap, or the time is better spent on plans
    cancellation_minutes: int = 240  # of delay, that a cancellation is like when splits are compared
    dive_share: float = 0.2  # of what is still split, settled at each step
    whole: float = 0.03  # a first-order weight may be this far from a whole one
    sure: float = 0.6  # routes with more weight cannot clash, so several are fixed at once
    dive_penalty: float = 0.1  # of the value, for cancelling what a dive wants flown: it may turn out that none can


@dataclass(frozen=True, kw_only=True)
class Joint:
    most_arcs: int = 6_000_000  # beyond them branch and price takes seconds and gigabytes that annealing uses better
    aircraft_share: float = 0.2  # of the time, for the aircraft alone; and as much of the rest to rebook that plan
    fewest_flights_to_anneal: int = 12  # before the proofs; with fewer, the exact program is quicker
    first_epochs: int = 100  # of that first annealing, which gives a good plan early and narrows the proofs ...
    first_share: float = 0.1  # ... in at most this share of the time
    seconds_to_finish: float = 4e-5  # for each flight and booking, kept back to build and check the plans
    timely_share: float = 0.15  # a run that ends with less of its time left was ended by the time limit
