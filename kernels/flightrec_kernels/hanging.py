"""The landing minutes that each departure hangs from, which is where the turn rule lives."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Segments
from flightrec_kernels.compiling import allocating_helper, helper
from flightrec_kernels.risks import Risks, risk_of

_NEVER = np.iinfo(np.int32).max
QUARTER = 15


class Links(NamedTuple):
    """Each lets the aircraft in one queue do one task. Sorted by `queue`; queues 1 to `airports` are the airports'."""

    queue: np.ndarray
    first_copy: np.ndarray
    stop_copy: np.ndarray
    turn_row: np.ndarray
    zone: np.ndarray
    longest_turn: np.ndarray  # caps the turn from the table
    shortest_stay: np.ndarray
    latest_landing: np.ndarray
    lag: np.ndarray  # how far the queue's clock runs ahead, which keeps moves that take no time in order
    block: np.ndarray
    to_queue: np.ndarray
    to_private_queue: np.ndarray
    by_arrival: np.ndarray  # the links, in order of their first landing


class Ground(NamedTuple):
    airports: int
    queues: int
    first_segment: int
    turns: np.ndarray  # [turn row, hour]
    hours: np.ndarray  # [zone, quarter hour]
    start_queue: np.ndarray  # [aircraft, 2]
    landed: np.ndarray  # by aircraft


class Hung(NamedTuple):
    """The arcs in order of link and copy. Unless there are risks, each copy has one, and the last two are empty."""

    first_of_link: np.ndarray
    land_by: np.ndarray  # the minute by which an aircraft must have landed to take the arc
    copy: np.ndarray
    risk: np.ndarray


@allocating_helper
def hang_arcs(links: Links, segments: Segments, ground: Ground, risks: Risks) -> Hung:
    tight = _one_arc_a_copy(links, segments, ground)
    return _with_safer_arcs(links, segments, risks, tight) if len(risks.row) else tight


@allocating_helper
def _one_arc_a_copy(links: Links, segments: Segments, ground: Ground) -> Hung:
    """Each hangs from the last landing that leaves time for its turn."""
    first_of_link = np.zeros(len(links.queue) + 1, np.int32)
    for link in range(len(links.queue)):
        first_of_link[link + 1] = first_of_link[link] + links.stop_copy[link] - links.first_copy[link]
    land_by = np.empty(first_of_link[-1], np.int32)
    arc = 0
    for link in range(len(links.queue)):
        for copy in range(links.first_copy[link], links.stop_copy[link]):
            segment = segments.of_copy[copy]
            leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
            longest = links.longest_turn[link]
            turn = (
                ground.turns[links.turn_row[link], ground.hours[links.zone[link], leaves // QUARTER]] if longest else 0
            )
            deadline = landing_deadline(leaves, turn, longest, links.shortest_stay[link], links.latest_landing[link])
            land_by[arc] = deadline + links.lag[link]
            arc += 1
    return Hung(first_of_link, land_by, np.empty(0, np.int32), np.empty(0, np.int32))


@allocating_helper
def _with_safer_arcs(links: Links, segments: Segments, risks: Risks, tight: Hung) -> Hung:
    """A copy also hangs from earlier landings: from the last one with each lower risk."""
    first_of_link = np.zeros_like(tight.first_of_link)
    arcs = 0
    hung = tight
    for _ in range(2):  # to count the arcs, and then to write them
        hung = Hung(first_of_link, np.empty(arcs, np.int32), np.empty(arcs, np.int32), np.empty(arcs, np.int32))
        arcs = _hang_safer_arcs(links, segments, risks, tight, hung)
    return hung


@helper
def _hang_safer_arcs(links: Links, segments: Segments, risks: Risks, tight: Hung, hung: Hung) -> int:
    """Writes as many as fit, and counts them all.

    An aircraft that could have caught an earlier copy of the segment has no use for this one, unless it may be held.
    So most copies keep their one arc, which overcharges only such an aircraft.
    """
    arcs = 0
    for link in range(len(links.queue)):
        lag = links.lag[link]
        caught_until = -_NEVER
        for copy in range(links.first_copy[link], links.stop_copy[link]):
            segment = segments.of_copy[copy]
            leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
            deadline = tight.land_by[tight.first_of_link[link] + copy - links.first_copy[link]] - lag
            if risks.may_hold or copy == segments.first_copy[segment]:
                caught_until = -_NEVER
            landed = deadline
            risk = _NEVER
            while risk > 0 and (landed == deadline or landed > caught_until):
                lower = risk_of(risks, segments, segment, landed, leaves)
                if lower < risk:
                    risk = lower
                    if arcs < len(hung.copy):
                        hung.land_by[arcs] = landed + lag
                        hung.copy[arcs] = copy
                        hung.risk[arcs] = risk
                    arcs += 1
                landed -= 1
            caught_until = max(caught_until, deadline)
        hung.first_of_link[link + 1] = arcs
    return arcs


@helper
def landing_deadline(leaves: int, turn: int, longest_turn: int, shortest_stay: int, latest_landing: int) -> int:
    """By the terms of a link, and the turn that the table has for the minute at which it leaves."""
    return min(leaves - max(min(turn, longest_turn), shortest_stay), latest_landing)
