"""The optimum of a tiny scenario, by trying every leg at every minute on every aircraft, after docs/model.md.

There are two economies. Of two routes that the rest of the plan cannot tell apart, the cheaper is kept. And a partial
plan is dropped once it must break a limit or, since no cost is negative, costs as much as the best whole one.
Parking is counted only at watched minutes. A minute is watched, and the search run again, once the best plan breaks a
limit in it. A plan that is best under fewer rules and keeps them all is the optimum.
A leg is a row like a flight's, with its real times; a ferry's has no `flight`.
"""

from collections import Counter, defaultdict
from datetime import UTC, datetime
from functools import cached_property, reduce
from itertools import islice, product
from math import ceil, inf
from operator import attrgetter
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.schema import PLAN
from tests.properties.reading import block
from tests.properties.reading_risks import RiskReading


class Part(NamedTuple):
    """Some routes or cancellations. `counts` is what they add to the sums that tie aircraft together."""

    cost: float = 0
    flights: frozenset = frozenset()
    counts: frozenset = frozenset()
    legs: tuple = ()

    def plus(self, other):
        counts = Counter(dict(self.counts))
        counts.update(dict(other.counts))
        return Part(
            self.cost + other.cost, self.flights | other.flights, frozenset(counts.items()), self.legs + other.legs
        )


class Optimum(NamedTuple):
    cost: float
    plan: pa.Table


def keep_cheaper(parts, part, *state):
    key = (part.flights, part.counts, *state)
    if key not in parts or part.cost < parts[key].cost:
        parts[key] = part


class BruteForce(RiskReading):
    def __init__(self, scenario):
        super().__init__(scenario)
        self.watched = {}  # the stands, by airport and minute

    def next_legs(self, tail, last):
        """Every leg that the aircraft could fly after `last`, which is None if it has not flown."""
        airport = last["destination"] if last else self.first_airport[tail]
        choices = [(f, block(f)) for f in self.open.values() if f["origin"] == airport]
        for (origin, destination), route in self.ferries.items():
            if origin == airport:
                choices.append(({"origin": origin, "destination": destination}, route["minutes"]))
        for choice, minutes in choices:
            for minute in range(self.start, self.end):
                leg = {**choice, "departure": minute, "arrival": minute + minutes, "tail": tail}
                is_allowed = self.flight_allows(leg, last) and self.aircraft_allows(leg, last)
                if is_allowed and self.airports_allow(leg) and self.has_notice(leg):
                    yield leg

    def family(self, type):
        return next((row.get("family") for row in self.aircraft.values() if row["type"] == type), None)

    def flight_allows(self, leg, last):
        if "flight" not in leg:
            return True
        flight, type = self.open[leg["flight"]], self.aircraft[leg["tail"]]["type"]
        planned, first, lock = self.planned_type(flight), self.first_leg(flight), self.locks.get(leg["flight"], {})
        latest = flight["departure"] + flight.get("max_delay", self.settings.max_delay)
        return (
            self.held_until(flight) <= leg["departure"] <= latest
            and not self.is_cancelled(flight)
            and (type == planned or (self.family(type) is not None and self.family(type) == self.family(planned)))
            and (first is None or (last is not None and last.get("flight") == first["flight"]))
            and all(lock.get(key, leg[key]) == leg[key] for key in ("tail", "departure"))
        )

    def aircraft_allows(self, leg, last):
        aircraft = self.aircraft[leg["tail"]]
        outages = map(self.interval, self.of_kind("outage", target=leg["tail"]))
        return (
            (last is None or leg["departure"] - last["arrival"] >= self.turn_before(leg, last))
            and leg["departure"] >= aircraft.get("available_from", -inf)
            and leg["arrival"] <= aircraft.get("available_until", inf)
            and block(leg) <= aircraft.get("range", inf)
            and not any(leg["departure"] < end and start < leg["arrival"] for start, end in outages)
            and not any(self.bars(row, {**leg, "type": aircraft["type"]}) for row in self.restrictions)
        )

    def airports_allow(self, leg):
        return not self.is_closed(leg["origin"], leg["departure"]) and not self.is_closed(
            leg["destination"], leg["arrival"]
        )

    @staticmethod
    def bars(restriction, leg):
        return all(
            value in (leg["origin"], leg["destination"]) if key == "airport" else value == leg.get(key)
            for key, value in restriction.items()
        )

    def turn_before(self, leg, last):
        turn = self.turn(leg.get("flight"), leg["origin"], self.aircraft[leg["tail"]]["type"], leg["departure"])
        if "flight" not in leg or "flight" not in last:
            return turn
        flight = self.flights[leg["flight"]]
        planned_ground = max(0, flight["departure"] - self.flights[last["flight"]]["arrival"])
        if self.first_leg(flight):
            turn = flight.get("through_turn", min(turn, planned_ground))
        if self.settings.trust_schedule and self.planned_before[leg["flight"]] == last["flight"]:
            turn = min(turn, planned_ground)
        return turn

    def measured(self, name, **measures):
        counts = Counter()
        for row in self.constraints:
            if row["flight"] == name:
                counts["constraint", row["constraint"]] += row.get("coefficient", 1) * measures.get(row["measure"], 0)
        return counts

    def operating(self, leg):
        step = self.settings.billing_minutes
        return self.aircraft.get(leg.get("tail"), {}).get("hourly_cost", 0) * ceil(block(leg) / step) * step / 60

    def credit(self):
        """What the schedule would have cost to fly. It comes off last, so that no part's cost is negative."""
        return sum(map(self.operating, [*self.open.values(), *self.dropped]))

    def imbalance(self, counts):
        """For each way to group the types. One with no base type, or no family, is a group by itself."""
        costs, total = self.costs, 0
        prices = {"type": costs.imbalance, "base_type": costs.base_type_imbalance, "family": costs.family_imbalance}
        for column, price in prices.items():
            group = {row["type"]: row.get(column, row["type"]) for row in self.aircraft.values()}
            lacking = Counter((group[row["type"]], self.end_airport[tail]) for tail, row in self.aircraft.items())
            for (kind, *key), count in counts:
                if kind == "ends":
                    lacking[group[key[0]], key[1]] -= count
            total += price * (+lacking).total()
        return total

    def with_passengers(self, plan, ceiling):
        """A whole plan with all its costs, if those are below the ceiling."""
        return plan

    def flying(self, leg):
        costs, slots = self.costs, Counter(("slot", *slot) for slot in self.slots(leg))
        if "flight" not in leg:
            route = self.ferries[leg["origin"], leg["destination"]]
            cost = route.get("cost", costs.ferry + costs.ferry_minute * route["minutes"]) + self.operating(leg)
            return Part(cost, frozenset(), frozenset(slots.items()), (leg,))
        name = leg["flight"]
        flight, aircraft, announced = self.open[name], self.aircraft[leg["tail"]], self.announced.get(name)
        delay, passengers = leg["departure"] - flight["departure"], flight.get("passengers", 0)
        swapped, late = flight.get("tail", leg["tail"]) != leg["tail"], delay > self.settings.on_time
        planned_seats = self.aircraft.get(flight.get("tail"), {}).get("seats", inf)
        changed = announced is not None and (
            announced["status"] != "flown" or any(announced[key] != leg[key] for key in ("tail", "departure"))
        )
        cost = (
            delay * (flight.get("delay_cost", costs.delay) + passengers * costs.passenger_delay)
            + swapped * flight.get("swap_cost", costs.swap)
            + (aircraft["type"] != self.planned_type(flight)) * costs.type_change
            + max(0, min(passengers, planned_seats) - aircraft.get("seats", inf)) * costs.spill
            + late * costs.late
            + changed * costs.change
            + self.operating(leg)
        )
        counts = {**slots, **self.measured(name, swapped=swapped, late=late, delay=delay)}
        if self.settings.max_swaps is not None:
            counts["swaps",] = int(swapped)
        return Part(cost, frozenset([name]), frozenset(counts.items()), (leg,))

    def connecting(self, leg, last):
        part = self.flying(leg)
        if not self.settings.robust or last is None or "flight" not in leg:
            return part
        flight = self.open[leg["flight"]]
        price = flight.get("delay_cost", self.costs.delay) + flight.get("passengers", 0) * self.costs.passenger_delay
        return part._replace(cost=part.cost + price * self.risk(leg, last))

    def cancelling(self, name):
        flight, costs = self.open[name], self.costs
        changed = name in self.announced and self.announced[name]["status"] != "cancelled"
        cost = flight.get("cancel_cost", costs.cancel) + flight.get("passengers", 0) * costs.passenger_cancel
        counts = self.measured(name, cancelled=1, late=1)
        return Part(cost + costs.late + changed * costs.change, frozenset([name]), frozenset(counts.items()))

    def missed_maintenance(self, tail, legs, *, finished):
        """For each maintenance, whether no stay has done it. The stay after the last leg counts once `finished`."""
        legs = [*self.past[tail], *legs]
        arrivals = [(self.first_airport[tail], -inf), *((leg["destination"], leg["arrival"]) for leg in legs)]
        stays = list(zip(arrivals, [leg["departure"] for leg in legs] + [inf] * finished, strict=False))
        missed = []
        for row in self.of_kind("maintenance", target=tail):
            start, end = self.interval(row)
            spent = [min(end, left) - max(start, came) for (at, came), left in stays if at == row["airport"]]
            missed.append(max(spent, default=-inf) < row.get("value", end - start))
        return tuple(missed)

    def flying_left(self, tail, legs):
        """What remains of each flying limit whose maintenance no stay before the last leg has done."""
        flown = {"flight_minutes": sum(map(block, legs)), "cycles": len(legs)}
        still_due = self.missed_maintenance(tail, legs, finished=False)
        rows = zip(self.of_kind("maintenance", target=tail), still_due, strict=True)
        return tuple(row[key] - flown[key] for row, is_due in rows for key in flown if is_due and key in row)

    def ending(self, tail, legs):
        airport = legs[-1]["destination"] if legs else self.airport_now(tail)
        cost = self.costs.position * (airport != self.end_airport[tail])
        cost += self.costs.maintenance * sum(self.missed_maintenance(tail, legs, finished=True))
        return Part(cost, counts=frozenset([(("ends", self.aircraft[tail]["type"], airport), 1)]))

    def standing(self, tail, legs, until, minutes):
        """What the stay after `legs` adds to the aircraft, and to the newcomers, at these airports and minutes."""
        last = [{"destination": self.first_airport[tail], "arrival": -inf}, *self.past[tail], *legs][-1]
        during = [
            (at, minute) for at, minute in minutes if at == last["destination"] and last["arrival"] <= minute < until
        ]
        kinds = ("parked", "newcomers") if legs else ("parked",)
        return Part(counts=frozenset(((kind, *place), 1) for kind in kinds for place in during))

    def parking_minutes(self, legs):
        """The stands at each limited minute up to the last movement, and at one minute of each limit after it."""
        settled = max([self.start, *(leg["arrival"] for flown in (legs, *self.past.values()) for leg in flown)])
        places = []
        for row in self.disruptions:
            if row["kind"] == "parking_limit":
                later = max(settled, row.get("start", settled))
                holding = (m for m in range(later, later + 2 * 1440) if self.counted_from(row, m) is not None)
                places += [(row["target"], minute) for minute in (*range(self.start, settled), *islice(holding, 1))]
        return {place: self.stands(*place) for place in places}

    def crowded_minutes(self, legs):
        """Where and when a whole plan breaks a parking limit, with the stands that there are."""
        minutes = self.parking_minutes(legs)
        total = Part()
        for tail in self.aircraft:
            route = [leg for leg in legs if leg["tail"] == tail]
            for flown, until in enumerate([*(leg["departure"] for leg in route), inf]):
                total = total.plus(self.standing(tail, route[:flown], until, minutes))
        return crowded(total, minutes)

    def routes(self, tail):
        """The aircraft's routes, grown a leg at a time."""
        finished, growing, following = {}, [Part()], {}
        while growing:
            longer = {}
            for route in growing:
                staying = self.standing(tail, route.legs, inf, self.watched)
                keep_cheaper(finished, route.plus(staying).plus(self.ending(tail, route.legs)))
                last = [None, *self.past[tail], *route.legs][-1]
                place = last and (last.get("flight"), last["destination"], last["arrival"])
                if place not in following:
                    following[place] = [self.connecting(leg, last) for leg in self.next_legs(tail, last)]
                for step in following[place]:
                    if step.flights & route.flights:
                        continue
                    leg = step.legs[0]
                    grown = route.plus(step)
                    if self.watched:
                        grown = grown.plus(self.standing(tail, route.legs, leg["departure"], self.watched))
                    left = self.flying_left(tail, grown.legs)
                    if min(left, default=0) >= 0 and self.within_limits(grown):
                        missed = self.missed_maintenance(tail, grown.legs, finished=False)
                        keep_cheaper(longer, grown, leg.get("flight"), leg["destination"], leg["arrival"], missed, left)
            growing = longer.values()
        return finished.values()

    @cached_property
    def past_slots(self):
        return Counter(slot for legs in self.past.values() for leg in legs for slot in self.slots(leg))

    def within_limits(self, part):
        for (kind, *key), count in part.counts:
            if kind == "swaps" and count > self.settings.max_swaps:
                return False
            if kind == "slot" and count + self.past_slots[tuple(key)] > key[-1]:
                return False
        return not crowded(part, self.watched)

    def can_meet_constraints(self, choices):
        """Whether each side constraint is within reach, taking one part from each of `choices`."""
        for row in self.constraints:
            sums = [
                [dict(part.counts).get(("constraint", row["constraint"]), 0) for part in parts] for parts in choices
            ]
            if sum(map(max, sums)) < row.get("at_least", -inf) or sum(map(min, sums)) > row.get("at_most", inf):
                return False
        return True

    def sharings(self):
        """Each way to share out the flights: the cancellations, and for each aircraft the routes that fly its share."""
        shares = [defaultdict(list) for _ in self.aircraft]
        for routes, tail in zip(shares, self.aircraft, strict=True):
            for route in sorted(self.routes(tail), key=attrgetter("cost")):
                routes[route.flights].append(route)
        for chosen in product(*shares):
            flown = frozenset().union(*chosen)
            if len(flown) == sum(map(len, chosen)) and flown >= self.locks.keys() & self.open.keys():
                cancelled = reduce(
                    Part.plus, (self.cancelling(name) for name in self.open if name not in flown), Part()
                )
                yield cancelled, [routes[share] for routes, share in zip(shares, chosen, strict=True)]

    def complete(self, part, choices, best):
        """The cheaper of `best` and the best plan that adds one route from each of `choices` to `part`."""
        if not choices:
            plan = part._replace(cost=part.cost + self.imbalance(part.counts))
            if plan.cost >= best.cost or not self.can_meet_constraints([[part]]):
                return best
            return min(best, self.with_passengers(plan, best.cost), key=attrgetter("cost"))
        for route in choices[0]:
            if least_cost(part, [[route], *choices[1:]]) >= best.cost:
                break
            if self.within_limits(both := part.plus(route)):
                best = self.complete(both, choices[1:], best)
        return best

    def cheapest(self):
        best = Part(inf)
        for cancelled, choices in sorted(self.sharings(), key=lambda sharing: least_cost(*sharing)):
            if least_cost(cancelled, choices) < best.cost and self.can_meet_constraints([[cancelled], *choices]):
                best = self.complete(cancelled, choices, best)
        return best

    def optimum(self):
        while (best := self.cheapest()).cost < inf:
            broken = self.crowded_minutes(best.legs)
            if not broken:
                return Optimum(best.cost - self.credit(), as_plan(best.legs, self.open))
            self.watched |= dict(islice(broken.items(), 1))
        return None


def crowded(part, minutes):
    """Those of `minutes` in which there are more aircraft than stands, and a newcomer among them."""
    counts = dict(part.counts) if minutes else {}
    return {
        place: stands
        for place, stands in minutes.items()
        if ("newcomers", *place) in counts and counts["parked", *place] > stands
    }


def least_cost(part, choices):
    return part.cost + sum(routes[0].cost for routes in choices)


def as_plan(legs, open_flights):
    flown = {leg.get("flight") for leg in legs}
    rows = [{"flight": name, "status": "cancelled"} for name in open_flights if name not in flown]
    for number, leg in enumerate(legs, 1):
        times = {key: datetime.fromtimestamp(leg[key] * 60, UTC) for key in ("departure", "arrival")}
        rows.append({"flight": f"ferry-{number}", **leg, **times, "status": "flown" if "flight" in leg else "ferry"})
    return pa.Table.from_pylist(rows, schema=PLAN)


def optimum(scenario):
    """The least cost and a plan that has it, or None if no plan is valid."""
    return BruteForce(scenario).optimum()
