"""Maintenance as tasks: an aircraft enters a hangar queue, and leaves it by a flight or by a task that lets it out."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from flightrec.scenario.day import FOREVER, Aircraft, Maintenance
from flightrec.solver.instance.legs import NEVER
from flightrec.solver.network.maintenance_sets import earliest_departure, latest_landing, sets_done_together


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

    @property
    def stop(self) -> int:
        """From this minute on, an aircraft that was let out has had time for any turn."""
        return self.over + 1 + self.longest_turn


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


def visits(
    aircraft: int, events: dict[int, Maintenance], zero: int, horizon: int, longest_turn: int
) -> Iterator[Visit]:
    """A visit for each set of events that one stay can do. A long stay is one visit after another."""
    by_airport = defaultdict(list)
    for place in sorted(events, key=lambda place: events[place]):
        if events[place].start <= latest_landing(events[place]):
            by_airport[events[place].airport].append(place)
    for places in by_airport.values():
        for chosen in sets_done_together([events[place] for place in places], longest_turn):
            yield _visit(aircraft, {places[at]: events[places[at]] for at in chosen}, zero, horizon, longest_turn)


def _visit(aircraft: int, events: dict[int, Maintenance], zero: int, horizon: int, longest_turn: int) -> Visit:
    together = list(events.values())
    minutes = max(event.minutes for event in together)
    ready = max(map(earliest_departure, together)) - zero
    departure = max(0, ready)
    landing = min(map(latest_landing, together)) - zero
    all_done = max(ready, landing + minutes)
    entry = min(landing, departure - max(minutes, longest_turn))
    # Nothing lands after the horizon, so a window that runs on beyond it needs no more minutes than these.
    landing = min(landing, max(horizon, entry))
    over = max(landing + 1, min(all_done - 1, max(horizon, departure)))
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
