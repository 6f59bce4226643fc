"""Outages and maintenance.

The challenge's checkers judge both by a flight's date rather than by its time, and so refuse some sound plans. Those
are ruled out here, by restrictions and by caps on delay.
"""

from collections import defaultdict
from datetime import datetime

from flightrec.formats.datasets.roadef.records import DAY, MINUTE, Check, Instance, Plane, Row, midnight
from flightrec.formats.datasets.roadef.schedule import Planned, Schedule, flights_of


class Groundings:
    def __init__(self, instance: Instance, schedule: Schedule, max_delay: int, ferries: list[Row]) -> None:
        self.disruptions: list[Row] = []
        self.restrictions: list[Row] = []
        self.max_delays: dict[str, int] = {}  # by flight, where lower than `max_delay`
        self._config = instance.config
        self._ferries = ferries
        self._max_delay = max_delay
        self._free_by_family: defaultdict[str, list[Planned]] = defaultdict(list)
        self._fixed_by_tail: defaultdict[str, list[Planned]] = defaultdict(list)
        for flight, plane in flights_of(schedule):
            if flight.is_free:
                self._free_by_family[plane.family].append(flight)
            elif not flight.is_cancelled:
                self._fixed_by_tail[plane.tail].append(flight)
        for tail, start, end in instance.outages:
            if tail in instance.planes:
                self._add_outage(instance.planes[tail], start, end)
        for plane in instance.planes.values():
            if plane.maintenance:
                self._add_maintenance(plane, plane.maintenance)

    def _add_outage(self, plane: Plane, start: datetime, end: datetime) -> None:
        """No flight dated on its first day may follow it. One that ends that day bars the whole date."""
        first_day = midnight(start)
        if midnight(end) == first_day:
            start = min(start, max(first_day, self._config.start))
            end = first_day + DAY
        self.disruptions.append({"kind": "outage", "target": plane.tail, "start": start, "end": end})
        for flight in self._free_by_family[plane.family]:
            if flight.date == first_day and self._can_leave(flight, end):
                if flight.arrival <= start:  # the aircraft may still fly it beforehand
                    self._leave_before(flight, end)
                else:
                    self.restrictions.append({"tail": plane.tail, "flight": flight.name})

    def _add_maintenance(self, plane: Plane, check: Check) -> None:
        before = [flight for flight in self._fixed_by_tail[plane.tail] if flight.leaves < check.start]
        flown = sum(flight.block for flight in before if flight.has_left(self._config.start))
        when = {"start": check.start, "end": check.end, "flight_minutes": max(0, check.allowance - flown)}
        self.disruptions.append({"kind": "maintenance", "target": plane.tail, "airport": check.airport, **when})
        first_day = midnight(check.start)
        for flight in self._free_by_family[plane.family]:
            if flight.date < first_day:  # it would count as flown before the maintenance, whenever it left
                self._leave_before(flight, check.end)
        if not before and plane.airport == check.airport and check.end < self._config.end:
            self._guard_first_flight(plane, check)

    def _guard_first_flight(self, plane: Plane, check: Check) -> None:
        """An aircraft may stand still until its maintenance, but its first flight then counts as flown before it.

        So that flight must be within the allowance, and must not be dated on the eve of an overnight maintenance.
        """
        fixed_routes = {(flight.origin, flight.destination) for flight in self._fixed_by_tail[plane.tail]}
        too_far = [
            ferry["destination"]
            for ferry in self._ferries
            if ferry["origin"] == check.airport
            and check.allowance < ferry["minutes"] <= plane.range
            and (ferry["origin"], ferry["destination"]) not in fixed_routes
        ]
        self.restrictions += [{"tail": plane.tail, "origin": check.airport, "destination": far} for far in too_far]
        for flight in self._free_by_family[plane.family]:
            if flight.origin == check.airport and self._can_leave(flight, check.end):
                if check.allowance < flight.block <= plane.range and flight.destination not in too_far:
                    self.restrictions.append({"tail": plane.tail, "flight": flight.name})
                if flight.date < midnight(check.end) and flight.date == midnight(check.start):
                    self._leave_before(flight, check.end)

    def _can_leave(self, flight: Planned, moment: datetime) -> bool:
        """Whether it can leave then or later, and still land within the window."""
        delay = max(0, (moment - flight.departure) // MINUTE)
        most = self.max_delays.get(flight.name, self._max_delay)
        return delay <= most and flight.arrival + delay * MINUTE <= self._config.end

    def _leave_before(self, flight: Planned, moment: datetime) -> None:
        if self._can_leave(flight, moment):
            self.max_delays[flight.name] = max(0, (moment - flight.departure) // MINUTE - 1)
