"""What the checker says of a plan, and the names of the rules and costs that it uses."""

from collections.abc import Mapping
from dataclasses import dataclass

from flightrec.scenario.errors import printable

RULES = {
    "cover": "Each open flight is listed once, and no unknown flight is listed.",
    "not_open": "A flight that is past, or scheduled after the end, stays as it is.",
    "tail": "A leg is flown by an aircraft of the scenario.",
    "type": "A flight is flown by its planned type or that type's family.",
    "airports": "A flight keeps its origin and destination.",
    "block_time": "A leg keeps its block time.",
    "too_early": "A leg leaves no earlier than its schedule and the start.",
    "too_late": "A leg leaves within its longest delay and before the end.",
    "chain": "An aircraft leaves from where it last landed.",
    "available": "An aircraft flies only while it is available.",
    "turn": "An aircraft has its turn time between landing and leaving.",
    "closure": "Nothing leaves or lands during a closure or a curfew.",
    "outage": "An aircraft stays on the ground during its outage.",
    "held": "A flight with a delay disruption leaves at least that late.",
    "must_cancel": "A flight with a cancel disruption does not fly.",
    "airport_limit": "An airport's departures and arrivals stay within its limits.",
    "max_swaps": "No more flights change tail than the cap allows.",
    "restriction": "An aircraft flies no leg that it is barred from.",
    "range": "No leg is longer than its aircraft's range.",
    "through": "A through flight follows its first leg on the same aircraft.",
    "ferry": "A ferry flies an allowed route.",
    "lock": "A locked flight is flown, on the locked tail and at the locked time.",
    "constraint": "Each side constraint holds.",
    "parking_limit": "No aircraft comes to an airport so that more stand there than its parking limit allows.",
    "flying_limit": "An aircraft flies no more minutes and cycles before a maintenance than that allows.",
    "booking": "A booking's groups add up to its passengers, and no unknown booking is listed.",
    "trip": "A group keeps the legs that have left, and goes on to its destination by legs that fly and chain.",
    "connection": "A group has the airport's connection time between two legs.",
    "trip_delay": "A group arrives within its booking's longest delay.",
    "seats": "No cabin carries more passengers and deadheading crew than it has seats.",
    "bump": "Passengers whose booked trip still works stay on it, but for as many as their cabins are oversold by.",
    "crew_cover": "A leg that needs a crew has exactly one, and crews are listed only on open legs that fly.",
    "crew_rating": "A crew operates only the types that it is rated on.",
    "crew_chain": "A crew leaves from where it last landed.",
    "crew_report": "A crew reports no earlier than the start and its available_from, and in time for its leg.",
    "crew_connection": "A crew has landed before it leaves, and has its connection time to change aircraft.",
    "crew_available": "A crew is released by its available_until.",
    "crew_outage": "A crew flies no leg during its outage.",
    "flight_duty_period": "Each leg that a crew operates lands within the flight duty period from its report.",
    "flying_time": "A crew operates no more block minutes in a duty than the table of limits allows.",
    "max_duty": "No duty, from report to release, is longer than max_duty.",
    "flight_minutes_left": "A crew operates no more block minutes than it has left.",
    "duty_minutes_left": "A crew is on duty for no more minutes than it has left.",
    "crew_rest": "A crew has a rest before legs after the end that break a limit by themselves.",
    "third_pilot": "A leg in a duty that needs a third pilot stays with its planned crew.",
    "notice": "Nothing is reinstated, brought forward, given another tail or newly ferried within the notice.",
    "crew_notice": "A crew boards no flight that is new to it within the notice.",
}

COST_KINDS = (
    "delay",
    "cancel",
    "swap",
    "imbalance",
    "position",
    "maintenance",
    "type_change",
    "spill",
    "late",
    "ferry",
    "change",
)
PASSENGER_COST_KINDS = ("trip_delay", "compensation", "stranded", "rebooking", "downgrade")
CREW_COST_KINDS = ("crew_change", "deadhead", "reserve", "crew_position")


def without_risk(costs: Mapping[str, float]) -> float:
    """What a plan costs if nothing slips."""
    return sum(cost for kind, cost in costs.items() if kind != "risk")


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken rule.

    Attributes:
        rule: The rule's name, such as "turn" or "closure".
        message: What is wrong, in words.
        flight: The flight or ferry that breaks it, or None where the rule is about no single one.
        tail: The aircraft that breaks it, or None where the rule is about no single one.
        crew: The crew that breaks it, or None where the rule is about no single one.
        minutes: By how much a crew breaks a limit on its time. None for every other rule.
    """

    rule: str
    message: str
    flight: str | None = None
    tail: str | None = None
    crew: str | None = None
    minutes: int | None = None

    def __str__(self) -> str:
        return printable(f"{self.rule}: {self.message}")


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The rules that a plan breaks, and what it costs.

    Attributes:
        violations: Every breach of a rule. Empty for a valid plan.
        costs: The cost by kind, such as "delay" or "cancel". An invalid plan is costed as far as it can be.
    """

    violations: tuple[Violation, ...]
    costs: dict[str, float]

    @property
    def valid(self) -> bool:
        """Whether every rule holds."""
        return not self.violations

    @property
    def cost(self) -> float:
        """The sum of `costs`."""
        return sum(self.costs.values())
