"""The arrays that kernels share. Indices and times are int32, and costs float64.

A *task* is something that an aircraft of one fleet can do: a flight, a ferry or a maintenance stay. A *copy* is a task
at one minute. A *segment* is a run of a task's copies that are alike but for their delay.
"""

from typing import NamedTuple

import numpy as np

DEAD = 0  # the node from which no route ends
NO_LEG = -1


class Sparse(NamedTuple):
    """Coefficients in the master's rows: item i has the entries from `first[i]` to before `first[i + 1]`."""

    first: np.ndarray
    row: np.ndarray
    value: np.ndarray


class Assignments(NamedTuple):
    """What an aircraft adds to a segment's cost: a part that goes by its kind, and a part that goes by who it is.

    Either is infinite where the aircraft is barred. A fleet's aircraft are of one kind if nothing tells them apart but
    the flights that were planned for them.
    """

    kind: np.ndarray  # by aircraft, counted within its fleet
    offset: np.ndarray  # by segment
    by_kind: np.ndarray  # at `offset[segment] + kind`
    stranger: np.ndarray  # by segment: the second part, for an aircraft with no entry in `personal`
    personal: Sparse  # by segment, with aircraft in place of rows


_NONE = np.empty(0)
NO_ASSIGNMENTS = Assignments(_NONE, _NONE, _NONE, _NONE, Sparse(_NONE, _NONE, _NONE))


class Segments(NamedTuple):
    first_copy: np.ndarray  # one more than there are segments
    first_minute: np.ndarray
    cost: np.ndarray  # in its first minute
    slope: np.ndarray  # for each further minute
    task: np.ndarray
    job: np.ndarray  # the same for tasks that are two ways to do one thing
    repeats: np.ndarray  # whether a route may do its job twice
    owner: np.ndarray  # the planned aircraft; for any other, the entries of `swap_rows` count too
    rows: Sparse
    swap_rows: Sparse
    of_copy: np.ndarray
    assignments: Assignments


class Network(NamedTuple):
    """One fleet's time-space network. A node is an aircraft on the ground that landed by some minute.

    Nodes 1 to `airports` end a route at each airport. The others follow, latest first, so every move leads to a lower
    number. An aircraft stands on two nodes at once: in the airport's queue, and in a private one if the flight that it
    came by allows a shorter turn (else `DEAD`).
    """

    airports: int
    queues: int
    stay: np.ndarray  # by node: the next one in its queue
    queue: np.ndarray  # by node; an airport's queue has the number of its end node
    first_arc: np.ndarray  # one more than there are nodes
    tail: np.ndarray  # by arc, as are the next five: the node that it leaves
    copy: np.ndarray
    segment: np.ndarray  # counted from the fleet's first
    delay_cost: np.ndarray  # on top of the segment's cost
    head: np.ndarray
    private_head: np.ndarray
    start: np.ndarray  # [aircraft of the fleet, 2]
    used: np.ndarray  # the values in `segment`, once each and ascending; only these need a price


class Blocks(NamedTuple):
    """Aircraft of one fleet, dealt into lanes. The `LANES` lanes of a block are priced together.

    Aircraft of one kind and with the same end costs may share a lane, which pays the least that any of them would.
    """

    first: np.ndarray  # by block * LANES + lane: its first place in `aircraft`; and lastly their number
    aircraft: np.ndarray
    lane_of: np.ndarray  # by aircraft of the component: block * LANES + lane, or -1; a spare last entry answers for -1
    first_aircraft: int  # the fleet's, in the component
    first_segment: int
    assignments: Assignments
    end_cost: np.ndarray  # [aircraft of the component, node up to `airports`]


class Prices(NamedTuple):
    """The master's duals, as pricing needs them. What goes by segment is set only where a network uses it."""

    segment: np.ndarray  # its cost less its duals, for an aircraft other than its owner
    owner: np.ndarray
    owner_rebate: np.ndarray
    end: np.ndarray  # by node up to `airports`


class Resources(NamedTuple):
    """Limits on what one aircraft's route may use up, each until the route does a task that releases it."""

    first: np.ndarray  # each aircraft's first resource, and lastly their number
    limit: np.ndarray  # by resource; int64
    measure: np.ndarray  # by resource
    use: np.ndarray  # [measure, task]; never negative
    first_release: np.ndarray  # each resource's first place in `release_task`, and lastly their number
    release_task: np.ndarray


class Routes(NamedTuple):
    aircraft: np.ndarray
    legs: np.ndarray  # [route, step]: copies, then `NO_LEG`
    end: np.ndarray  # the node where it ends

    def take(self, which: np.ndarray | slice) -> "Routes":
        """For Python only."""
        return Routes(self.aircraft[which], self.legs[which], self.end[which])


class Rows(NamedTuple):
    """The master's rows. Activity below `lower` costs `shortfall` a unit, which may be infinite; `upper` is hard."""

    lower: np.ndarray
    upper: np.ndarray
    shortfall: np.ndarray
