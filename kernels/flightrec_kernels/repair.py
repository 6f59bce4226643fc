"""The first plan: each aircraft in turn takes its cheapest route over its own tasks, within what the limits have left."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import DEAD, NO_LEG, Network, Routes, Segments
from flightrec_kernels.compiling import helper, kernel

_NODE, _PRIVATE, _COPY, _PARENT, _DEPTH = range(5)
_MOST_LABELS = 64  # for each task; more would only matter on a rotation that is beyond repair


class Rotations(NamedTuple):
    """The tasks that each aircraft of a fleet tries, in order."""

    first_aircraft: int
    first: np.ndarray  # one more than there are aircraft
    first_copy: np.ndarray  # of each task
    stop_copy: np.ndarray
    price: np.ndarray  # by segment, for its owner: its cost less what doing it saves
    end_cost: np.ndarray  # [aircraft, node up to `airports`]


@kernel
def repair_rotations(
    network: Network, segments: Segments, rotations: Rotations, room: np.ndarray, routes: Routes
) -> None:
    """Writes each aircraft's route at its place in `routes`, and takes what it uses off each row's `room`."""
    queue, tail, next_arc, arc_of_copy = _index(network, len(segments.of_copy))
    for member in range(len(network.start)):
        aircraft, tasks = rotations.first_aircraft + member, range(rotations.first[member], rotations.first[member + 1])
        labels = np.empty((1 + _MOST_LABELS * len(tasks), 5), np.int32)
        spent, count = np.zeros(len(labels)), 1
        labels[0, _NODE], labels[0, _PRIVATE] = network.start[member]
        labels[0, _DEPTH] = 0
        for task in tasks:
            earlier, cheapest = count, np.inf
            for copy in range(rotations.first_copy[task], rotations.stop_copy[task]):
                segment = segments.of_copy[copy]
                price = rotations.price[segment] + segments.fit[segments.fit_offset[segment] + aircraft]
                price += segments.slope[segment] * (copy - segments.first_copy[segment])
                arc, to_beat = arc_of_copy[copy], cheapest  # a copy's arcs may lead to different queues
                while arc >= 0 and count < earlier + _MOST_LABELS:
                    parent, total = -1, to_beat
                    for label in range(earlier):
                        if spent[label] + price >= total:
                            continue
                        node, private, leaves = labels[label, _NODE], labels[label, _PRIVATE], tail[arc]
                        in_time = queue[node] == queue[leaves] and node >= leaves
                        in_time |= queue[private] == queue[leaves] and private >= leaves
                        if in_time and _fits(segments, labels, label, segment, room):
                            parent, total = label, spent[label] + price
                    if parent >= 0:
                        labels[count, _NODE], labels[count, _PRIVATE] = network.head[arc], network.private_head[arc]
                        labels[count, _COPY], labels[count, _PARENT] = copy, parent
                        labels[count, _DEPTH], spent[count] = labels[parent, _DEPTH] + 1, total
                        count, cheapest = count + 1, min(cheapest, total)
                    arc = next_arc[arc]
        best, cheapest = 0, np.inf
        for label in range(count):
            end = queue[labels[label, _NODE]]
            if end <= network.airports and spent[label] + rotations.end_cost[member, end] < cheapest:
                best, cheapest = label, spent[label] + rotations.end_cost[member, end]
        routes.end[aircraft] = queue[labels[best, _NODE]]
        for step in range(labels[best, _DEPTH], routes.legs.shape[1]):
            routes.legs[aircraft, step] = NO_LEG
        while best:
            routes.legs[aircraft, labels[best, _DEPTH] - 1] = labels[best, _COPY]
            segment = segments.of_copy[labels[best, _COPY]]
            for entry in range(segments.rows.first[segment], segments.rows.first[segment + 1]):
                room[segments.rows.row[entry]] -= segments.rows.value[entry]
            best = labels[best, _PARENT]


@helper
def _index(network: Network, copies: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each node's queue, named by its last node; each arc's node; and the arcs of each copy as a linked list."""
    queue, tail = np.empty(len(network.stay), np.int32), np.empty(len(network.copy), np.int32)
    next_arc, arc_of_copy = np.empty(len(network.copy), np.int32), np.full(copies, -1, np.int32)
    for node in range(len(queue)):
        queue[node] = node if network.stay[node] == DEAD else queue[network.stay[node]]
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            tail[arc], next_arc[arc] = node, arc_of_copy[network.copy[arc]]
            arc_of_copy[network.copy[arc]] = arc
    return queue, tail, next_arc, arc_of_copy


@helper
def _fits(segments: Segments, labels: np.ndarray, label: int, segment: int, room: np.ndarray) -> bool:
    rows = segments.rows
    for entry in range(rows.first[segment], rows.first[segment + 1]):
        used, earlier = rows.value[entry], label
        while earlier:
            other = segments.of_copy[labels[earlier, _COPY]]
            for other_entry in range(rows.first[other], rows.first[other + 1]):
                if rows.row[other_entry] == rows.row[entry]:
                    used += rows.value[other_entry]
            earlier = labels[earlier, _PARENT]
        if rows.value[entry] > 0 and used > room[rows.row[entry]]:
            return False
    return True
