"""The first plan: each aircraft in turn takes its cheapest route over its own tasks, in the room that is left."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Network, Resources, Routes, Segments
from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.resources import has_resources, keeps_resources
from flightrec_kernels.timetable import NO_ARC, Timetable, catch

# The fields of a label, which is a partial route.
_NODE = 0
_PRIVATE = 1
_COPY = 2
_PARENT = 3
_DEPTH = 4
_ALL = -1
_MOST_LABELS = 64  # for each task; more would only matter on a rotation that is beyond repair


class Rotations(NamedTuple):
    """The tasks that each aircraft of a fleet tries, in order."""

    first: np.ndarray  # one more than there are aircraft
    first_copy: np.ndarray  # of each task
    stop_copy: np.ndarray
    price: np.ndarray  # by segment, for its owner: its cost less what doing it saves
    end_cost: np.ndarray  # [aircraft, node up to `airports`]


@kernel
def repair_rotations(
    timetable: Timetable,
    segments: Segments,
    resources: Resources,
    rotations: Rotations,
    room: np.ndarray,
    routes: Routes,
) -> None:
    """Writes each aircraft's route at its place in `routes`, and takes what it uses off each row's `room`."""
    network = timetable.network
    for member in range(len(network.start)):
        aircraft = timetable.first_aircraft + member
        tasks = range(rotations.first[member], rotations.first[member + 1])
        labels = np.empty((1 + _MOST_LABELS * len(tasks), 5), np.int32)
        labels[0, _NODE], labels[0, _PRIVATE] = network.start[member]
        labels[0, _DEPTH] = 0
        spent = np.zeros(len(labels))
        legs = routes.legs[aircraft]
        count = 1
        for task in tasks:
            earlier = count
            # All labels compete for the task. Then each tries alone, if the dearer may have more of a resource left.
            for alone in range(_ALL, earlier if has_resources(resources, aircraft) else 0):
                if alone != _ALL and count > earlier and alone == labels[earlier, _PARENT]:
                    continue
                cheapest = np.inf
                for copy in range(rotations.first_copy[task], rotations.stop_copy[task]):
                    if count == earlier + _MOST_LABELS:
                        break
                    segment = segments.of_copy[copy]
                    price = rotations.price[segment]
                    price += assignment_cost(segments.assignments, segment, aircraft)
                    price += segments.slope[segment] * (copy - segments.first_copy[segment])
                    improved = False
                    for label in range(max(alone, 0), earlier if alone == _ALL else alone + 1):
                        if spent[label] + price >= cheapest:
                            continue
                        arc = catch(timetable, copy, labels[label, _NODE], labels[label, _PRIVATE])
                        if arc == NO_ARC or not _fits(segments, labels, label, segment, room):
                            continue
                        if _lasts(segments, resources, aircraft, labels, label, copy, legs):
                            _extend(network, labels, label, arc, count)
                            cheapest = spent[count] = spent[label] + price
                            improved = True
                    count += improved
        best = _best_to_end(network, labels[:count], spent, rotations.end_cost[member])
        routes.end[aircraft] = network.queue[labels[best, _NODE]]
        _take_route(segments, labels, best, legs, room)


@helper
def _extend(network: Network, labels: np.ndarray, label: int, arc: int, new: int) -> None:
    labels[new, _NODE] = network.head[arc]
    labels[new, _PRIVATE] = network.private_head[arc]
    labels[new, _COPY] = network.copy[arc]
    labels[new, _PARENT] = label
    labels[new, _DEPTH] = labels[label, _DEPTH] + 1


@helper
def _best_to_end(network: Network, labels: np.ndarray, spent: np.ndarray, end_cost: np.ndarray) -> int:
    best = 0
    cheapest = np.inf
    for label in range(len(labels)):
        end = network.queue[labels[label, _NODE]]
        if end <= network.airports and spent[label] + end_cost[end] < cheapest:
            best = label
            cheapest = spent[label] + end_cost[end]
    return best


@helper
def _take_route(segments: Segments, labels: np.ndarray, label: int, legs: np.ndarray, room: np.ndarray) -> None:
    for step in range(labels[label, _DEPTH], len(legs)):
        legs[step] = NO_LEG
    while label:
        legs[labels[label, _DEPTH] - 1] = labels[label, _COPY]
        segment = segments.of_copy[labels[label, _COPY]]
        for entry in range(segments.rows.first[segment], segments.rows.first[segment + 1]):
            room[segments.rows.row[entry]] -= segments.rows.value[entry]
        label = labels[label, _PARENT]


@helper
def _fits(segments: Segments, labels: np.ndarray, label: int, segment: int, room: np.ndarray) -> bool:
    rows = segments.rows
    for entry in range(rows.first[segment], rows.first[segment + 1]):
        used = rows.value[entry]
        earlier = label
        while earlier:
            other = segments.of_copy[labels[earlier, _COPY]]
            for other_entry in range(rows.first[other], rows.first[other + 1]):
                if rows.row[other_entry] == rows.row[entry]:
                    used += rows.value[other_entry]
            earlier = labels[earlier, _PARENT]
        if rows.value[entry] > 0 and used > room[rows.row[entry]]:
            return False
    return True


@helper
def _lasts(
    segments: Segments, resources: Resources, aircraft: int, labels: np.ndarray, label: int, copy: int, legs: np.ndarray
) -> bool:
    """Whether the aircraft's resources last for the label's route and one more copy. `legs` is working space."""
    if not has_resources(resources, aircraft):
        return True
    count = labels[label, _DEPTH] + 1
    legs[count - 1] = copy
    while label:
        legs[labels[label, _DEPTH] - 1] = labels[label, _COPY]
        label = labels[label, _PARENT]
    return keeps_resources(resources, segments, aircraft, legs, count)
