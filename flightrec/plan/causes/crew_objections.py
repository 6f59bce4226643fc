"""What would keep a crew from flying some legs, in words, and the changes that lie behind it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.obstacles import diversion, forced_cancellation
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.decisions import Decisions
from flightrec.plan.rows import count
from flightrec.scenario.clocks import clock_text, until
from flightrec.scenario.crews import Crew, PlannedLeg
from flightrec.scenario.day import FOREVER, Day, Flight
from flightrec.scenario.duties import (
    DUTY_RULES,
    LIMIT_NAMES,
    Breach,
    CrewLeg,
    Roster,
    follow,
    planned_leg,
    roster_at_start,
)

OUT_OF_HOURS = "would run out of hours"
ELSEWHERE = "is elsewhere"
ABSENT = "is absent"
_OF_FLYING = ("flying_time", "flight_minutes_left")  # no delay adds to these


class Objection(NamedTuple):
    flight: str
    phrase: str  # what follows "its crew"
    detail: str  # a clause that names the crew
    root: str  # what it comes to if none of `leads` reaches a disruption
    leads: tuple[Reason, ...] = ()  # what may lie behind it; their texts are not used
    wait: int = FOREVER  # the minutes by which leaving later would get round it

    def text(self, flight: str) -> str:
        """As it is said of `flight`, which may come before the one that the crew could not fly."""
        is_direct = flight == self.flight or self.phrase == OUT_OF_HOURS
        return f"its crew {self.phrase if is_direct else f'could not go on to {self.flight}'} ({self.detail})"

    def reasons(self, text: str) -> list[Reason]:
        led = [Reason(text, lead.root, lead.follows, indirect=True) for lead in self.leads]
        return [*led, Reason(text, self.root, weak=bool(led))]


def crew_change(crew: Crew, flight: str, operates: bool) -> Change:
    return Change("crew", flight) if operates else Change("deadhead", flight, crew.name)


def foreign_legs(crew: Crew, legs: Sequence[CrewLeg]) -> list[CrewLeg]:
    """Those that were not planned for the crew, or not in that role."""
    own = {(leg.flight, leg.operates) for leg in (*crew.planned, *crew.later)}
    return [leg for leg in legs if (leg.name, leg.operates) not in own]


def _following(*changes: Change) -> tuple[Reason, ...]:
    return (Reason("", follows=changes),) if changes else ()


class _Trial(NamedTuple):
    crew: Crew
    legs: Sequence[CrewLeg]
    lateness: Mapping[str, Sequence[Reason]]

    def up_to(self, flight: str) -> Sequence[CrewLeg]:
        """With that flight. All of them, if it comes after the end of recovery."""
        names = [leg.name for leg in self.legs]
        return self.legs[: names.index(flight) + 1] if flight in names else self.legs


class CrewObjections:
    def __init__(self, day: Day, decisions: Decisions, baseline: Baseline) -> None:
        self._day = day
        self._baseline = baseline
        self._cancelled = {flight.name for flight in decisions.cancelled}
        self._rested: dict[str, set[str]] = {}

    def loss(self, crew: Crew, lost: PlannedLeg) -> Change:
        """The change by which the crew loses one of its legs."""
        is_cancelled = lost.flight in self._cancelled
        return Change("move", lost.flight) if is_cancelled else crew_change(crew, lost.flight, lost.operates)

    def to(
        self, crew: Crew, legs: Sequence[CrewLeg], lateness: Mapping[str, Sequence[Reason]] | None = None
    ) -> Iterator[Objection]:
        """In the order of the legs. `lateness` says why a leg is late, where the plan does not fly it then."""
        trial = _Trial(crew, legs, lateness or {})
        roster = follow(self._day, crew, legs)
        for breach in roster.breaches:
            if breach.rule in LIMIT_NAMES or breach.rule in ("crew_available", "crew_rest"):
                yield self._hours(trial, roster, breach)
            elif breach.rule == "crew_connection":
                yield self._connection(trial, roster, breach)
            else:
                yield self._boarding(trial, breach)

    def is_just_rested(self, crew: Crew, legs: Sequence[CrewLeg], leg: CrewLeg) -> bool:
        """Whether the crew reports for the leg in the minute that its rest ends."""
        return self._before(_Trial(crew, legs, {}), leg.name).rest_lacking(leg.departure - 1) == 1

    def _before(self, trial: _Trial, flight: str) -> Roster:
        roster = roster_at_start(self._day, trial.crew)
        for leg in trial.up_to(flight)[:-1]:
            roster.fly(leg)
        return roster

    def _late(self, trial: _Trial, leg: CrewLeg | None, by: int = 1) -> tuple[Reason, ...]:
        """Why a leg lands late, if it does so `by` that much."""
        flight = self._day.flights.get(leg.name) if leg else None
        if leg is None or flight is None or leg.arrival - self._due(trial.crew, flight) - flight.block < by:
            return ()
        if flight.bound_for:
            return (diversion(self._day, flight),)
        if flight.flown_by:
            return (Reason("", f"the late running of {flight.name}"),)
        return tuple(trial.lateness.get(flight.name) or _following(Change("delay", flight.name)))

    def _due(self, crew: Crew, flight: Flight) -> int:
        """Of a past flight, only the pairings still say when it was announced to leave."""
        if self._baseline.is_announced and flight.flown_by:
            return next((leg.departure for leg in crew.planned if leg.flight == flight.name), flight.departure)
        return self._baseline.departure(flight)

    def _added(self, trial: _Trial, flight: str) -> tuple[Reason, ...]:
        """The legs that the plan gives the crew up to this one, the last first."""
        added = foreign_legs(trial.crew, trial.up_to(flight))
        return _following(*(crew_change(trial.crew, leg.name, leg.operates) for leg in reversed(added)))

    def _hours(self, trial: _Trial, roster: Roster, breach: Breach) -> Objection:
        name = trial.crew.name
        duty = next(duty for duty in roster.duties if any(step.leg.name == breach.flight for step in duty.steps))
        if breach.rule in DUTY_RULES:
            rested = self._after_rests(trial.crew).intersection(step.leg.name for step in duty.steps)
            for leg in trial.up_to(breach.flight):
                if leg.name in rested and (resting := self._resting(trial, leg)):
                    return resting
        over = breach.minutes or 0
        minutes = count(over, "minute")
        if breach.rule == "crew_available":
            detail = f"{name} would be released {minutes} after its available_until, off {breach.flight}"
        elif breach.rule == "crew_rest":
            detail = f"{name} would be {minutes} short of a rest before {breach.flight}"
        else:
            detail = f"{name} would be {minutes} over its {LIMIT_NAMES[breach.rule]} on {breach.flight}"
        last = trial.up_to(breach.flight)[-1]
        late = () if breach.rule in _OF_FLYING else self._late(trial, last, over if last.name == breach.flight else 1)
        leads = (*late, *self._added(trial, breach.flight))
        return Objection(breach.flight, OUT_OF_HOURS, detail, f"the duty limits of crew {name}", leads)

    def _after_rests(self, crew: Crew) -> set[str]:
        """The legs before which its pairing has a rest. A long wait before any other is no rest that was cut short."""
        if crew.name not in self._rested:
            pairing = Roster(self._day, crew)
            for planned in crew.planned:
                pairing.add(planned_leg(self._day, planned), "past")
            self._rested[crew.name] = {duty.steps[0].leg.name for duty in pairing.duties[1:]}
        return self._rested[crew.name]

    def _resting(self, trial: _Trial, leg: CrewLeg) -> Objection | None:
        before = self._before(trial, leg.name)
        report = self._day.settings.crew.report
        lacking = before.rest_lacking(leg.departure)
        if not lacking:
            return None
        name = trial.crew.name
        rested = clock_text(self._day, leg.origin, leg.departure + lacking - report)
        after = f" after {before.previous.name}" if before.previous else ""
        leads = (*self._late(trial, before.previous), *self._added(trial, leg.name))
        detail = f"the rest of {name}{after} lasts until {rested}"
        return Objection(leg.name, "is still resting", detail, f"the rest of crew {name}", leads, lacking)

    def _connection(self, trial: _Trial, roster: Roster, breach: Breach) -> Objection:
        name = trial.crew.name
        legs = [step.leg for duty in roster.duties for step in duty.steps]
        place = [leg.name for leg in legs].index(breach.flight)
        inbound, leg = legs[place - 1 : place + 1]
        short = breach.minutes or 0
        detail = f"{name} comes in on {inbound.name} at {clock_text(self._day, inbound.destination, inbound.arrival)}"
        late = self._late(trial, inbound, short)
        if needed := leg.departure + short - inbound.arrival:
            detail += f", and needs {count(needed, 'minute')}{' to change aircraft' if late else ''}"
        swaps = _following(Change("move", leg.name), Change("move", inbound.name)) if needed else ()
        leads = (*late, *self._added(trial, leg.name), *swaps)
        phrase = "arrives late" if late or not needed else "needs time to change aircraft"
        return Objection(leg.name, phrase, detail, f"the connection of crew {name}", leads, short)

    def _boarding(self, trial: _Trial, breach: Breach) -> Objection:
        crew = trial.crew
        name = crew.name
        leg = trial.up_to(breach.flight)[-1]
        if breach.rule == "crew_chain":
            return self._elsewhere(trial, leg)
        if breach.rule == "crew_rating":
            detail = f"{name} is not rated on {self._day.aircraft[leg.tail or ''].type}"
            leads = (*_following(Change("move", leg.name)), *self._added(trial, leg.name))
            return Objection(leg.name, "lacks the rating", detail, f"the rating of crew {name}", leads)
        if breach.rule == "crew_outage":
            start, end = next(each for each in crew.outages if leg.departure < each[1] and each[0] < leg.arrival)
            since = f"from {clock_text(self._day, leg.origin, start)} " if start > leg.departure else ""
            detail = f"{name} is out {since}{until(self._day, leg.origin, end)}"
            return Objection(leg.name, ABSENT, detail, f"the absence of crew {name}", wait=end - leg.departure)
        early = breach.minutes or 0
        if breach.rule == "crew_notice":
            detail = f"{name} is new to it, and the notice runs {until(self._day, leg.origin, self._day.notice_ends)}"
            added = self._added(trial, leg.name)
            return Objection(leg.name, "needs notice", detail, f"the notice for crew {name}", added, early)
        report = clock_text(self._day, leg.origin, leg.departure + early - self._day.settings.crew.report)
        detail = f"{name} cannot report before {report}"
        added = self._added(trial, leg.name)
        if crew.is_reserve:
            return Objection(leg.name, "is not yet called out", detail, f"the call-out of crew {name}", added, early)
        return Objection(leg.name, "is not yet on duty", detail, f"the availability of crew {name}", added, early)

    def _elsewhere(self, trial: _Trial, leg: CrewLeg) -> Objection:
        crew = trial.crew
        detail = f"{crew.name} is at {self._before(trial, leg.name).airport}"
        root = f"a break in the pairing of crew {crew.name}"
        names = [planned.flight for planned in crew.planned]
        place = names.index(leg.name) if leg.name in names else 0
        inbound = self._day.flights[names[place - 1]] if place else None
        if inbound and inbound.bound_for:
            return Objection(
                leg.name, ELSEWHERE, f"{detail}, not at {leg.origin}", root, (diversion(self._day, inbound),)
            )
        if inbound is None or inbound.flown_by or any(each.name == inbound.name for each in trial.legs):
            return Objection(leg.name, ELSEWHERE, f"{detail}, not at {leg.origin}", root, self._added(trial, leg.name))
        leads = _following(self.loss(crew, crew.planned[place - 1]))
        if inbound.must_cancel:
            leads = (forced_cancellation(inbound),)
        fate = "is cancelled" if inbound.must_cancel or inbound.name in self._cancelled else "goes without it"
        return Objection(leg.name, ELSEWHERE, f"{detail}, as its inbound flight {inbound.name} {fate}", root, leads)
