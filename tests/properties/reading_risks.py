"""A connection's risk, after docs/robust.md. The spreads and the closures' intervals are taken as data."""

from fractions import Fraction
from math import floor

from flightrec.turns.spreads import turn_spreads
from tests.properties.reading import Reading, block


class RiskReading(Reading):
    def __init__(self, scenario):
        super().__init__(scenario)
        self.closures = scenario._day.closures
        self.spreads = turn_spreads(scenario._day) if self.settings.robust else None

    def first_leg(self, flight):
        first = self.flights.get(flight.get("through_from"))
        return None if first is None or self.is_cancelled(first) else first

    def central_turn(self, flight, type):
        if self.first_leg(flight) and "through_turn" in flight:
            return flight["through_turn"]
        return self.turn(flight["flight"], flight["origin"], type, max(flight["departure"], self.start))

    def spares(self, flight, type):
        """How much of a slip is absorbed before each flight that it may reach, this one first."""
        for name, after in self.open.items():
            follows = self.planned_before[name] == flight["flight"] and after["origin"] == flight["destination"]
            if follows and not self.is_cancelled(after) and (name, type) in self.spreads.row_of:
                spare = max(0, after["departure"] - flight["arrival"] - self.central_turn(after, type))
                return [0, *(spare + later for later in self.spares(after, type))]
        return [0]

    def risk(self, leg, last):
        flight, type = self.open[leg["flight"]], self.aircraft[leg["tail"]]["type"]
        turns = self.central_turn(flight, type) + self.spreads.minutes[self.spreads.row_of[leg["flight"], type]]

        def chance(minutes):
            return Fraction(int((turns > minutes).sum()), len(turns))

        spares = self.spares(flight, type)
        ground = leg["departure"] - last["arrival"]
        risk = sum(min(1, sum(chance(minute + spare) for spare in spares)) for minute in range(ground, turns.max()))
        barred = [(start, start - end) for start, end in self.closures.get(leg["origin"], ())]
        barred += [(start - block(leg), start - end) for start, end in self.closures.get(leg["destination"], ())]
        if later := [(start, less) for start, less in barred if start > leg["departure"]]:
            start, less = min(later)
            risk += min(-less, flight.get("max_delay", self.settings.max_delay)) * chance(start - 1 - last["arrival"])
        return floor(risk + Fraction(1, 2))
