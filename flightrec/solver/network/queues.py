"""Which queue of aircraft may take which task: the input from which a fleet's network is built.

Each place has a queue. A flight that allows a shorter turn to some other, being its planned predecessor or its first
leg, also lands in a private queue. A maintenance visit has a queue for each queue that it can be entered from.
"""

from collections.abc import Iterator

import numpy as np
from flightrec_kernels.arrays import DEAD, Network, Segments
from flightrec_kernels.hanging import Ground, Links
from flightrec_kernels.network import build_network
from flightrec_kernels.risks import Risks

from flightrec.scenario.day import Flight
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, Legs
from flightrec.solver.network.fleets import Fleet, place_of
from flightrec.solver.network.maintenance import Visit
from flightrec.solver.network.segments import CopyFinder, minutes_of
from flightrec.solver.network.tasks import Layout

_LINK = np.dtype([(name, np.int64) for name in ("task", "first", "stop", *Links._fields[:-1])])


def fleet_network(layout: Layout, fleet: Fleet, segments: Segments, finder: CopyFinder, risks: Risks) -> Network:
    links, ground = fleet_links(layout, fleet, segments)
    return build_network(_for_the_kernel(links, segments, finder), segments, ground, risks)


def fleet_links(layout: Layout, fleet: Fleet, segments: Segments) -> tuple[np.ndarray, Ground]:
    """The network before it is spelt out by the minute. Each link has a `task`, and a `first` and a `stop` minute."""
    instance = layout.instance
    legs = instance.legs
    airports = len(layout.places)
    queue_of = np.zeros(2 * len(legs.airports), np.int64)  # by place; a queue has the number of its end node
    queue_of[layout.places] = 1 + np.arange(airports)

    leg_links, private = _leg_links(instance, fleet, queue_of, airports)
    queues = airports + 1 + len(private)
    all_links = [leg_links]
    leaves_from = queue_of[_origins(legs, fleet)[leg_links["task"] - fleet.first_task]]
    earliest = layout.tasks.earliest[leg_links["task"]]
    latest = layout.tasks.latest[leg_links["task"]]
    first_landing = np.full(queues, -NEVER)  # by private queue
    first_landing[leg_links["to_private_queue"]] = earliest + leg_links["block"]
    comes_from = first_landing[leg_links["queue"]]
    for entry, visit in fleet.entries():
        instance.check_clock()
        public = queue_of[place_of(legs, legs.airports[visit.airport], visit.before_flying)]
        # A shortcut counts however late it leaves, since the aircraft keeps its right to it when it is let out.
        is_near = np.where(leg_links["queue"] == public, earliest < visit.stop, comes_from <= visit.latest_landing)
        departures = leg_links[(leaves_from == public) & (latest >= visit.earliest_departure) & is_near]
        visit_links, queues = _visit_links(visit, entry, departures, public, queues)
        all_links += visit_links

    last_flights = [plane.past[-1] if plane.past else None for plane in fleet.planes]
    start_queue = [
        (layout.start_nodes[aircraft], private.get(flight, DEAD) if flight else DEAD)
        for aircraft, flight in zip(fleet.aircraft, last_flights, strict=True)
    ]
    ground = Ground(
        airports=airports,
        queues=queues,
        first_segment=int(np.searchsorted(segments.task, fleet.first_task)),
        turns=np.ascontiguousarray(instance.turns.minutes[fleet.type], np.int32),
        hours=instance.turns.clock.hours,
        start_queue=np.array(start_queue, np.int32),
        landed=instance.last_landings(fleet.planes),
    )
    instance.check_clock()
    return np.concatenate(all_links), ground


def _for_the_kernel(links: np.ndarray, segments: Segments, finder: CopyFinder) -> Links:
    links["first_copy"] = finder.at_or_after(links["task"], links["first"])
    links["stop_copy"] = finder.at_or_after(links["task"], links["stop"])
    links = links[links["first_copy"] < links["stop_copy"]]
    links = links[np.argsort(links["queue"], kind="stable")]
    by_arrival = np.argsort(minutes_of(segments, links["first_copy"]) + links["block"], kind="stable")
    columns = {name: links[name].astype(np.int32) for name in Links._fields[:-1]}
    return Links(**columns, by_arrival=by_arrival.astype(np.int32))


def _origins(legs: Legs, fleet: Fleet) -> np.ndarray:
    return place_of(legs, legs.origin[fleet.legs], fleet.from_stand)


def _leg_links(
    instance: Instance, fleet: Fleet, queue_of: np.ndarray, airports: int
) -> tuple[np.ndarray, dict[Flight, int]]:
    """The links of flights and ferries, and the private queue of each flight that has one."""
    legs = instance.legs
    leg = fleet.legs
    links = _blank(len(leg))
    links["task"] = fleet.first_task + np.arange(len(leg))
    links["turn_row"] = fleet.turn_row
    links["queue"] = queue_of[_origins(legs, fleet)]
    links["to_queue"] = queue_of[legs.destination[leg]]
    links["block"] = legs.block[leg]
    links["longest_turn"] = NEVER
    links["zone"] = instance.origin_zones(leg)

    flights = [instance.day.open[legs.names[index]] for index in leg[leg < legs.flights].tolist()]
    private: dict[Flight, int] = {}
    shortcuts = [
        (index, private.setdefault(previous, airports + 1 + len(private)), longest_turn, shortest_stay)
        for index, previous, longest_turn, shortest_stay in _shortcuts(instance, fleet, flights)
    ]
    links["to_private_queue"][: len(flights)] = [private.get(flight, DEAD) for flight in flights]
    index, *terms = np.array(shortcuts, np.int64).reshape(-1, 4).T
    short = links[index]
    short["queue"], short["longest_turn"], short["shortest_stay"] = terms
    through = [index for index, flight in enumerate(flights) if flight.through_from]
    return np.concatenate([np.delete(links, through) if through else links, short]), private


def _shortcuts(instance: Instance, fleet: Fleet, flights: list[Flight]) -> Iterator[tuple[int, Flight, int, int]]:
    """A flight's index, the flight that it may follow on other terms than usual, and its longest and shortest turn."""
    trusted = instance.day.settings.trust_schedule
    usual = instance.turns.minutes[fleet.type].max(axis=1)[fleet.turn_row].tolist()
    for index, flight in enumerate(flights):
        previous = flight.through_from or (flight.planned_previous if trusted else None)
        if previous is None or previous.destination != flight.origin:
            continue
        # Only an aircraft that has not flown yet can have come by a past flight.
        has_stand = instance.legs.airports[flight.origin] in fleet.stands
        if has_stand and fleet.from_stand[index] == (previous.name in instance.day.open):
            continue
        planned = max(0, flight.departure - previous.departure - previous.block)
        if flight.through_from and flight.through_turn is not None:
            capped = trusted and previous is flight.planned_previous
            yield index, previous, 0, min(flight.through_turn, planned if capped else NEVER)
        elif flight.through_from or planned < usual[index]:
            yield index, previous, planned, 0


def _visit_links(
    visit: Visit, entry_task: int, departures: np.ndarray, public: int, queues: int
) -> tuple[list[np.ndarray], int]:
    """The ways into and out of one visit, given the links that can follow it; and the new number of queues."""
    sources = [public, *sorted(set(departures["queue"].tolist()) - {public})]
    hangars = queues + np.arange(len(sources))

    enter = _blank(len(sources))
    enter["task"] = entry_task
    enter["queue"] = sources
    enter["block"] = 1
    enter["to_queue"] = hangars[0]
    enter["to_private_queue"][1:] = hangars[1:]

    leave = _blank(len(sources))
    leave["task"] = entry_task + 1
    leave["queue"] = hangars
    leave["lag"] = 1
    leave["block"] = visit.over + 1 - visit.latest_landing
    leave["to_queue"] = public
    leave["to_private_queue"][1:] = sources[1:]

    fly = departures.copy()
    fly["queue"] = hangars[0] + np.where(fly["queue"] == public, 0, 1 + np.searchsorted(sources[1:], fly["queue"]))
    fly["first"] = visit.earliest_departure
    fly["stop"] = visit.stop
    fly["shortest_stay"] = np.maximum(fly["shortest_stay"], visit.minutes)
    fly["latest_landing"] = visit.latest_landing
    fly["lag"] = 1
    return [enter, leave, fly], queues + len(sources)


def _blank(count: int) -> np.ndarray:
    links = np.zeros(count, _LINK)
    links["first"] = -NEVER
    links["stop"] = NEVER + 1
    links["latest_landing"] = NEVER
    return links
