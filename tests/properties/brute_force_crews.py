"""The optimum with crews, by trying every way to crew every plan at every minute, with no code of flightrec's.

No two routes of aircraft count as alike here, since a later departure or another tail can be what makes a crew legal.
Of two ways for some crews to operate the same legs and take the same seats, the cheaper is kept.
"""

from collections import Counter
from datetime import datetime
from itertools import pairwise
from math import inf
from operator import itemgetter
from typing import NamedTuple

import pyarrow as pa

from tests.properties.brute_force import BruteForce, Part
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.reading import block, rows
from tests.properties.reading_crews import CrewReading, operates

ROLES = ("operate", "deadhead")
CREW_PLAN = pa.schema(dict.fromkeys(("crew", "flight", "role"), pa.string()))


class State(NamedTuple):
    """A crew after some legs. `reported` is None before its first duty, and `last` before a duty's first leg."""

    airport: str
    reported: int | None = None
    released: int | None = None
    last: dict | None = None
    legs: int = 0
    flying: int = 0
    earlier_duty: int = 0  # these two count from the start of recovery
    all_flying: int = 0


class Crewing(NamedTuple):
    cost: float = 0
    legs: tuple = ()  # each with its `crew` and `role`


class CrewOptimum(NamedTuple):
    cost: float
    plan: pa.Table
    crew_plan: pa.Table


class CrewForce(CrewReading, BruteForce):
    def __init__(self, scenario):
        super().__init__(scenario)
        self.crewed_types = set().union(*(crew.types for crew in self.crews))
        self.flown = {leg["flight"]: {**leg, "tail": tail} for tail, legs in self.past.items() for leg in legs}
        self.kept_by = {}  # the flights that need a third pilot, and the crews that have one
        for crew in self.crews:
            connections = pairwise(crew.kept + crew.later)
            crew.ground = {(a["flight"], b["flight"]): b["departure"] - a["arrival"] for a, b in connections}
            crew.at_start = self.at_start(crew)
            augmented = self.with_a_third_pilot(crew)
            crew.augmented = {leg["flight"] for leg in augmented}
            self.kept_by |= {leg["flight"]: crew.name for leg in augmented if operates(leg)}

    def begins_duty(self, crew, state, departure):
        if state.reported is None:
            return True
        rules = self.crew_rules
        rest = rules.rest_at_base if state.airport == crew.base else rules.rest
        if rules.rest_as_long_as_duty:
            rest = max(rest, state.released - state.reported)
        return departure - rules.report - state.released >= rest

    def duty_used(self, state):
        current = 0 if state.reported is None else max(0, state.released - max(state.reported, self.start))
        return state.earlier_duty + current

    def reporting(self, state, reported, released):
        return State(state.airport, reported, released, None, 0, 0, self.duty_used(state), state.all_flying)

    def after(self, state, leg, is_new):
        if is_new:
            state = self.reporting(state, leg["departure"] - self.crew_rules.report, None)
        flying = block(leg) * operates(leg)
        return state._replace(
            airport=leg["destination"],
            released=leg["arrival"] + self.crew_rules.release,
            last=leg,
            legs=state.legs + operates(leg),
            flying=state.flying + flying,
            all_flying=state.all_flying + flying,
        )

    def at_start(self, crew):
        state, waited = State(crew.airport), crew.waited
        first_open = next((leg for leg in crew.planned if leg["flight"] in self.open), None)
        for place, leg in enumerate(crew.planned):
            ahead = [self.flown[each["flight"]] for each in crew.planned[place:] if each["flight"] in self.flown]
            if waited and (not ahead or ahead[0]["departure"] >= waited[1]):
                state, waited = self.reporting(state, *waited), None
            report = leg["departure"] - self.crew_rules.report
            if leg["flight"] in self.flown:
                flown = leg | self.flown[leg["flight"]]
                state = self.after(state, flown, self.begins_duty(crew, state, flown["departure"]))
            elif report < self.start and self.begins_duty(crew, state, leg["departure"]):
                if leg is first_open:
                    state = self.reporting(state, report, self.start)
                elif leg["flight"] not in self.open:
                    state = self.reporting(state, report, min(self.start, leg["arrival"] + self.crew_rules.release))
        return (self.reporting(state, *waited) if waited else state)._replace(all_flying=0)

    def with_a_third_pilot(self, crew):
        duties, state = [], State(crew.airport)
        for leg in crew.planned:
            is_new = self.begins_duty(crew, state, leg["departure"])
            duties += [[]] * is_new
            duties[-1].append(leg)
            state = self.after(state, leg, is_new)

        def is_too_long(leg):
            alone = self.after(State(leg["origin"]), leg, True)
            return operates(leg) and leg in crew.kept and not self.within_duty(crew, alone)

        return [leg for duty in duties if any(map(is_too_long, duty)) for leg in duty if leg["flight"] in self.open]

    def limit(self, crew, reported, legs):
        clock = datetime.fromtimestamp(reported * 60, crew.clock)
        reached = (
            row
            for row in self.duty_limits
            if row["report_from"] <= clock.hour * 60 + clock.minute and row["legs"] <= legs
        )
        return max(reached, key=itemgetter("report_from", "legs"))

    def within_duty(self, crew, state):
        if operates(state.last):
            limit = self.limit(crew, state.reported, state.legs)
            if state.last["arrival"] - state.reported > limit["minutes"] or state.flying > limit["flight_minutes"]:
                return False
        return state.released - state.reported <= self.crew_rules.max_duty

    def within_what_is_left(self, crew, state):
        overflown = operates(state.last) and state.all_flying > crew.flying_left
        return not overflown and self.duty_used(state) <= crew.duty_left

    def changing(self, crew, last, leg, is_trusted):
        planned = crew.ground.get((last.get("flight"), leg.get("flight")), 0)
        return min(self.crew_rules.connection, planned if is_trusted and planned > 0 else inf)

    def ground_time(self, crew, last, leg):
        return 0 if last["tail"] == leg["tail"] else self.changing(crew, last, leg, self.settings.trust_schedule)

    def needs_a_crew(self, leg):
        if "flight" in leg:
            return leg["flight"] in self.operator
        return self.aircraft[leg["tail"]]["type"] in self.crewed_types

    def may_take(self, crew, leg):
        if "flight" in leg and leg["departure"] < self.start + self.settings.notice:
            roles = [operates(own) for own in crew.planned if own["flight"] == leg["flight"]]
            if operates(leg) not in roles:
                return False
        if not operates(leg):
            return "flight" in leg
        is_rated = self.aircraft[leg["tail"]]["type"] in crew.types
        return is_rated and self.needs_a_crew(leg) and self.kept_by.get(leg.get("flight"), crew.name) == crew.name

    def step(self, crew, state, leg):
        """The state after one more open leg, or None if that breaks a rule."""
        if leg["origin"] != state.airport or not self.may_take(crew, leg):
            return None
        is_new = self.begins_duty(crew, state, leg["departure"])
        if leg["departure"] - self.crew_rules.report < (crew.earliest if is_new else state.reported):
            return None
        last = None if is_new else state.last
        if last and leg["departure"] - last["arrival"] < self.ground_time(crew, last, leg):
            return None
        state = self.after(state, leg, is_new)
        is_legal = (
            state.released <= crew.latest
            and not any(leg["departure"] < end and start < leg["arrival"] for start, end in crew.outages)
            and (leg.get("flight") in crew.augmented or self.within_duty(crew, state))
            and self.within_what_is_left(crew, state)
        )
        return state if is_legal else None

    def fits_later_legs(self, crew, state, is_new):
        for place, leg in enumerate(crew.later):
            state = self.after(state, leg, is_new and place == 0)
            if not (self.within_duty(crew, state) and self.within_what_is_left(crew, state)):
                return False
        return True

    def may_stop(self, crew, state):
        """After at least one open leg."""
        if not crew.later:
            return True
        first = crew.later[0]
        is_new = self.begins_duty(crew, state, first["departure"])
        if not self.fits_later_legs(crew, State(state.airport), True):
            return is_new
        connects = first["departure"] - state.last["arrival"] >= self.changing(crew, state.last, first, True)
        return (is_new or connects) and self.fits_later_legs(crew, state, is_new)

    def crew_cost(self, crew, legs):
        riding = {leg["flight"] for leg in crew.planned if not operates(leg)}
        flights = [leg for leg in legs if "flight" in leg]
        airport = legs[-1]["destination"] if legs else crew.at_start.airport
        return (
            self.costs.crew_change * sum(operates(leg) and self.operator[leg["flight"]] != crew.name for leg in flights)
            + self.costs.deadhead * sum(not operates(leg) and leg["flight"] not in riding for leg in flights)
            + self.costs.reserve * bool(legs and crew.is_reserve)
            + self.costs.crew_position * (airport != crew.end_airport)
        )

    def lines(self, crew, timetable, state=None, taken=()):
        """Every legal list of legs for the crew. The timetable is in order of departure, and each leg has a `name`."""
        if not taken or self.may_stop(crew, state):
            yield Crewing(self.crew_cost(crew, taken), taken)
        for place, flown in enumerate(timetable):
            for role in ROLES:
                leg = {**flown, "crew": crew.name, "role": role}
                if following := self.step(crew, state or crew.at_start, leg):
                    yield from self.lines(crew, timetable[place + 1 :], following, (*taken, leg))

    def seats_taken(self, legs):
        return frozenset()

    def crewings(self, timetable):
        """The cheapest way to crew all that needs it, for each choice of seats taken."""
        so_far = [Crewing()]
        for crew in self.crews:
            cheapest = {}
            for line in self.lines(crew, timetable):
                for others in so_far:
                    both = Crewing(others.cost + line.cost, others.legs + line.legs)
                    operated = [leg["name"] for leg in both.legs if operates(leg)]
                    key = (frozenset(operated), self.seats_taken(both.legs))
                    if len(operated) == len(key[0]) and both.cost < cheapest.get(key, Crewing(inf)).cost:
                        cheapest[key] = both
            so_far = cheapest.values()
        needed = sum(map(self.needs_a_crew, timetable))
        return [crewing for crewing in so_far if sum(map(operates, crewing.legs)) == needed]

    def on_top(self, timetable, crewing, ceiling):
        """What else a crewed plan costs, or infinity if that is not below the ceiling."""
        return 0

    def best_crewing(self, timetable, ceiling=inf):
        best = Crewing(inf)
        for crewing in sorted(self.crewings(timetable), key=itemgetter(0)):
            cost = crewing.cost + self.on_top(timetable, crewing, min(ceiling, best.cost) - crewing.cost)
            best = min(best, crewing._replace(cost=cost), key=itemgetter(0))
        return best

    def flying(self, leg):
        identity = ("leg", *map(leg.get, ("flight", "tail", "destination", "departure")))
        return super().flying(leg).plus(Part(counts=frozenset([(identity, 1)])))

    def with_passengers(self, plan, ceiling):
        return plan._replace(cost=plan.cost + self.best_crewing(timetable_of(plan.legs), ceiling - plan.cost).cost)

    def optimum(self):
        if (best := super().optimum()) is None:
            return None
        return CrewOptimum(best.cost, best.plan, as_crew_plan(self.best_crewing(timetable_in(best.plan)).legs))


class JointForce(CrewForce, PassengerForce):
    """With passengers too, who lose two seats to each crew that deadheads."""

    def seats_taken(self, legs):
        known = [leg for leg in legs if not operates(leg) and self.has_known_seats(leg["tail"])]
        return frozenset(Counter(leg["name"] for leg in known for _ in range(2)).items())

    def has_known_seats(self, tail):
        aircraft = self.aircraft[tail]
        has_cabins = any(row.get("tail") == tail or row.get("type") == aircraft["type"] for row in self.cabin_rows)
        return has_cabins or "seats" in aircraft

    def rides(self, legs):
        found = super().rides(legs)
        for leg in (leg for leg in legs if "taken" in leg):
            seats = found[leg["name"]]["seats"]
            kept = [min(own, max(0, sum(seats[at:]) - leg["taken"])) for at, own in enumerate(seats)]
            found[leg["name"]]["seats"] = tuple(kept)
        return found

    def on_top(self, timetable, crewing, ceiling):
        taken = dict(self.seats_taken(crewing.legs))
        legs = [leg | {"taken": taken[leg["name"]]} if leg["name"] in taken else leg for leg in timetable]
        if any(leg["taken"] > sum(self.seats(leg["name"], leg["tail"])) for leg in legs if "taken" in leg):
            return inf
        hauled = [{**self.flights.get(leg.get("flight"), {}), **leg} for leg in legs]
        best = self.rebook(hauled, ceiling)
        return inf if best.choices is None else best.cost


def timetable_of(legs):
    """Ferries are named as `as_plan` does."""
    named = [{"name": leg.get("flight", f"ferry-{number}"), **leg} for number, leg in enumerate(legs, 1)]
    return sorted(named, key=itemgetter("departure"))


def timetable_in(plan):
    legs = [row | {"name": row["flight"]} for row in rows(plan) if row["status"] != "cancelled"]
    for leg in legs:
        if leg["status"] == "ferry":
            del leg["flight"]
    return timetable_of(legs)


def as_crew_plan(legs):
    return pa.Table.from_pylist([{**leg, "flight": leg["name"]} for leg in legs], CREW_PLAN)


def force_for(scenario):
    return (JointForce if scenario.settings.passengers.rebook else CrewForce)(scenario)


def optimum(scenario):
    """The least cost and the plans that have it, or None if no plan is valid."""
    return force_for(scenario).optimum()
