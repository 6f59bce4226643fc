"""Pieces from which moves draft rotations. *Stay* i of an aircraft is its time on the ground before leg i.

Times here are guesses that make a draft likely to fly. Only `flying` knows what is allowed.
"""

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import MOST_DRAFTS, NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.chance import below, exponential, uniform
from flightrec_kernels.travel.arrays import NEVER

_AIRCRAFT_TRIED = 8  # for one stay
_USUAL_MISFIT = 40  # minutes of delay that a move will commonly risk ...
_RARE_MISFIT = 300  # ... and now and then
_FERRY_MISFIT = 150  # a cancelled flight that is off by more minutes is no better than a ferry
_FERRY_WAIT = 360  # the most that one waits, where nothing follows it


@helper
def airport_of(rotations: Rotations, aircraft: int, stay: int) -> int:
    return rotations.steps[aircraft, stay - 1].airport if stay else rotations.planes[aircraft].airport


@helper
def ready_at(rotations: Rotations, seating: Seating, aircraft: int, stay: int) -> int:
    landed = rotations.steps[aircraft, stay - 1].landed if stay else rotations.planes[aircraft].landed
    return max(0, landed + seating.tuning[0].usual_turn)


@helper
def needed_at(rotations: Rotations, aircraft: int, stay: int) -> int:
    return rotations.steps[aircraft, stay].minute if stay < rotations.planes[aircraft].legs else NEVER


@helper
def risk(seating: Seating) -> int:
    return int(exponential(seating.random, _USUAL_MISFIT if uniform(seating.random) < 0.85 else _RARE_MISFIT))


@helper
def is_free(rotations: Rotations, seating: Seating, aircraft: int) -> bool:
    """Whether this move may take the aircraft in."""
    if aircraft == NONE or not rotations.planes[aircraft].is_mine or seating.tally[0].drafts == MOST_DRAFTS:
        return False
    for draft in range(seating.tally[0].drafts):  # noqa: SIM110 (Numba has no generator expressions)
        if rotations.drafts[draft].aircraft == aircraft:
            return False
    return True


@subroutine
def begin(rotations: Rotations, seating: Seating, aircraft: int, keep: int) -> int:
    """A new draft with the aircraft's first legs."""
    draft = seating.tally[0].drafts
    seating.tally[0].drafts += 1
    terms = rotations.drafts[draft]
    terms.aircraft = aircraft
    terms.legs = 0
    terms.keep = keep
    terms.insists = True
    terms.may_drop = uniform(seating.random) < seating.tuning[0].drop_chance
    for step in range(keep):
        wish(rotations, draft, rotations.steps[aircraft, step].ride, rotations.steps[aircraft, step].minute, False)
    return draft


@helper
def wish(rotations: Rotations, draft: int, ride: int, minute: int, may_advance: bool) -> None:
    """A rotation that would grow too long loses its last legs."""
    terms = rotations.drafts[draft]
    if terms.legs < rotations.wishes.shape[1]:
        leg = rotations.wishes[draft, terms.legs]
        leg.ride = ride
        leg.minute = minute
        leg.may_advance = may_advance
        terms.legs += 1


@subroutine
def follow(rotations: Rotations, draft: int, aircraft: int, first: int, stop: int) -> None:
    """Adds some of an aircraft's present legs. A `stop` of NEVER is the last."""
    for step in range(first, min(stop, rotations.planes[aircraft].legs)):
        wish(rotations, draft, rotations.steps[aircraft, step].ride, rotations.steps[aircraft, step].minute, True)


@subroutine
def find_stay(
    rotations: Rotations, seating: Seating, airport: int, since: int, until: int, first: int, stop: int
) -> tuple[int, int]:
    """One of these aircraft, and its stay at the airport: about ready by `until`, and not needed before `since`."""
    best = (NONE, NONE)
    least = risk(seating) + 1
    tried = 0
    aircraft = first + below(seating.random, stop - first)
    for _ in range(stop - first):
        aircraft = aircraft + 1 if aircraft + 1 < stop else first
        if not rotations.stays[airport, aircraft] or not is_free(rotations, seating, aircraft):
            continue
        for stay in range(rotations.planes[aircraft].legs + 1):
            if airport_of(rotations, aircraft, stay) == airport:
                late = ready_at(rotations, seating, aircraft, stay) - until
                misfit = max(0, late, since - needed_at(rotations, aircraft, stay))
                if misfit < least:
                    least = misfit
                    best = (aircraft, stay)
        tried += 1
        if best[0] != NONE or tried == _AIRCRAFT_TRIED * 4:
            break
    return best


@subroutine
def bridge(
    rotations: Rotations, seating: Seating, draft: int, origin: int, destination: int, ready: int, until: int
) -> bool:
    """Takes the aircraft from one airport to another by flights that are cancelled, or by ferries."""
    if origin == destination or _hop(rotations, seating, draft, origin, destination, ready, until) != NONE:
        return True
    if not seating.tally[0].may_ferry:
        return False
    airports = len(rotations.route)
    legs = rotations.drafts[draft].legs
    first = below(seating.random, airports)
    for turn in range(airports):
        stop = (first + turn) % airports
        if rotations.route[origin, stop] != NONE and rotations.route[stop, destination] != NONE:
            there = _hop(rotations, seating, draft, origin, stop, ready, ready)
            if there != NONE and _hop(rotations, seating, draft, stop, destination, there, until) != NONE:
                return True
            rotations.drafts[draft].legs = legs
    return False


@subroutine
def _hop(
    rotations: Rotations, seating: Seating, draft: int, origin: int, destination: int, ready: int, until: int
) -> int:
    """The minute at which it is ready again, or NONE."""
    fleet = rotations.planes[rotations.drafts[draft].aircraft].fleet
    number = unflown_ride(rotations, seating, rotations.route[origin, destination], fleet, ready, until)
    if number == NONE:
        return NONE
    ride = seating.rides[number]
    minute = max(ready, ride.earliest)
    turn = seating.tuning[0].usual_turn
    if ride.is_ferry and uniform(seating.random) < 0.6:
        minute += below(seating.random, max(1, _FERRY_WAIT if until == NEVER else until - turn - ride.block - minute))
    ride.drafted_in = seating.tally[0].move
    wish(rotations, draft, number, minute if ride.is_ferry else ride.earliest, False)
    return minute + ride.block + turn


@helper
def unflown_ride(rotations: Rotations, seating: Seating, route: int, fleet: int, ready: int, until: int) -> int:
    """The one that best fits between the two minutes. A `fleet` of NONE is any."""
    best = NONE
    least = NEVER
    if route == NONE:
        return best
    for place in range(seating.routes[route].stop - 1, seating.routes[route].first - 1, -1):
        if seating.entries[place].departure < NEVER:
            break
        ride = seating.rides[seating.entries[place].ride]
        if ride.leg == NONE or ride.drafted_in == seating.tally[0].move or ride.latest < ready:
            continue
        if (fleet != NONE and rotations.job[fleet, ride.leg] == NONE) or (
            ride.is_ferry and not seating.tally[0].may_ferry
        ):
            continue
        leaves = max(ready, ride.earliest)
        misfit = 2 * max(0, leaves + ride.block + seating.tuning[0].usual_turn - until) + below(seating.random, 120)
        misfit += _FERRY_MISFIT if ride.is_ferry else (leaves - ride.earliest) // 2
        if misfit < least:
            least = misfit
            best = seating.entries[place].ride
    return best


@subroutine
def find_partner(
    rotations: Rotations, seating: Seating, aircraft: int, airport: int, since: int, until: int, twin_chance: float
) -> tuple[int, int]:
    plane = rotations.planes[aircraft]
    if uniform(seating.random) < twin_chance:
        return find_stay(rotations, seating, airport, since, until, plane.first_twin, plane.stop_twin)
    return find_stay(rotations, seating, airport, since, until, plane.first_peer, plane.stop_peer)


@subroutine
def rejoin(
    rotations: Rotations, seating: Seating, draft: int, airport: int, ready: int, aircraft: int, stay: int
) -> bool:
    """From the airport to one of an aircraft's stays, and on with its legs."""
    goal = airport_of(rotations, aircraft, stay)
    is_there = bridge(rotations, seating, draft, airport, goal, ready, needed_at(rotations, aircraft, stay))
    follow(rotations, draft, aircraft, stay, NEVER)
    return is_there
