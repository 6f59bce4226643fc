"""The page's headline figures and small tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pyarrow as pa

from flightrec.plan.causes import Cause, Change
from flightrec.plan.crews.figures import TIGHT_MINUTES, count_crews
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.figures import count_plan
from flightrec.plan.passengers.figures import count_passengers
from flightrec.plan.passengers.groups import Group
from flightrec.plan.verdict import without_risk
from flightrec.report.clocks import dated_time
from flightrec.scenario.arrays import list_values
from flightrec.scenario.day import Day

_COST_NAMES = {
    "delay": "Delays",
    "cancel": "Cancellations",
    "swap": "Swaps",
    "imbalance": "Aircraft short at the end",
    "position": "Tails out of position",
    "maintenance": "Missed maintenance",
    "type_change": "Type changes",
    "spill": "Passengers left behind",
    "late": "Flights not on time",
    "ferry": "Ferries",
    "change": "Changed announcements",
    "operating": "Operating, against the schedule",
    "risk": "Risk of slipping",
    "trip_delay": "Passengers late",
    "compensation": "Compensation",
    "stranded": "Passengers stranded",
    "rebooking": "Rebookings",
    "downgrade": "Downgrades",
    "crew_change": "Crew changes",
    "deadhead": "Deadheads",
    "reserve": "Reserves",
    "crew_position": "Crews left away",
}
_TALLIED = ("cancelled", "delayed", "minutes", "swapped", "ferries")


class Headline(NamedTuple):
    label: str
    figure: str
    notes: list[str]


@dataclass(frozen=True)
class _Connection:
    time: str
    airport: str
    tail: str
    previous: str
    flight: str
    ground: int


@dataclass(frozen=True)
class Risk(_Connection):
    needed: int


@dataclass(frozen=True)
class Fragile(_Connection):
    slip_chance: str
    passed_on: str


def figure(amount: float) -> str:
    return f"{amount:z,.2f}".removesuffix(".00")


def percent(share: float) -> str:
    """A gap. One that is not zero never reads as zero."""
    if share > 1:  # the bound and the cost have opposite signs
        return "over 100%"
    return "0%" if share <= 0 else "under 0.01%" if share < 1e-4 else f"{share:.2%}"


def cost_headline(day: Day, cost: float, baseline_cost: float | None, sequential_cost: float | None) -> Headline:
    """With passengers or crews, doing nothing may simply not have been costed."""
    against = [] if day.passengers or day.crews or baseline_cost is not None else ["Doing nothing breaks a rule"]
    for rival, otherwise in (("Doing nothing", baseline_cost), ("Aircraft first", sequential_cost)):
        if otherwise is not None:
            against.append(f"{rival}: {figure(otherwise)}")
            if (saving := otherwise - cost) > 0:
                saves = "Together saves" if day.crews and rival == "Aircraft first" else "Saves"
                against.append(f"{saves} {figure(saving)}" + (f" ({saving / otherwise:.0%})" if cost >= 0 else ""))
    return Headline("Cost with risk" if day.settings.robust else "Cost", figure(cost), against)


def expected_headline(expected_cost: float, costs: Mapping[str, float]) -> Headline:
    notes = ["When turns vary", f"Planned: {figure(without_risk(costs))}"]
    return Headline("Expected cost", figure(round(expected_cost)), notes)


def passenger_headlines(groups: Sequence[Group]) -> list[Headline]:
    counts = {name: figure(count) for name, count in count_passengers(groups).items()}
    return [
        Headline("Passengers", counts["booked"], [f"{counts['as_booked']} on their booked flights"]),
        Headline("Stranded", counts["stranded"], []),
        Headline("Rebooked", counts["rebooked"], []),
        Headline("Arrive late", counts["late"], [f"By {counts['delay_minutes']} minutes in all"]),
        Headline("Downgraded", counts["downgraded"], []),
    ]


def crew_headlines(rosters: Rosters, costs: Mapping[str, float]) -> list[Headline]:
    counts = {name: figure(count) for name, count in count_crews(rosters).items()}
    charged = (
        ("Crew changes", "crew_changes", "crew_change"),
        ("New deadheads", "deadheads", "deadhead"),
        ("Reserves called", "reserves_called", "reserve"),
        ("Crews left away", "out_of_position", "crew_position"),
    )
    return [
        Headline("Crews flying", counts["flying"], [f"Of {counts['listed']}"]),
        *(Headline(label, counts[name], [f"Cost {figure(costs[kind])}"]) for label, name, kind in charged),
        Headline("Tight duties", counts["tight_duties"], [f"{TIGHT_MINUTES} minutes left, or less"]),
    ]


def headlines(day: Day, decisions: Decisions, costs: Sequence[Headline], baseline: Decisions | None) -> list[Headline]:
    cards = list(costs)
    counts = count_plan(day, decisions)
    otherwise = {} if baseline is None else _service(day, count_plan(day, baseline))
    for label, value in _service(day, counts).items():
        cards.append(Headline(label, value, [f"Doing nothing: {otherwise[label]}"] if otherwise else []))
    cap = day.settings.max_swaps
    cards.append(Headline("Swapped", figure(counts["swaps"]), [] if cap is None else [f"At most {figure(cap)}"]))
    if day.ferry_routes:
        cards.append(Headline("Ferries", figure(counts["ferries"]), []))
    return cards


def _service(day: Day, counts: Mapping[str, int]) -> dict[str, str]:
    return {
        f"On time ({day.settings.on_time} min)": f"{counts['on_time'] / len(day.open):.1%}" if day.open else "–",
        "Cancelled": figure(counts["cancelled"]),
        "Delayed": figure(counts["delayed"]),
        "Minutes of delay": figure(counts["delay_minutes"]),
    }


def cost_shares(costs: Mapping[str, float]) -> list[tuple[str, float, float]]:
    """Each kind that is charged, the dearest first, with its share of the whole. A saving's share is negative."""
    charged = sorted(((amount, kind) for kind, amount in costs.items() if amount), reverse=True)
    whole = sum(map(abs, costs.values()))
    return [(_COST_NAMES.get(kind, kind), amount, amount / whole) for amount, kind in charged]


def tally_roots(decisions: Decisions, causes: Mapping[Change, Cause]) -> list[tuple[str, list[int]]]:
    """For each disruption, the changes that were traced to it, those that touch the most flights first."""
    tallies: defaultdict[str | None, Counter[str]] = defaultdict(Counter)
    for flight in decisions.cancelled:
        tallies[causes[Change("move", flight.name)].root]["cancelled"] += 1
    for tail, route in decisions.routes.items():
        for leg in route:
            if leg.flight is None or leg.flight.tail not in (None, tail):
                tallies[causes[Change("move", leg.name)].root]["swapped" if leg.flight else "ferries"] += 1
            if leg.flight and (delay := leg.departure - leg.flight.departure):
                tallies[causes[Change("delay", leg.name)].root].update(delayed=1, minutes=delay)
    ranked = sorted(tallies.items(), key=lambda item: item[1]["minutes"] - item[1].total())
    return [
        (root[0].upper() + root[1:] if root else "No traced cause", [tally[column] for column in _TALLIED])
        for root, tally in ranked
    ]


def list_risks(day: Day, at_risk: pa.Table) -> list[Risk]:
    rows = sorted(_connection_rows(at_risk, "turn"))
    return [Risk(dated_time(day, airport, minute), airport, *rest) for minute, airport, *rest in rows]


def list_fragile(day: Day, fragile: pa.Table) -> list[Fragile]:
    """The worst first. A ferry has no chance of slipping."""
    listed = []
    for minute, airport, *rest, chance, passed_on in _connection_rows(fragile, "slip_chance", "passed_on"):
        rest += ["·" if chance is None else f"{chance:.0%}", figure(round(passed_on))]
        listed.append(Fragile(dated_time(day, airport, minute), airport, *rest))
    return listed


def _connection_rows(table: pa.Table, *own_columns: str) -> Iterator[tuple[Any, ...]]:
    columns = ("departure", "airport", "tail", "inbound", "flight", "ground", *own_columns)
    return zip(*(list_values(table[name]) for name in columns), strict=True)
