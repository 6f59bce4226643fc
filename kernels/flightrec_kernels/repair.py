"""The first plan: each aircraft in turn takes its cheapest route over its own tasks, in the room that is left."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Network, Resources, Routes, Segments
from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import allocating_helper, helper, kernel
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
_RECENT_LABELS = 128  # of older ones, only each queue's cheapest is tried, so that work grows with a rotation's length


class Rotations(NamedTuple):
    """The tasks that each aircraft of a fleet tries, in order."""

    first: np.ndarray  # one more than there are aircraft
    first_copy: np.ndarray  # of each task
    stop_copy: np.ndarray
    price: np.ndarray  # by segment, for its owner: its cost less what doing it saves
    saved_once: np.ndarray  # by row: a saving in `price` that a route gets only the first time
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
    first_user = np.full((len(room), 2), -1, np.int32)  # by row: the last aircraft in it, and its first label there
    for member in range(len(network.start)):
        aircraft = timetable.first_aircraft + member
        tasks = range(rotations.first[member], rotations.first[member + 1])
        labels = np.empty((1 + _MOST_LABELS * len(tasks), 5), np.int32)
        labels[0, _NODE], labels[0, _PRIVATE] = network.start[member]
        labels[0, _DEPTH] = 0
        spent = np.zeros(len(labels))
        legs = routes.legs[aircraft]
        count = 1
        live = np.zeros(len(labels), np.int32)
        caught = np.empty_like(live)  # by place in `live`: a segment whose later copies are no better for it
        tried = 1
        for task in tasks:
            earlier = count
            least_spent = spent[live[:tried]].min()
            # All labels compete for the task. Then each tries alone, if the dearer may have more of a resource left.
            for alone in range(_ALL, tried if has_resources(resources, aircraft) else 0):
                if alone != _ALL and count > earlier and live[alone] == labels[earlier, _PARENT]:
                    continue
                cheapest = np.inf
                caught[:tried] = -1
                for copy in range(rotations.first_copy[task], rotations.stop_copy[task]):
                    if count == earlier + _MOST_LABELS:
                        break
                    segment = segments.of_copy[copy]
                    price = rotations.price[segment]
                    price += assignment_cost(segments.assignments, segment, aircraft)
                    price += segments.slope[segment] * (copy - segments.first_copy[segment])
                    if least_spent + price >= cheapest:
                        continue
                    improved = False
                    for place in range(max(alone, 0), tried if alone == _ALL else alone + 1):
                        label = live[place]
                        if caught[place] == segment or spent[label] + price >= cheapest:
                            continue
                        arc = catch(timetable, copy, labels[label, _NODE], labels[label, _PRIVATE])
                        if arc == NO_ARC:
                            continue
                        caught[place] = segment
                        total = spent[label] + price
                        total += _surcharge(segments, rotations, labels, label, segment, room, first_user, aircraft)
                        if total < cheapest and _lasts(segments, resources, aircraft, labels, label, copy, legs):
                            _extend(network, labels, label, arc, count)
                            cheapest = spent[count] = total
                            improved = True
                    count += improved
            for label in range(earlier, count):
                live[tried] = label
                tried += 1
                segment = segments.of_copy[labels[label, _COPY]]
                for entry in range(segments.rows.first[segment], segments.rows.first[segment + 1]):
                    row = segments.rows.row[entry]
                    if first_user[row, 0] != aircraft:
                        first_user[row, 0] = aircraft
                        first_user[row, 1] = label
            if count // _RECENT_LABELS > max(1, earlier // _RECENT_LABELS):
                tried = _forget_old(network, labels, spent, live[:tried])
        best = _best_to_end(network, labels[:count], spent, rotations.end_cost[member])
        routes.end[aircraft] = network.queue[labels[best, _NODE]]
        _take_route(segments, labels, best, legs, room)


@allocating_helper
def _forget_old(network: Network, labels: np.ndarray, spent: np.ndarray, live: np.ndarray) -> int:
    """Moves the labels that are still worth trying to the front, and counts them."""
    old = len(live) - _RECENT_LABELS
    cheapest = np.full(network.queues, np.inf)
    for label in live[:old]:
        queue = network.queue[labels[label, _NODE]]
        cheapest[queue] = min(cheapest[queue], spent[label])
    kept = 0
    for place in range(len(live)):
        label = live[place]
        queue = network.queue[labels[label, _NODE]]
        if place >= old or spent[label] == cheapest[queue]:
            cheapest[queue] = -np.inf
            live[kept] = label
            kept += 1
    return kept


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
def _surcharge(
    segments: Segments,
    rotations: Rotations,
    labels: np.ndarray,
    label: int,
    segment: int,
    room: np.ndarray,
    first_user: np.ndarray,
    aircraft: int,
) -> float:
    """The savings that the label's route has had already. Infinite if the segment does not fit in the room."""
    rows = segments.rows
    surcharge = 0.0
    for entry in range(rows.first[segment], rows.first[segment + 1]):
        row = rows.row[entry]
        used = rows.value[entry]
        earlier = label
        while first_user[row, 0] == aircraft and earlier >= first_user[row, 1]:
            other = segments.of_copy[labels[earlier, _COPY]]
            for other_entry in range(rows.first[other], rows.first[other + 1]):
                if rows.row[other_entry] == row:
                    used += rows.value[other_entry]
            earlier = labels[earlier, _PARENT]
        if rows.value[entry] > 0 and used > room[row]:
            return np.inf
        if used > rows.value[entry]:
            surcharge += rotations.saved_once[row]
    return surcharge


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
