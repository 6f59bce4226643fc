"""The arrays that the crews' kernels share.

A *service* is a leg as flown by aircraft that the same crews are rated on. A *moment* is a service at one minute. A
*period* is a run of a service's moments that have one price, and a *piece* is a short part of a period.

A crew's path is a row of *steps*. Each is a moment times `STEP`, plus its flags.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Sparse

NEVER = 2**29
NONE = -1
GROUP = 2**32

SHORT = 1  # too soon after the leg before to change aircraft
DEADHEAD = 2
STEP = 4


def _record(whole: type, names: str, costs: str = "") -> np.dtype:
    fields = [(name, np.float64) for name in costs.split()] + [(name, whole) for name in names.split()]
    return np.dtype(fields, align=True)


# `rating` is NONE where no crew operates it. `turn` is the least time in which one aircraft can fly it after another
# leg, or `short_turn` after the leg `follows`. Legs of different `family` never share an aircraft. Before
# `notice_ends`, only a crew that is planned for it may board.
SERVICE = _record(
    np.int32,
    "leg origin destination block earliest first_moment rating takes_deadheads family turn follows short_turn "
    "notice_ends",
    "change_cost",
)

# The fields from `report` to `released` are those of its `Duty` at the start, and `previous` is the last leg of that.
# Past flights are numbered after the legs. Its planned legs, outages and later legs are ranges of `Roster`'s arrays.
CREW = _record(
    np.int64,
    "report band legs flying released previous family airport base end_airport zone earliest_report latest_release "
    "flying_left duty_left is_augmented first_planned stop_planned first_outage stop_outage first_later stop_later "
    "later_follows later_connection",
    "call_out_cost",
)
# `ground` is the connection that it needs after the leg `follows`. No duty limit is checked at an augmented leg.
PLANNED = _record(np.int64, "leg is_own deadheads is_augmented follows ground")
OUTAGE = _record(np.int64, "start end")
LATER = _record(np.int64, "departure block operates")

# `landed_by` is the last landing that may connect to it. The last three are nodes: the next piece at its origin, and
# at its destination the first that may follow it in the same duty, and the first after a rest.
PIECE = _record(
    np.int32, "service period opens_period first last landed_by arrival origin destination next onward rested"
)


class Rules(NamedTuple):
    """A *band* is a span of report times that have the same limits."""

    start: int
    report: int
    release: int
    connection: int
    lead: int  # the most that a piece's `landed_by` is before its last minute
    max_duty: int
    rest: int
    rest_at_base: int
    rest_as_long_as_duty: bool
    rest_can_hurt: bool  # a new duty may allow less than going on with the old one would have
    shortest_limit: int  # the least of `minutes`
    deadhead_cost: float
    position_cost: float
    minutes: np.ndarray  # [band, operated legs]; the last column holds for any more
    flying: np.ndarray  # likewise
    longest: np.ndarray  # likewise: the most `minutes` for that many legs or more
    first_report: int  # what the next three count minutes from
    band: np.ndarray  # [zone, report]
    band_end: np.ndarray  # likewise: the last report in a row that is in that band
    reach: np.ndarray  # likewise: the last arrival that a duty which reports by then may operate


class Roster(NamedTuple):
    crews: np.ndarray
    planned: np.ndarray
    outages: np.ndarray
    later: np.ndarray
    is_rated: np.ndarray  # [crew, rating]; the spare last column answers for NONE
    services: np.ndarray
    service_of: np.ndarray  # by moment


class Board(NamedTuple):
    """The pieces that crews may take, by falling `landed_by`. Their nodes come after one for each airport's end."""

    airports: int
    last_arrival: int
    widest_piece: int
    pieces: np.ndarray
    keys: np.ndarray  # `origin * GROUP + landed_by`, ascending
    nodes: np.ndarray  # of those


class Fares(NamedTuple):
    """The duals and the decisions, as crews' pricing needs them."""

    period: np.ndarray  # for operating at the service's earliest minute
    slope: np.ndarray  # by service, for each minute later; never negative
    tolls: Sparse  # by crew: periods, and what it pays on top to be aboard
    short_tolls: Sparse  # by leg: legs before it, and what a short connection from each costs ...
    short_riders: np.ndarray  # ... the crew that deadheads on it, or if this is NONE, any that operates it
    tails: np.ndarray  # by leg or past flight: a bit for each aircraft that may fly it; a short connection needs one
    operator: np.ndarray  # by leg: the only crew that may operate it, or NONE
    extras: Sparse  # by crew: services, and what it pays on top to operate them; infinite where it is barred


class Found(NamedTuple):
    """By crew."""

    steps: np.ndarray
    cost: np.ndarray  # of those, or NaN where nothing beats the ceiling
    value: np.ndarray  # their reduced cost, or else the ceiling
    least: np.ndarray  # no path has a lower one
    wanted_cut: np.ndarray  # the moment at which the path would have to begin a duty to be legal, or NONE
    swept: np.ndarray  # pieces
    searched: np.ndarray  # likewise
