"""Whom to call: what each crew must be told to get from its pairing to its legs in the plan."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, takewhile

from flightrec.plan.actions_record import BACK_TO_SCHEDULE, Action, flights_text
from flightrec.plan.causes import Cause, Change
from flightrec.plan.causes.crew_objections import crew_change, foreign_legs
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.duties import CrewLeg, Duty, Roster, follow, planned_leg


def crew_actions(decisions: Decisions, rosters: Rosters, causes: Mapping[Change, Cause]) -> Iterator[Action]:
    cancelled = {flight.name for flight in decisions.cancelled}
    for roster in rosters.values():
        yield from _Calls(roster, causes, cancelled).actions()


def _coming(roster: Roster) -> list[Duty]:
    """The duties for which the crew has yet to report."""
    return [duty for duty in roster.duties if duty.has_open_leg and duty.reported >= roster.day.start]


def _legs(duty: Duty) -> list[CrewLeg]:
    return [step.leg for step in duty.steps if step.stage == "open"]


class _Calls:
    """To one crew. Its pairing is the plan in force, since `replan` writes that as the pairings."""

    def __init__(self, roster: Roster, causes: Mapping[Change, Cause], cancelled: set[str]) -> None:
        self._roster = roster
        self._day = day = roster.day
        self._crew = crew = roster.crew
        self._causes = causes
        self._cancelled = cancelled
        self._told = [planned_leg(day, leg) for leg in crew.planned if leg.flight in day.open]
        self._added = foreign_legs(crew, roster.open_legs)
        taken = {(leg.name, leg.operates) for leg in roster.open_legs}
        self._lost = [leg for leg in self._told if (leg.name, leg.operates) not in taken]

    def actions(self) -> Iterator[Action]:
        in_force = follow(self._day, self._crew, self._told)
        yield from self._reports(_coming(in_force))
        yield from self._given()
        yield from self._taken()
        # A crew that the announced plan leaves at the same airport has been told so.
        if self._roster.airport not in (self._crew.end_airport, in_force.airport if self._day.announced else None):
            yield self._left_away()

    def _action(self, time: int, airport: str, kind: str, legs: Sequence[CrewLeg], text: str, why: str) -> Action:
        tails = list(dict.fromkeys(leg.tail for leg in legs if leg.tail))
        return Action(time, airport, kind, [leg.name for leg in legs], tails, text, why, (self._crew.name,))

    def _change(self, leg: CrewLeg) -> Change:
        """The one by which the crew gains or loses a leg."""
        if leg.name in self._cancelled:
            return Change("move", leg.name)
        return crew_change(self._crew, leg.name, leg.operates)

    def _why(self, changes: Sequence[Change], otherwise: str = BACK_TO_SCHEDULE) -> str:
        """The first of the changes that the plan makes, with its flight."""
        for change in changes:
            if cause := self._causes.get(change):
                return f"{change.flight}, {cause.sentence[0].lower()}{cause.sentence[1:]}"
        return otherwise

    def _because(self, legs: Sequence[CrewLeg]) -> str:
        """One cause for each root."""
        by_root: dict[str | None, str] = {}
        for cause in (self._causes[self._change(leg)] for leg in legs):
            by_root.setdefault(cause.root, cause.because)
        return " ".join(by_root.values())

    def _reports(self, told: list[Duty]) -> Iterator[Action]:
        name = self._crew.name
        for duty in _coming(self._roster):
            first = _legs(duty)[0]
            old = next((each for each in told if self._is_same(each, duty)), None)
            when = f"at {first.origin} at {clock_text(self._day, first.origin, duty.reported)} for {first.name}"
            changes = [self._change(first)] if first in self._added else []
            if old is None and self._crew.is_reserve and first == self._roster.open_legs[0]:
                text = f"Call out reserve {name}, to report {when}"
                called = duty.reported - self._day.settings.crew.call_out
                why = self._why([*(self._change(leg) for leg in _legs(duty) if leg.operates), *changes])
                yield self._action(called, first.origin, "call_out", [first], text, why)
            elif old is None:
                previous = self._roster.duties[: self._roster.duties.index(duty)][-1:]
                is_split = bool(previous) and previous[0].released >= self._day.start
                text = f"Tell crew {name} to {'rest, and then ' if is_split else ''}report {when}"
                why = self._why([*changes, Change("delay", first.name), *map(self._change, self._lost)])
                due = previous[0].released if is_split else duty.reported
                yield self._action(due, first.origin, "report", [first], text, why)
            else:
                told.remove(old)
                was = _legs(old)[0]
                if (old.reported, was.origin) != (duty.reported, first.origin):
                    place = "" if was.origin == first.origin else f"at {was.origin} "
                    text = f"Tell crew {name} to report {when}, not {place}at {self._report_time(old)}"
                    if was in self._lost:
                        changes.insert(0 if old.reported < duty.reported else len(changes), self._change(was))
                    why = self._why([*changes, Change("delay", first.name), *map(self._change, self._added)])
                    yield self._action(min(old.reported, duty.reported), first.origin, "report", [first], text, why)
        for old in told:
            yield from self._no_report(old)

    def _is_same(self, told: Duty, duty: Duty) -> bool:
        shares_a_leg = not {leg.name for leg in _legs(told)}.isdisjoint(leg.name for leg in _legs(duty))
        rest = min(self._day.crews.rest, self._day.crews.rest_at_base) if self._day.crews else 0
        return shares_a_leg or abs(told.reported - duty.reported) < rest

    def _report_time(self, duty: Duty) -> str:
        return clock_text(self._day, _legs(duty)[0].origin, duty.reported)

    def _no_report(self, told: Duty) -> Iterator[Action]:
        was = _legs(told)[0]
        if any(start <= told.reported < end for start, end in self._crew.outages):
            return
        text = f"Tell crew {self._crew.name} not to report at {was.origin} at {self._report_time(told)}"
        if any(duty.reported <= told.reported <= duty.released for duty in self._roster.duties if duty.has_open_leg):
            text += ": it stays on duty instead"
        changes = [self._change(leg) for leg in (*_legs(told), *self._added) if leg in (*self._lost, *self._added)]
        delays = [Change("delay", leg.name) for leg in self._roster.open_legs]
        yield self._action(told.reported, was.origin, "report", [was], text, self._why([*changes, *delays]))

    def _given(self) -> Iterator[Action]:
        name = self._crew.name
        assert self._day.crews is not None
        operator = self._day.crews.operator

        def kind(leg: CrewLeg) -> tuple[str | None, str | None]:
            if leg not in self._added:
                return None, None
            return ("crew", operator.get(leg.name)) if leg.operates else ("deadhead", leg.name)

        for duty in self._roster.duties:
            for (what, whose), grouped in groupby(_legs(duty), kind):
                legs = list(grouped)
                first = legs[0]
                leaves = clock_text(self._day, first.origin, first.departure)
                if what == "deadhead":
                    text = f"Deadhead crew {name} on {first.name} ({first.origin}–{first.destination}) at {leaves}"
                    yield self._action(first.departure, first.origin, what, legs, text, self._because(legs))
                elif what:
                    text = f"At {first.origin}, crew {name} takes {flights_text([leg.name for leg in legs])}"
                    text += f" from crew {whose}" if whose else ""
                    action = self._action(first.departure, first.origin, what, legs, text, self._because(legs))
                    yield self._with_relieved(action, whose) if whose else action

    def _with_relieved(self, action: Action, name: str) -> Action:
        """The relieved crew must hear of it before it was to leave."""
        assert self._day.crews is not None
        told = next(leg.departure for leg in self._day.crews.by_name[name].planned if leg.flight == action.flights[0])
        return action._replace(time=min(action.time, told), crews=(*action.crews, name))

    def _taken(self) -> Iterator[Action]:
        """A flight that goes to another crew is told with that crew."""
        name = self._crew.name

        def kind(leg: CrewLeg) -> str | None:
            if leg not in self._lost:
                return None
            return leg.name if not leg.operates else "" if leg.name in self._cancelled else None

        for ridden, grouped in groupby(self._told, kind):
            legs = list(grouped)
            first = legs[0]
            if ridden is None:
                continue
            text = f"Take crew {name} off {flights_text([leg.name for leg in legs])}"
            if ridden:
                text = f"Drop the deadhead of crew {name} on {first.name} ({first.origin}–{first.destination})"
            why = self._why([self._change(first)]) if first.name in self._cancelled else self._because(legs)
            yield self._action(first.departure, first.origin, "relieve", legs, text, why)

    def _left_away(self) -> Action:
        airport = self._roster.airport
        flown = [step.leg for duty in self._roster.duties for step in duty.steps if step.stage != "later"]
        # It is seen to as the crew comes off its last leg, or as it was to leave.
        due = flown[-1].arrival if flown else self._lost[0].departure if self._lost else self._day.start
        crew = self._crew
        text = f"Find crew {crew.name} a hotel at {airport}, or a way to {crew.end_airport}, where it was to end"
        last_lost = list(takewhile(self._lost.__contains__, reversed(self._told)))
        onward = [leg for leg in last_lost if leg.origin == airport]
        changes = map(self._change, (*onward[-1:], *reversed(self._added), *reversed(self._lost)))
        why = self._why(list(changes), "Its pairing does not lead there.")
        return self._action(due, airport, "left_away", [], text, why)
