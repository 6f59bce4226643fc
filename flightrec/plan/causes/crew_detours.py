"""Where a crew leaves its pairing, and what it gains by the legs that it takes instead."""

from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile
from typing import NamedTuple

from flightrec.plan.causes.crew_objections import CrewObjections, crew_change, foreign_legs
from flightrec.plan.causes.reasons import Reason
from flightrec.scenario.crews import Crew, PlannedLeg
from flightrec.scenario.duties import CrewLeg, Roster


class CrewDetour(NamedTuple):
    """A run of a crew's planned legs that it does not take."""

    crew: Crew
    lost: list[PlannedLeg]
    before: list[CrewLeg]  # what it flies up to here
    instead: list[CrewLeg]  # what it flies until it is back on its pairing
    after: list[CrewLeg]  # what it flies from then on


def find_crew_detours(roster: Roster) -> Iterator[CrewDetour]:
    legs = roster.open_legs
    place = {(leg.name, leg.operates): index for index, leg in enumerate(legs)}
    pairing = [leg for leg in roster.crew.planned if leg.flight in roster.day.open]
    done = 0
    for kept, grouped in groupby(pairing, lambda leg: (leg.flight, leg.operates) in place):
        run = list(grouped)
        if not kept:
            later = pairing[done + len(run) :]
            leaves = place[pairing[done - 1][:2]] + 1 if done else 0
            returns = max(leaves, place[later[0][:2]]) if later else len(legs)
            yield CrewDetour(roster.crew, run, legs[:leaves], legs[leaves:returns], legs[returns:])
        done += len(run)


def needed_elsewhere(detour: CrewDetour, flight: str) -> Iterator[Reason]:
    crew = detour.crew
    for leg in sorted(foreign_legs(crew, detour.instead), key=lambda leg: not leg.operates):
        if leg.name != flight:
            takes = f"{crew.name} {'operates' if leg.operates else 'deadheads on'} {leg.name}"
            change = crew_change(crew, leg.name, leg.operates)
            yield Reason(f"its crew is needed on another flight ({takes})", follows=(change,))


def crew_gains(roster: Roster, leg: CrewLeg, detours: Sequence[CrewDetour], why: CrewObjections) -> Iterator[Reason]:
    """What the crew gains by a leg that was not planned for it."""
    crew = roster.crew
    legs = roster.open_legs
    index = legs.index(leg)
    foreign = foreign_legs(crew, legs)
    brings = f"{leg.name} brings crew {crew.name} towards"
    run = list(takewhile(foreign.__contains__, legs[index + 1 :]))
    own = next(iter(legs[index + 1 + len(run) :]), None)
    for ahead in run:
        if ahead.operates:
            yield Reason(f"{brings} {ahead.name}", follows=(crew_change(crew, ahead.name, True),), weak=leg.operates)
    goes_home = own is None and roster.airport == crew.end_airport != leg.origin
    goal = own.name if own else f"{crew.end_airport}, where it is to end" if goes_home else None
    for detour in detours:
        for lost in detour.lost if leg in detour.instead else ():
            does = "operates" if leg.operates else "deadheads on"
            text = f"crew {crew.name} {does} {leg.name} in place of {lost.flight}"
            if lost.flight == leg.name:
                text = f"{brings} {goal}" if goal and not leg.operates else f"crew {crew.name} is aboard anyway"
            elif goal:
                text += f", on its way to {goal}"
            yield Reason(text, follows=(why.loss(crew, lost),))
    for earlier in reversed(foreign[: foreign.index(leg)]):
        text = f"after {earlier.name}, {brings} {goal}" if goal else f"crew {crew.name} takes it after {earlier.name}"
        yield Reason(text, follows=(crew_change(crew, earlier.name, earlier.operates),), weak=not goal)
    for ahead in run[:1]:
        yield Reason(f"{brings} {ahead.name}", follows=(crew_change(crew, ahead.name, ahead.operates),), weak=True)
    if goes_home:
        yield Reason(f"{brings} {goal}", f"the end airport of crew {crew.name}", weak=True)
    elif own and own.origin != leg.origin:
        yield Reason(f"{brings} {own.name}", f"a break in the pairing of crew {crew.name}", indirect=True, weak=True)
