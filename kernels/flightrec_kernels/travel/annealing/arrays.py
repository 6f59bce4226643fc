"""The annealer's state. Most of it is in records, so that what is read together lies together."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Resources, Segments
from flightrec_kernels.columns import Ends
from flightrec_kernels.risks import Risks
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, RIDE, Demand

NONE = -1
MOST_DRAFTS = 5  # aircraft in one move
PATTERN_LEGS = 3


def _record(whole: str, real: str = "", flags: str = "", **rows: int) -> np.dtype:
    """Fields by kind. `rows` are short arrays of whole numbers, with their lengths."""
    fields: list[tuple] = [(name, np.float64) for name in real.split()]
    fields += [(name, np.int32) for name in whole.split()]
    fields += [(name, np.int32, length) for name, length in rows.items()]
    return np.dtype(fields + [(name, np.bool_) for name in flags.split()], align=True)


# Aircraft

# As `network.Links`, with minutes in place of copies.
LINK = _record(
    "task queue first stop turn_row zone longest_turn shortest_stay latest_landing lag block to_queue to_private_queue"
)
# An entry in `row` counts up to before `stop`. No leg is put where it would exceed a `room`; other limits cost.
ROW = _record("stop", real="activity lower upper shortfall room")
# Its peers may fly its flights, and its twins are of its type. It starts at `airport`, in these queues.
# Its `heat` multiplies the temperature of its moves.
PLANE = _record(
    "fleet airport home queue private landed legs end first_visit stop_visit first_peer stop_peer first_twin stop_twin",
    real="heat",
    flags="is_mine",  # whether this lane may move it
    seats=CABINS,
)
# One leg of a rotation, and where it leaves the aircraft.
STEP = _record("ride minute landed airport segment queue private", real="cost")
# `segment` is that of its entry task while it is done, and otherwise NONE.
VISIT = _record("aircraft task airport latest_landing earliest_departure minutes segment old_segment after_legs")
# A rotation to be tried: its first `keep` legs stay. If it `insists`, it waits for a last chance of maintenance.
DRAFT = _record("aircraft keep legs old_legs old_end", flags="insists may_drop")
WISH = _record("ride minute", flags="may_advance")  # as far as its passengers can still catch it


class Rules(NamedTuple):
    """What pricing reads too, but for the network's links being left unexpanded."""

    links: np.ndarray
    first_link: np.ndarray  # by job, and lastly their number
    first_segment: np.ndarray  # by task, likewise
    turns: np.ndarray  # [turn row, hour]
    hours: np.ndarray  # [zone, quarter hour]
    segments: Segments
    ends: Ends
    resources: Resources
    risks: Risks
    rows: np.ndarray
    penalty: float  # for breaking a hard row


class Rotations(NamedTuple):
    planes: np.ndarray
    steps: np.ndarray  # [aircraft, step]
    visits: np.ndarray
    stays: np.ndarray  # [airport, aircraft]: how often it is there
    job: np.ndarray  # [fleet, leg], or NONE
    route: np.ndarray  # [origin, destination], or NONE
    drafts: np.ndarray
    wishes: np.ndarray  # [draft, step]
    old_steps: np.ndarray  # [draft, step]


# Passengers

# `departure` and `seats` are what passengers see; `aircraft` and `minute` run ahead of them while a move is tried.
# `leg` is NONE for a fixed ride. `usual_seats` are for an aircraft whose own are not known.
BOARDED = _record(
    " ".join(name for name in RIDE.names or () if name != "seats")
    + " route entry first_rider aircraft step minute leg earliest latest drafted_in first_claim stop_claim"
    + " first_flier stop_flier planned_before planned_after",
    flags="is_ferry carries",
    seats=CABINS,
    free=CABINS,
    usual_seats=CABINS,
)
# A route's entries list its rides by departure. `open` has a bit for each cabin with a free seat, `offered` with any.
ENTRY = np.dtype(
    [*((name, np.int32) for name in ("departure", "arrival", "ride")), ("bump_cost", np.float32)]
    + [(name, np.int16) for name in ("open", "offered")]
)
ROUTE = _record("first stop first_interest stop_interest")
# A booking that a ride on the route may help, if it leaves from `ready` on. `onward` minutes then remain.
INTEREST = _record("booking ready onward")
PATTERN = _record("legs minutes", routes=PATTERN_LEGS)  # a way between two airports, and the least that it takes
# A booking's groups and their cost. Its ways lead to its `via`, if any, and its onward ways from there.
PARTY = _record("first_group first_way stop_way first_onward stop_onward", real="spent")
# Passengers on one trip. A *rider* is `group * MOST_LEGS + leg`, in a doubly linked list for each ride.
# `regret` is what moving one of them is thought to add to the cost: a guess at first, and then what it last did.
GROUP = _record(
    "booking passengers next",
    real="cost regret",
    flags="is_fixed",  # protected, and on its booked seats
    seats=MOST_LEGS,
    next_rider=MOST_LEGS,
    previous_rider=MOST_LEGS,
)
UNDO = _record("group passengers", real="cost")
RETIMED = _record("ride departure", seats=CABINS)  # as it was before the move
WAITING = _record("booking passengers group", real="cost")  # where they were, and at what cost
HOPE = _record("group", real="gain")  # a group that may now do better
TALLY = _record(
    "work move drafts undos retimed waiting hopes free_group groups target"
    " opened blocked_row blocked_ride blocked_minute blocks",
    real="delta",
    flags="may_ferry",
)
# The first four are facts of the day. The solver's parameters explain the others.
TUNING = _record(
    "cabins flights usual_legs usual_turn leg_handicap polish_tries most_hopes most_interests",
    real="least_bump_gain least_polish_gain near_miss retiming_heat exchange_heat"
    " steal_chance ferry_chance drop_chance fetch_chance lead_chance",
)


class Seating(NamedTuple):
    demand: Demand
    rides: np.ndarray
    routes: np.ndarray
    entries: np.ndarray
    patterns: np.ndarray
    interests: np.ndarray
    claims: np.ndarray  # the protected bookings of each ride
    parties: np.ndarray
    groups: np.ndarray
    undos: np.ndarray
    retimed: np.ndarray
    waiting: np.ndarray
    hopes: np.ndarray
    opened: np.ndarray  # rides on which a full cabin has had seats freed
    trips: np.ndarray  # [any, MOST_LEGS]: working space
    tally: np.ndarray  # one record, as is the next
    tuning: np.ndarray
    random: np.ndarray  # one int64
