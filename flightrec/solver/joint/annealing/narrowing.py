"""The part of a day that the annealer searches. It gives no bound, so it may leave out long delays and rare ferries."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flightrec.solver.instance.instance import Instance
from flightrec.solver.parameters import Annealing

_DELAYS = (2880, 1440, 1080, 840, 600, 480, 360, 240, 180, 120, 60)


def narrowed(instance: Instance, kept: Sequence[tuple[str, int, int]], tuning: Annealing) -> Instance:
    """To about `tuning.most_segments`. The `kept` legs, each a tail, a leg and a minute, stay possible."""
    day = instance.day
    legs = instance.legs
    turns = instance.turns
    span = max(1, int((legs.latest + legs.block).max(initial=0)))
    cuts = len(day.slots) + 2 * sum(map(len, day.closures.values()))
    cuts_a_minute = cuts / max(1, len(legs.airports)) / span

    def segments(minutes: np.ndarray) -> np.ndarray:
        return (minutes >= 0) * (1 + np.maximum(minutes, 0) * cuts_a_minute)

    fleets = np.bincount(np.concatenate([np.empty(0, np.int64), *turns.legs.values()]), minlength=len(legs.names))
    minutes = legs.latest - legs.earliest
    flights = slice(legs.flights)
    sizes = {delay: float(segments(np.minimum(minutes[flights], delay)) @ fleets[flights]) for delay in _DELAYS}
    delay = next((each for each in _DELAYS if sizes[each] <= tuning.flight_share * tuning.most_segments), _DELAYS[-1])
    latest = legs.latest.copy()
    latest[flights] = np.minimum(latest[flights], legs.earliest[flights] + delay)

    ranks = _ferry_ranks(instance)
    for tail, leg, minute in kept:
        latest[leg] = max(latest[leg], minute)
        if leg >= legs.flights:
            ranks[list(turns.legs).index(day.aircraft[tail].type), leg - legs.flights] = -np.inf
    order = np.argsort(ranks, axis=None, kind="stable")
    size = np.cumsum(np.broadcast_to(segments(minutes[legs.flights :]), ranks.shape).ravel()[order])
    is_chosen = np.zeros(ranks.size, bool)
    is_chosen[order] = size <= max(
        tuning.most_segments - sizes[delay], (1 - tuning.flight_share) * tuning.most_segments
    )
    is_chosen = (is_chosen.reshape(ranks.shape) & (ranks < np.inf)) | (ranks == -np.inf)
    latest[legs.flights :][~is_chosen.any(axis=0)] = legs.earliest[legs.flights :][~is_chosen.any(axis=0)] - 1

    rows = {
        kind: np.flatnonzero(np.append(np.ones(legs.flights, bool), ferries)[own])
        for (kind, own), ferries in zip(turns.legs.items(), is_chosen, strict=True)
    }
    turns = replace(
        turns,
        legs={kind: turns.legs[kind][rows[kind]] for kind in rows},
        minutes={kind: turns.minutes[kind][rows[kind]] for kind in rows},
    )
    return replace(instance, legs=replace(legs, latest=latest), turns=turns)


def _ferry_ranks(instance: Instance) -> np.ndarray:
    """By [type, ferry route], the least first: those that its family flies, that any flies, or between hubs."""
    day = instance.day
    legs = instance.legs
    airports = len(legs.airports)
    route = legs.origin * airports + legs.destination
    ferries = slice(legs.flights, None)
    busy = np.bincount(legs.origin[: legs.flights], minlength=airports)
    ends = np.minimum(busy[legs.origin[ferries]], busy[legs.destination[ferries]]) / (1 + legs.flights)

    def share(flights: np.ndarray) -> np.ndarray:
        counts = Counter(route[flights[flights < legs.flights]].tolist())
        own = np.zeros(len(ends))
        if counts:
            flown = np.array(sorted(counts))
            at = np.minimum(np.searchsorted(flown, route[ferries]), len(flown) - 1)
            own = (flown[at] == route[ferries]) * (1 + np.array([counts[each] for each in flown])[at] / legs.flights)
        return own

    by_any = share(np.arange(legs.flights))
    ranks = np.empty((len(instance.turns.legs), len(ends)))
    for place, (kind, own) in enumerate(instance.turns.legs.items()):
        longest = max(plane.range for plane in day.aircraft.values() if plane.type == kind)
        ranks[place] = np.where(legs.block[ferries] > longest, np.inf, -4 * share(own) - by_any - ends)
    return ranks
