"""Maintenance as tasks: an aircraft enters a hangar queue, and leaves it by a flight or by a task that lets it out."""

from itertools import combinations
from typing import NamedTuple

from flightrec.scenario.day import FOREVER, Aircraft, Maintenance
from flightrec.solver.instance.legs import NEVER


class Visit(NamedTuple):
    """One stay on the ground that does all of `events`. Minutes count from the solver's zero."""

    aircraft: int
    airport: str
    events: tuple[int, ...]  # places in the layout's list of maintenance
    minutes: int
    first_entry: int  # landing any earlier makes no difference
    latest_landing: int
    earliest_departure: int
    over: int  # an aircraft that stays past this minute is free of it
    longest_turn: int
    before_flying: bool  # at the stand of the aircraft that have not flown yet


def outstanding(plane: Aircraft) -> list[Maintenance]:
    """The events that no stay between past flights has done."""
    places = [plane.first_airport, *(flight.destination for flight in plane.past)]
    arrivals = [-FOREVER, *(flight.landed for flight in plane.past)]
    stays = list(zip(places, arrivals, [flight.left for flight in plane.past], strict=False))
    return [
        event
        for event in plane.maintenance
        if not any(
            airport == event.airport and min(left, event.end) - max(came, event.start) >= event.minutes
            for airport, came, left in stays
        )
    ]


def visits(aircraft: int, events: dict[int, Maintenance], zero: int, horizon: int, longest_turn: int) -> list[Visit]:
    """A visit for each event, and for each set of events so close that one visit after another would be too strict."""
    clusters: list[list[int]] = []
    for place in sorted(events, key=lambda place: events[place]):
        event = events[place]
        if event.end - event.start < event.minutes:
            continue
        if clusters and any(_interferes(events[other], event, longest_turn) for other in clusters[-1]):
            clusters[-1].append(place)
        else:
            clusters.append([place])
    return [
        _visit(aircraft, {place: events[place] for place in chosen}, zero, horizon, longest_turn)
        for cluster in clusters
        for size in range(1, len(cluster) + 1)
        for chosen in combinations(cluster, size)
    ]


def _visit(aircraft: int, events: dict[int, Maintenance], zero: int, horizon: int, longest_turn: int) -> Visit:
    together = list(events.values())
    minutes = max(event.minutes for event in together)
    departure = max(0, *(event.start + event.minutes - zero for event in together))
    landing = min(event.end - event.minutes - zero for event in together)
    entry = min(landing, departure - max(minutes, longest_turn))
    # Nothing lands after the horizon, so a window that runs on beyond it needs no more minutes than these.
    landing = min(landing, max(horizon, entry))
    over = max(landing + 1, min(max(event.end for event in together) - zero - 1, max(horizon, departure)))
    times = {"first_entry": entry, "latest_landing": landing, "earliest_departure": departure, "over": over}
    return Visit(
        aircraft=aircraft,
        airport=together[0].airport,
        events=tuple(events),
        minutes=min(minutes, NEVER),
        longest_turn=longest_turn,
        before_flying=False,
        **{name: max(-NEVER, min(NEVER, time)) for name, time in times.items()},
    )


def _interferes(earlier: Maintenance, later: Maintenance, longest_turn: int) -> bool:
    # An aircraft is let out of a visit as if it had just landed.
    let_out = earlier.end + (earlier.minutes == 1)
    return earlier.airport == later.airport and let_out > min(later.start, later.start + later.minutes - longest_turn)
