"""The reasons that lie with the crews: for delays, swaps and cancellations, and for their own changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.crew_detours import CrewDetour, crew_gains, find_crew_detours, needed_elsewhere
from flightrec.plan.causes.crew_objections import (
    ABSENT,
    ELSEWHERE,
    OUT_OF_HOURS,
    CrewObjections,
    Objection,
    crew_change,
    foreign_legs,
)
from flightrec.plan.causes.obstacles import Opening
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.causes.time_limits import last_minute
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.crews import Crew, PlannedLeg
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.duties import CrewLeg, planned_leg


def _at(leg: CrewLeg, minute: int) -> CrewLeg:
    return leg._replace(departure=minute, arrival=minute + leg.arrival - leg.departure)


def _of_whom(text: str, leg: CrewLeg) -> str:
    return text if leg.operates else text.replace("its crew", "a crew that deadheads on it", 1)


class CrewCauses:
    """With no rosters it has nothing to say."""

    def __init__(self, day: Day, decisions: Decisions, rosters: Rosters, baseline: Baseline | None = None) -> None:
        self._day = day
        self._baseline = baseline or Baseline(day)
        self._rosters = rosters
        self._operator = day.crews.operator if day.crews and rosters else {}
        self._objections = CrewObjections(day, decisions, self._baseline)
        self._detours = {name: list(find_crew_detours(roster)) for name, roster in rosters.items()}
        self._lost = {(d.crew.name, leg.flight): d for own in self._detours.values() for d in own for leg in d.lost}
        self._flown: dict[str, CrewLeg] = {}
        self._aboard: defaultdict[str, list[tuple[Crew, list[CrewLeg], int]]] = defaultdict(list)  # the operator first
        for tail, route in decisions.routes.items() if rosters else ():
            self._flown |= {leg.name: CrewLeg(*leg[:5], tail, operates=True) for leg in route}
        for roster in rosters.values():
            legs = roster.open_legs
            for index, leg in enumerate(legs):
                aboard = self._aboard[leg.name]
                aboard.insert(0 if leg.operates else len(aboard), (roster.crew, legs, index))

    def objection_to(self, flight: Flight, minute: int, tail: str | None) -> Objection | None:
        """To flying it then, and on `tail` if one is given. A cancelled flight is put to its planned crew."""
        trials = [
            (crew, legs[:index], legs[index], legs[index + 1 :]) for crew, legs, index in self._aboard[flight.name]
        ]
        if not trials and (detour := self._lost.get((self._operator.get(flight.name) or "", flight.name))):
            leg = planned_leg(self._day, PlannedLeg(flight.name, operates=True, departure=minute))
            legs = self._rosters[detour.crew.name].open_legs
            trials = [(detour.crew, [each for each in legs if each.departure < minute], leg, [])]
        for crew, before, leg, after in trials[:1]:
            asked = _at(leg, minute)._replace(tail=tail or leg.tail)
            return next(self._objections.to(crew, [*before, asked, *after]), None) if leg.operates else None
        return None

    def first_minute(self, leg: Leg, minute: int) -> int:
        """From `minute` on, the first at which no crew aboard is still to come."""
        for crew, legs, index in self._aboard.get(leg.name, ()):
            while found := self._moved(crew, legs, index, minute):
                if minute + found.wait > leg.departure:
                    break
                minute += found.wait
        return minute

    def _moved(self, crew: Crew, legs: list[CrewLeg], index: int, minute: int) -> Objection | None:
        return next(self._objections.to(crew, [*legs[:index], _at(legs[index], minute), *legs[index + 1 :]]), None)

    def delay(self, leg: Leg, opening: Opening) -> list[Reason]:
        """What the crews aboard have against leaving a minute sooner."""
        for crew, legs, index in self._aboard.get(leg.name, ()):
            if (objection := self._moved(crew, legs, index, leg.departure - 1)) is None:
                continue
            when = " if it left a minute sooner" if objection.flight != leg.name else ""
            if objection.phrase == OUT_OF_HOURS:
                # A minute says little of a crew's hours, so they are told for when the flight could have left.
                soonest = min(self.first_minute(leg, opening[0]), leg.departure - 1)
                hours = self._moved(crew, legs, index, soonest)
                if hours and hours.phrase == OUT_OF_HOURS:
                    objection = hours._replace(leads=(*filter(None, [opening[1]]), *hours.leads))
                else:
                    soonest = leg.departure - 1
                when = f" if it left at {clock_text(self._day, leg.origin, soonest)}"
                when += ", so it rests first" if self._objections.is_just_rested(crew, legs, legs[index]) else ""
            return objection.reasons(_of_whom(objection.text(leg.name) + when, legs[index]))
        return []

    def sooner(self, leg: Leg) -> Iterator[Reason]:
        """What has changed for the crews of a flight that leaves before its announced time."""
        for crew, legs, index in self._aboard.get(leg.name, ())[:1]:
            yield Reason(f"crew {crew.name} can leave then", follows=(Change("crew", leg.name),))
            inbound = self._day.open.get(legs[index - 1].name) if index else None
            if inbound and legs[index - 1].departure < self._baseline.departure(inbound):
                yield Reason(f"its crew comes in sooner, on {inbound.name}", follows=(Change("delay", inbound.name),))

    def swap(self, flight: Flight) -> Iterator[Reason]:
        """What the crews aboard would have against the planned tail, for this flight and those swapped with it."""
        planned = self._baseline.tail(flight)
        for crew, legs, index in self._aboard.get(flight.name, ()):
            exchange = (planned, legs[index].tail)
            undone = [
                leg._replace(tail=planned)
                if (own := self._day.open.get(leg.name)) and (self._baseline.tail(own), leg.tail) == exchange
                else leg
                for leg in legs
            ]
            if objection := next(self._objections.to(crew, undone), None):
                text = f"with {planned}, {objection.text(flight.name)}"
                yield from objection.reasons(_of_whom(text, legs[index]))

    def ferry(self, leg: Leg) -> Iterator[Reason]:
        for crew, legs, index in self._aboard.get(leg.name, ()):
            gains = crew_gains(self._rosters[crew.name], legs[index], self._detours[crew.name], self._objections)
            yield from (reason._replace(weak=True) for reason in gains)

    def barred(self, flight: Flight, openings: Mapping[str, Opening]) -> list[Reason]:
        """Why its planned crew could not fly a cancelled flight, were all that the crew loses with it flown."""
        detour = self._lost.get((self._operator.get(flight.name) or "", flight.name))
        if detour is None or flight.name not in openings:
            return []
        legs = list(detour.before)
        lateness: dict[str, Sequence[Reason]] = {}
        for lost in detour.lost:
            if lost.flight in self._flown:
                legs.append(self._flown[lost.flight]._replace(operates=lost.operates))
            elif lost.flight in openings:
                legs.append(self._revived(detour.crew, legs, lost, openings[lost.flight], lateness))
        names = [leg.name for leg in legs]
        for objection in self._objections.to(detour.crew, [*legs, *detour.after], lateness):
            if objection.flight in names[: names.index(flight.name)]:
                continue
            # A later flight that the plan keeps could have waited for the crew.
            if objection.flight == flight.name or objection.phrase in (OUT_OF_HOURS, ABSENT):
                text = objection.text(flight.name)
                leg = legs[names.index(objection.flight if objection.flight in lateness else flight.name)]
                if lateness[leg.name] and objection.phrase == OUT_OF_HOURS:
                    which = "it" if leg.name == flight.name else leg.name
                    text += f" if {which} left at {clock_text(self._day, leg.origin, leg.departure)}"
                return objection.reasons(text)
        return []

    def _revived(
        self, crew: Crew, before: list[CrewLeg], lost: PlannedLeg, opening: Opening, late: dict[str, Sequence[Reason]]
    ) -> CrewLeg:
        """A cancelled leg, once the crew is there if it can wait that long. Why it is late is added to `late`."""
        flight = self._day.open[lost.flight]
        latest = last_minute(self._day, flight)
        minute, why = opening
        late[flight.name] = [why] if why else []
        while True:
            leg = _at(planned_leg(self._day, lost), minute)._replace(tail=self._baseline.tail(flight))
            found = (each for each in self._objections.to(crew, [*before, leg], late) if each.flight == leg.name)
            objection = next(found, None)
            if objection is None or minute + objection.wait > latest:
                return leg
            minute += objection.wait
            late[flight.name] = objection.leads or objection.reasons("")

    def missing(self, flight: Flight) -> Iterator[Reason]:
        """Why the planned crew of a cancelled flight is not there for it, the rest of the plan being as it is."""
        if flight.name in self._operator and self._operator[flight.name] is None:
            yield self._uncrewed(flight.name)._replace(weak=flight.name in self._day.announced)
        elif detour := self._lost.get((self._operator.get(flight.name) or "", flight.name)):
            lost = next(leg for leg in detour.lost if leg.flight == flight.name)
            yield from self._drawn_away(detour, planned_leg(self._day, lost))

    def _uncrewed(self, flight: str) -> Reason:
        if flight in self._day.announced:
            return Reason(f"the announced plan leaves {flight} without a crew", "the announced plan")
        return Reason(f"{flight} has no planned crew", "flights with no planned crew")

    def _drawn_away(self, detour: CrewDetour, leg: CrewLeg) -> Iterator[Reason]:
        crew = detour.crew
        so_far = [each for each in (*detour.before, *detour.instead) if each.departure < leg.departure]
        away = [
            reason
            for objection in self._objections.to(crew, [*so_far, leg])
            if (objection.flight, objection.phrase) == (leg.name, ELSEWHERE)
            for reason in objection.reasons(objection.text(leg.name))
            if reason.indirect  # the crew's own pairing is not to blame
        ]
        needed = list(needed_elsewhere(detour, leg.name))
        has_moved_on = len(so_far) > len(detour.before)
        yield from [*needed, *away] if has_moved_on else [*away, *needed]
        for other in detour.lost:
            if other.flight != leg.name:
                fate = "goes without it" if other.flight in self._flown else "is cancelled"
                text = f"{other.flight}, in the same pairing of crew {crew.name}, {fate}"
                yield Reason(text, follows=(self._objections.loss(crew, other),), weak=True)

    def _relieved(self, detour: CrewDetour, lost: PlannedLeg) -> Iterator[Reason]:
        """What is wrong with leaving a flight that flies to the crew that was planned on it."""
        crew = detour.crew
        kept = {leg.flight: self._flown.get(leg.flight) for leg in detour.lost}
        legs = [own._replace(operates=leg.operates) for leg in detour.lost if (own := kept[leg.flight])]
        place = [leg.name for leg in legs].index(lost.flight)
        earlier = {leg.name for leg in legs[:place]}
        found = (
            o for o in self._objections.to(crew, [*detour.before, *legs, *detour.after]) if o.flight not in earlier
        )
        if objection := next(found, None):
            yield from objection.reasons(objection.text(lost.flight))
        last = detour.lost[-1]
        if not detour.after and not kept[last.flight] and legs[-1].destination != crew.end_airport:
            text = f"its crew would be left at {legs[-1].destination}"
            yield Reason(
                f"{text} ({crew.name} was to go on by {last.flight}, which is cancelled)",
                follows=(Change("move", last.flight),),
            )
        yield from self._drawn_away(detour, legs[place])

    def changes(self) -> Iterator[tuple[Change, str, list[Reason]]]:
        """Each flight with another crew than planned, and each deadhead that is new or dropped."""
        for name, roster in self._rosters.items():
            crew = roster.crew
            for leg in foreign_legs(crew, roster.open_legs):
                gains = list(crew_gains(roster, leg, self._detours[name], self._objections))
                headline, losses = self._taking(crew, leg)
                yield crew_change(crew, leg.name, leg.operates), headline, [*losses, *gains]
            for detour in self._detours[name]:
                for lost in detour.lost:
                    if not lost.operates and lost.flight in self._flown:
                        change = crew_change(crew, lost.flight, lost.operates)
                        yield change, f"Without crew {name} deadheading", list(self._not_riding(detour, lost))

    def _not_riding(self, detour: CrewDetour, lost: PlannedLeg) -> Iterator[Reason]:
        if any(leg.name == lost.flight for leg in detour.instead):
            yield Reason(f"{detour.crew.name} operates it instead", follows=(Change("crew", lost.flight),))
        for reason in self._relieved(detour, lost):
            yield reason._replace(text=reason.text.replace("its crew", "that crew", 1))

    def _taking(self, crew: Crew, leg: CrewLeg) -> tuple[str, list[Reason]]:
        if not leg.operates:
            return f"With crew {crew.name} deadheading", []
        headline = f"With crew {crew.name}"
        if leg.name not in self._day.open:
            return headline, [Reason("the ferry needs a crew", follows=(Change("move", leg.name),))]
        if (planned := self._operator[leg.name]) is None:
            if self._baseline.cancels(self._day.open[leg.name]):
                return headline, [Reason(f"{leg.name} is reinstated", follows=(Change("move", leg.name),))]
            return headline, [self._uncrewed(leg.name)]
        detour = self._lost[planned, leg.name]
        lost = next(each for each in detour.lost if each.flight == leg.name)
        return f"{headline}, not {planned}", list(self._relieved(detour, lost))
