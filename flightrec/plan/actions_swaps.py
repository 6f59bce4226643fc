"""Tail changes as they are carried out: one event for the aircraft that trade flights at one airport."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from flightrec.plan.decisions import Decisions
from flightrec.plan.route import Leg
from flightrec.scenario.day import Announcement

_MOST_NAMED = 4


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
    takeovers = {takeover.legs[0].name: takeover for takeover in _takeovers(decisions, in_force)}
    partners: defaultdict[Takeover, list[Takeover]] = defaultdict(list)
    for takeover in takeovers.values():
        given_up = takeover.gives_up
        if given_up and given_up.origin == takeover.legs[0].origin and (taker := takeovers.get(given_up.name)):
            partners[takeover].append(taker)
            partners[taker].append(takeover)
    seen = set()
    for takeover in takeovers.values():
        group, waiting = [], [takeover]
        while waiting:
            if (member := waiting.pop()) not in seen:
                seen.add(member)
                group.append(member)
                waiting += partners[member]
        if group:
            yield sorted(group, key=lambda member: (member.legs[0].departure, member.tail))


def _takeovers(decisions: Decisions, in_force: Mapping[str, Announcement]) -> Iterator[Takeover]:
    flown = {tail: [leg for leg in route if leg.flight] for tail, route in decisions.routes.items()}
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
        for position, (owner, grouped) in enumerate(groupby(legs, lambda leg: in_force[leg.name].tail)):
            run = list(grouped)
            after = following.get(run[-1].name)
            if owner != tail or position > 0:
                yield Takeover(tail, owner, run, due, to_the_end=after is None)
            due = after


def describe_takeovers(group: list[Takeover]) -> str:
    place = f"At {group[0].legs[0].origin},"
    if len(group) == 2:
        one, other = group
        if one.gives_up is other.legs[0] and other.gives_up is one.legs[0]:
            exchange = f"{place} {one.tail} and {other.tail} exchange"
            takes = f"{one.tail} takes {_flights(one)}; {other.tail} takes {_flights(other)}"
            rest = "their remaining flights" if one.to_the_end and other.to_the_end else "flights"
            return f"{exchange} {rest}: {takes}"
    return f"{place} {'; '.join(map(_describe, group))}"


def _describe(takeover: Takeover) -> str:
    if takeover.owner == takeover.tail:
        return f"{takeover.tail} returns to its own flights with {takeover.legs[0].name}"
    source = f" from {takeover.owner}" if takeover.owner else ""
    return f"{takeover.tail} takes {_flights(takeover)}{source}"


def _flights(takeover: Takeover) -> str:
    names = [leg.name for leg in takeover.legs]
    if len(names) > _MOST_NAMED:
        return f"the {len(names)} flights {names[0]} to {names[-1]}"
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
