"""Judges routes whose legs are given by name."""

from flightrec.plan.legs import Leg, ferry_leg, flight_leg
from flightrec.plan.route import judge_route
from flightrec.plan.turn_times import TurnTimes
from flightrec.plan.verdict import Verdict, Violation
from flightrec.scenario.scenario import Scenario
from flightrec.turns.lookup import resolve_turns


def ferry_name(origin: str, destination: str) -> str:
    return f"ferry:{origin}:{destination}"


class RouteJudge:
    """The checker's verdict on routes whose legs are given by name. It has no costs where a name is at fault."""

    def __init__(self, scenario: Scenario) -> None:
        self.day = scenario._day
        self.turn_table = resolve_turns(scenario).table
        self._turns = TurnTimes(self.day, self.turn_table)
        self._ferries = {ferry_name(*pair): pair for pair in self.day.ferry_routes}

    def __call__(self, tail: str, flights: list[str], departures: list[int]) -> Verdict:
        legs = list(map(self.leg, flights, departures))
        unknown = [self._unknown(name, tail) for name, leg in zip(flights, legs, strict=True) if leg is None]
        if tail not in self.day.aircraft:
            unknown.append(Violation(rule="tail", tail=tail, message=f"{tail} is no aircraft of the scenario"))
        if unknown:
            return Verdict(violations=tuple(unknown), costs={})
        return judge_route(self.day, self._turns, self.day.aircraft[tail], [leg for leg in legs if leg])

    def leg(self, name: str, departure: int) -> Leg | None:
        if flight := self.day.open.get(name):
            return flight_leg(flight, departure)
        if name in self.day.flights or not name.startswith("ferry:"):
            return None
        # An airport's name may itself hold a colon, so the allowed routes are tried first.
        origin, destination = self._ferries.get(name) or name.removeprefix("ferry:").partition(":")[::2]
        return ferry_leg(self.day, name, origin, destination, departure)

    def _unknown(self, name: str, tail: str) -> Violation:
        if name in self.day.flights:
            return Violation(rule="not_open", flight=name, tail=tail, message=f"{name} is not an open flight")
        return Violation(rule="cover", flight=name, tail=tail, message=f"{name} is no flight of the scenario")
