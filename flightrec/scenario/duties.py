"""Follows one crew through its legs: its duties, and the limits that it breaks. Times are Unix minutes.

This is the checker's one copy of the duty rules.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import Literal, NamedTuple

from flightrec.scenario.crews import Crew, DutyLimit, PlannedLeg
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.errors import counted

Stage = Literal["past", "open", "later"]
DUTY_RULES = ("flight_duty_period", "flying_time", "max_duty")  # those that a third pilot lifts
_BLOCK_RULES = ("flying_time", "flight_minutes_left")  # a later arrival uses no more of these
LIMIT_NAMES = {
    "flight_duty_period": "flight duty period",
    "flying_time": "flying time in a duty",
    "max_duty": "longest duty",
    "flight_minutes_left": "flying time left",
    "duty_minutes_left": "duty time left",
}


class CrewLeg(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    tail: str | None
    operates: bool  # or else the crew deadheads


class Step(NamedTuple):
    """A leg in its duty."""

    leg: CrewLeg
    stage: Stage
    limit: int | None  # the latest arrival that the crew's hours allow, with the same report; None if any will do

    @property
    def minutes_left(self) -> int | None:
        return None if self.limit is None else self.limit - self.leg.arrival


@dataclass(slots=True)
class Duty:
    reported: int
    released: int
    steps: list[Step] = field(default_factory=list)  # none if the crew only waited
    operated: int = 0
    flying: int = 0
    short_rest: str = ""  # in words, its last gap that came near to being a rest

    @property
    def has_open_leg(self) -> bool:
        return any(step.stage == "open" for step in self.steps)

    @property
    def limit(self) -> int | None:
        """The latest arrival of its last leg."""
        return self.steps[-1].limit if self.steps else None

    @property
    def minutes_left(self) -> int | None:
        """At its tightest leg that is not past."""
        left = (step.minutes_left for step in self.steps if step.stage != "past")
        return min((minutes for minutes in left if minutes is not None), default=None)


class Breach(NamedTuple):
    rule: str  # one of the checker's `RULES`
    flight: str
    minutes: int | None  # by how much; None where the rule is not about time
    text: str  # the rest of a sentence about the crew on that flight


def planned_leg(day: Day, planned: PlannedLeg) -> CrewLeg:
    flight = day.flights[planned.flight]
    announced = day.announced.get(flight.name)
    tail = flight.flown_by or (announced and announced.tail) or flight.tail
    arrival = planned.departure + flight.block
    return CrewLeg(flight.name, flight.origin, flight.destination, planned.departure, arrival, tail, planned.operates)


def is_dropped(day: Day, planned: PlannedLeg) -> bool:
    return planned.flight not in day.open and day.flights[planned.flight].must_cancel


def _minutes(minutes: int) -> str:
    return counted(minutes, "minute")


class Roster:
    """One crew's duties so far. It begins with none, at the crew's first airport."""

    def __init__(self, day: Day, crew: Crew) -> None:
        assert day.crews is not None
        self.day = day
        self.crew = crew
        self.duties: list[Duty] = []
        self.breaches: list[Breach] = []
        self.airport = crew.first_airport  # after its past and open legs
        self._crews = day.crews
        self._rules = day.settings.crew
        self._flying = 0  # that counts toward `flight_minutes_left`

    @property
    def open_legs(self) -> list[CrewLeg]:
        return [step.leg for duty in self.duties for step in duty.steps if step.stage == "open"]

    @property
    def previous(self) -> CrewLeg | None:
        """The last leg of the latest duty."""
        return self.duties[-1].steps[-1].leg if self.duties and self.duties[-1].steps else None

    def rest_lacking(self, departure: int) -> int:
        """How much later a leg would have to leave to begin a new duty. It begins one if this is 0."""
        if not self.duties:
            return 0
        duty = self.duties[-1]
        return max(0, self._rested(duty.reported, duty.released, self.airport) + self._rules.report - departure)

    def latest_release(self, duty: Duty, airport: str, next_report: int) -> int:
        """That still leaves a rest, at this airport, before the next report."""
        minutes = range(duty.reported, next_report + 1)
        rested = bisect_right(minutes, next_report, key=lambda released: self._rested(duty.reported, released, airport))
        return duty.reported + rested - 1

    def _rested(self, reported: int, released: int, airport: str) -> int:
        rest = self._crews.rest_at_base if airport == self.crew.base else self._crews.rest
        return released + (max(rest, released - reported) if self._crews.rest_as_long_as_duty else rest)

    def wait(self, reported: int, released: int) -> None:
        self.duties.append(Duty(reported, released))

    def add(self, leg: CrewLeg, stage: Stage, *, same_duty: bool = False) -> list[Breach]:
        """Count a leg in, and give the limits on hours that it breaks. They are not added to `breaches`."""
        lacking = self.rest_lacking(leg.departure)
        if not lacking and not same_duty:
            self.wait(leg.departure - self._rules.report, leg.departure)
        duty = self.duties[-1]
        if 0 < lacking < leg.departure - self._rules.report - duty.released:
            duty.short_rest = f" (its time off before {leg.name} is {_minutes(lacking)} short of a rest)"
        duty.released = leg.arrival + self._rules.release
        if leg.operates:
            duty.operated += 1
            duty.flying += leg.arrival - leg.departure
            self._flying += 0 if stage == "past" else leg.arrival - leg.departure
        if stage != "later":
            self.airport = leg.destination
        hours = self._hours(leg, duty)
        spare = [most - used for rule, (used, most) in hours.items() if rule not in _BLOCK_RULES and most < FOREVER]
        if self.crew.available_until < FOREVER:
            spare.append(self.crew.available_until - duty.released)
        duty.steps.append(Step(leg, stage, leg.arrival + min(spare) if spare else None))
        return [_excess(rule, leg, duty, used, most) for rule, (used, most) in hours.items() if used > most]

    def _hours(self, leg: CrewLeg, duty: Duty) -> dict[str, tuple[int, int]]:
        """The minutes used and allowed, by each rule that applies at this leg."""
        hours = {}
        if leg.operates:
            row = self._duty_limit(duty)
            hours["flight_duty_period"] = (leg.arrival - duty.reported, row.minutes)
            hours["flying_time"] = (duty.flying, row.flight_minutes)
            hours["flight_minutes_left"] = (self._flying, self.crew.flight_minutes_left)
        hours["max_duty"] = (duty.released - duty.reported, self._rules.max_duty)
        on_duty = sum(max(0, each.released - max(each.reported, self.day.start)) for each in self.duties)
        hours["duty_minutes_left"] = (on_duty, self.crew.duty_minutes_left)
        if leg.name in self.crew.augmented:
            return {rule: minutes for rule, minutes in hours.items() if rule not in DUTY_RULES}
        return hours

    def _duty_limit(self, duty: Duty) -> DutyLimit:
        clock = datetime.fromtimestamp(duty.reported * 60, self.crew.clock)
        report = clock.hour * 60 + clock.minute
        return max(row for row in self._crews.duty_limits if row.report_from <= report and row.legs <= duty.operated)

    def fly(self, leg: CrewLeg) -> None:
        """Count an open leg in, and note every rule that it breaks."""
        broken = [*self._boarding(leg), *self._timing(leg)]
        self.breaches += [Breach(rule, leg.name, minutes, text) for rule, minutes, text in broken]
        self.breaches += self.add(leg, "open")

    def _boarding(self, leg: CrewLeg) -> Iterator[tuple[str, int | None, str]]:
        if leg.origin != self.airport:
            yield "crew_chain", None, f"leaves from {leg.origin}, but the crew is at {self.airport}"
        if leg.operates and leg.tail and (kind := self.day.aircraft[leg.tail].type) not in self.crew.types:
            yield "crew_rating", None, f"is not rated on type {kind}"
        if (early := self.day.notice_ends - max(leg.departure, self.day.start)) > 0 and self._is_new(leg):
            yield "crew_notice", early, f"is new to it, and has {_minutes(early)} too little notice"
        for start, end in self.crew.outages:
            if (overlap := min(end, leg.arrival) - max(start, leg.departure)) > 0:
                yield "crew_outage", overlap, f"is in the air for {_minutes(overlap)} of its outage"

    def _is_new(self, leg: CrewLeg) -> bool:
        """Pairings hold no ferry, which needs notice of its own."""
        is_planned = any((own.flight, own.operates) == (leg.name, leg.operates) for own in self.crew.planned)
        return leg.name in self.day.open and not is_planned

    def _timing(self, leg: CrewLeg) -> Iterator[tuple[str, int | None, str]]:
        rules = self._rules
        report = leg.departure - rules.report
        if not self.rest_lacking(leg.departure):
            if (early := max(self.day.start, self.crew.available_from) - report) > 0:
                yield "crew_report", early, f"would have to report {_minutes(early)} before it can"
        else:
            if (early := self.duties[-1].reported - report) > 0:
                yield "crew_report", early, f"leaves {_minutes(early)} too soon after it reports"
            if previous := self.previous:
                yield from _short_connection(previous, leg, self.connection_needed(previous, leg))
        if (late := leg.arrival + rules.release - self.crew.available_until) > 0:
            yield "crew_available", late, f"is released {_minutes(late)} after its available_until"

    def connection_needed(self, previous: CrewLeg, leg: CrewLeg) -> int:
        needed = 0 if previous.tail == leg.tail else self._rules.connection
        is_trusted = needed and self.day.settings.trust_schedule
        return min(needed, self.planned_ground(previous, leg)) if is_trusted else needed

    def planned_ground(self, first: CrewLeg, second: CrewLeg) -> int:
        """FOREVER unless the two were planned back to back for this crew, with time between them."""
        legs = [*(leg for leg in self.crew.planned if not is_dropped(self.day, leg)), *self.crew.later[:1]]
        for before, after in pairwise(legs):
            if (before.flight, after.flight) == (first.name, second.name):
                ground = after.departure - before.departure - self.day.flights[before.flight].block
                return ground if ground > 0 else FOREVER
        return FOREVER


def _excess(rule: str, leg: CrewLeg, duty: Duty, used: int, most: int) -> Breach:
    text = f"exceeds its {LIMIT_NAMES[rule]} of {_minutes(most)} by {used - most:,}"
    return Breach(rule, leg.name, used - most, text + (duty.short_rest if rule in DUTY_RULES else ""))


def _short_connection(previous: CrewLeg, leg: CrewLeg, needed: int) -> Iterator[tuple[str, int, str]]:
    if (short := previous.arrival + needed - leg.departure) > 0:
        why = f"it needs {needed} after {previous.name} lands" if needed else f"{previous.name} has not landed"
        yield "crew_connection", short, f"leaves {_minutes(short)} too soon: {why}"


def roster_at_start(day: Day, crew: Crew) -> Roster:
    """With its past legs, and the duties for which it has reported without flying."""
    roster = Roster(day, crew)
    rules = day.settings.crew
    past = [leg for leg in crew.planned if leg.flight not in day.open and not is_dropped(day, leg)]
    first_open = next((leg for leg in crew.planned if leg.flight in day.open), None)
    waited = crew.waited
    if waited and not past:
        roster.wait(*waited)
    for planned in crew.planned:
        leg = planned_leg(day, planned)
        flight = day.flights[planned.flight]
        if planned in past:
            if waited and flight.left >= waited[1]:
                roster.wait(*waited)
                waited = None
            roster.add(leg._replace(departure=flight.left, arrival=flight.landed, tail=flight.flown_by), "past")
            if waited and planned is past[-1]:
                roster.wait(*waited)
        elif planned is first_open or is_dropped(day, planned):
            report = leg.departure - rules.report
            if report < day.start and not roster.rest_lacking(leg.departure):
                sent_home = day.start if planned is first_open else min(day.start, leg.arrival + rules.release)
                roster.wait(report, sent_home)
    roster.airport = crew.airport
    return roster


def follow(day: Day, crew: Crew, legs: Iterable[CrewLeg]) -> Roster:
    """The crew's past, these open legs in the order given, and the legs after `end` that it must stay legal for."""
    roster = roster_at_start(day, crew)
    for leg in legs:
        roster.fly(leg)
    if crew.later and roster.open_legs:
        roster.breaches += [b._replace(text=f"{b.text}, after the end of recovery") for b in _add_later(roster)]
    return roster


def _add_later(roster: Roster) -> list[Breach]:
    day = roster.day
    legs = [planned_leg(day, planned) for planned in roster.crew.later]

    def add_to(target: Roster) -> list[Breach]:
        return [breach for leg in legs for breach in target.add(leg, "later", same_duty=leg is not legs[0])]

    first = legs[0]
    previous = roster.previous
    lacking = roster.rest_lacking(first.departure)
    breaches = add_to(roster)
    if add_to(Roster(day, roster.crew)):  # no plan can make them legal, so a plan must only not add to them
        text = f"is {_minutes(lacking)} short of a rest before it"
        return [Breach("crew_rest", first.name, lacking, text)] if lacking else []
    if lacking and previous:
        needed = min(day.settings.crew.connection, roster.planned_ground(previous, first))
        short = _short_connection(previous, first, needed)
        breaches[:0] = [Breach(rule, first.name, minutes, text) for rule, minutes, text in short]
    return breaches
