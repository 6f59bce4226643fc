"""Tail changes as they are carried out: one event for the aircraft that trade flights at one airport."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from flightrec.plan.actions_record import flights_text
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg
from flightrec.scenario.day import Announcement

_LONGEST_EVENT = 120  # minutes; at a hub, a chain of takeovers can otherwise run all day


@dataclass(eq=False)
class Takeover:
    """An aircraft starts on a run of flights that the plan in force gives to `owner`."""

    tail: str
    owner: str | None
    legs: list[Leg]
    gives_up: Leg | None  # the flight that it would have flown next
    to_the_end: bool  # whether no later flight of the owner's is left


def group_takeovers(decisions: Decisions, in_force: Mapping[str, Announcement]) -> Iterator[list[Takeover]]:
    """Takeovers at one airport belong together where one aircraft takes the flight that another gives up."""
    takeovers = {takeover.legs[0].name: takeover for takeover in sorted(_takeovers(decisions, in_force), key=_due)}
    partners: defaultdict[Takeover, list[Takeover]] = defaultdict(list)
    for takeover in takeovers.values():
        given_up = takeover.gives_up
        if given_up and given_up.origin == takeover.legs[0].origin and (taker := takeovers.get(given_up.name)):
            partners[takeover].append(taker)
            partners[taker].append(takeover)
    seen = set()
    for first in takeovers.values():
        group = []
        waiting = [first]
        while waiting:
            member = waiting.pop()
            soon = member.legs[0].departure <= first.legs[0].departure + _LONGEST_EVENT
            if member not in seen and (soon or _exchange(first, member)):
                seen.add(member)
                group.append(member)
                waiting += partners[member]
        if group:
            yield sorted(group, key=_due)


def _due(takeover: Takeover) -> tuple[int, str]:
    return takeover.legs[0].departure, takeover.tail


def _exchange(one: Takeover, other: Takeover) -> bool:
    return one.gives_up is other.legs[0] and other.gives_up is one.legs[0]


def _takeovers(decisions: Decisions, in_force: Mapping[str, Announcement]) -> Iterator[Takeover]:
    flown = {  # a ferry or a reinstated flight has an action of its own, which names its tail
        tail: [leg for leg in route if leg.flight and in_force[leg.name].departure is not None]
        for tail, route in decisions.routes.items()
    }
    rotations: defaultdict[str | None, list[Leg]] = defaultdict(list)
    for legs in flown.values():
        for leg in legs:
            rotations[in_force[leg.name].tail].append(leg)
    rotations.pop(None, None)
    following = {}
    for rotation in rotations.values():
        rotation.sort(key=lambda leg: in_force[leg.name].departure or 0)
        following.update({leg.name: after for leg, after in pairwise(rotation)})

    for tail, legs in flown.items():
        due = next(iter(rotations[tail]), None)
        for owner, grouped in groupby(legs, lambda leg: in_force[leg.name].tail):
            run = list(grouped)
            after = following.get(run[-1].name)
            if owner != tail:
                yield Takeover(tail, owner, run, due, to_the_end=after is None)
            due = after


def describe_takeovers(group: list[Takeover]) -> str:
    place = f"At {group[0].legs[0].origin},"
    one = group[0]
    other = group[-1]
    if len(group) == 2 and _exchange(one, other):
        flights = "their remaining flights" if one.to_the_end and other.to_the_end else "flights"
        takes = f"{one.tail} takes {_flights(one)}; {other.tail} takes {_flights(other)}"
        return f"{place} {one.tail} and {other.tail} exchange {flights}: {takes}"
    steps = (f"{t.tail} takes {_flights(t)}" + (f" from {t.owner}" if t.owner else "") for t in group)
    return f"{place} {'; '.join(steps)}"


def _flights(takeover: Takeover) -> str:
    return flights_text([leg.name for leg in takeover.legs])
