"""A scenario's crews, read by docs/crews.md with no code of flightrec's. Times are Unix minutes.

A leg is a row like a flight's, with its `role`. A planned one has the times that its crew was told.
"""

from itertools import pairwise
from math import inf
from operator import itemgetter
from types import SimpleNamespace
from zoneinfo import ZoneInfo

from tests.properties.reading import Reading, block, rows

RESTS = {
    "far117": {"rest": 600, "rest_at_base": 600, "rest_as_long_as_duty": False},
    "easa": {"rest": 600, "rest_at_base": 720, "rest_as_long_as_duty": True},
}


def operates(leg):
    return leg["role"] == "operate"


class CrewReading(Reading):
    """For a scenario with a `duty_limits` table of its own."""

    def __init__(self, scenario):
        self.pairings = [{"role": "operate", **row} for row in rows(scenario.pairings)]
        super().__init__(scenario)
        given = {key: value for key, value in vars(self.settings.crew).items() if value is not None}
        self.crew_rules = SimpleNamespace(**RESTS[given["rules"]] | given)
        self.duty_limits = [{"legs": 1, "flight_minutes": inf, **row} for row in rows(scenario.duty_limits)]
        self.operator = {row["flight"]: row.get("crew") for row in self.pairings if operates(row)}
        listed = {row["crew"]: row for row in (*self.pairings, *rows(scenario.crews)) if "crew" in row}
        self.crews = [self.crew(name, listed[name]) for name in sorted(listed)]

    def listed_legs(self, name):
        legs = []
        for row in (row for row in self.pairings if row.get("crew") == name):
            flight = self.flights[row["flight"]]
            told = row.get("departure", flight["departure"])
            legs.append({**flight, "role": row["role"], "departure": told, "arrival": told + block(flight)})
        return sorted(legs, key=itemgetter("departure"))

    def split_past_from_open(self):
        names = {row["crew"] for row in self.pairings if "crew" in row}
        pairs = [(a["flight"], b["flight"]) for name in names for a, b in pairwise(self.listed_legs(name))]
        super().split_past_from_open()
        while more := {after for before, after in pairs if before in self.open} - self.waiting:
            self.waiting |= more
            super().split_past_from_open()

    def crew(self, name, row):
        legs = self.listed_legs(name)
        planned = [leg for leg in legs if self.flights[leg["flight"]]["departure"] < self.end]
        kept = [leg for leg in planned if self.flights[leg["flight"]] not in self.dropped]
        later = [leg for leg in legs if leg not in planned and not self.is_cancelled(leg)]
        airport = row.get("airport") or (legs[0]["origin"] if legs else row["base"])
        is_reserve = not legs and "called" not in row
        called_out = self.start + self.crew_rules.call_out if is_reserve else -inf
        return SimpleNamespace(
            name=name,
            types=self.ratings(row, legs),
            base=row.get("base", airport),
            clock=ZoneInfo(row.get("timezone") or self.zones[airport]),
            airport=airport,
            end_airport=row.get("end_airport", kept[-1]["destination"] if kept else airport),
            earliest=max(self.start, called_out, row.get("available_from", -inf)),
            latest=row.get("available_until", inf),
            flying_left=row.get("flight_minutes_left", inf),
            duty_left=row.get("duty_minutes_left", inf),
            is_reserve=is_reserve,
            planned=planned,
            kept=kept,
            later=[] if "available_until" in row else self.until_a_rest(later),
            waited=(row["reported"], row.get("released", self.start)) if "reported" in row else None,
            outages=[self.interval(outage) for outage in self.of_kind("crew_outage", target=name)],
        )

    def ratings(self, row, legs):
        types = {aircraft["type"] for aircraft in self.aircraft.values()}
        if "type" in row:
            names = set(row["type"].split("|"))
            return {plane["type"] for plane in self.aircraft.values() if names & {plane["type"], plane.get("family")}}
        return {self.planned_type(leg) for leg in list(filter(operates, legs)) or legs} or types

    def until_a_rest(self, legs):
        rest = min(self.crew_rules.rest, self.crew_rules.rest_at_base)
        for count, (before, after) in enumerate(pairwise(legs), 1):
            if after["departure"] - before["arrival"] >= rest:
                return legs[:count]
        return legs
