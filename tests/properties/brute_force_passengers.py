"""The optimum with passengers, by trying every rebooking of every plan, with no code of flightrec's.

The one economy is that a rebooking is dropped once it must cost as much as the best so far. A ride is a flight, a ferry
or a ground service, as a row with its real times, its `seats` by cabin (None on the ground) and its `name`.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise, product
from math import inf
from operator import itemgetter
from types import SimpleNamespace
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.schema import PASSENGER_PLAN
from tests.properties.brute_force import BruteForce, Part
from tests.properties.reading import block, rows

ALLOWANCE = "allowance"  # what a protected passenger takes by being moved


class Choice(NamedTuple):
    """For one passenger. `legs` has the rides' names and the cabins, and is None if the passenger is stranded."""

    cost: float
    legs: tuple | None
    takes: tuple


class Rebooking(NamedTuple):
    cost: float
    choices: list  # of a booking and a Choice, for each passenger


class PassengerForce(BruteForce):
    def __init__(self, scenario):
        super().__init__(scenario)
        self.rules = self.settings.passengers
        self.costs = replace(self.costs, spill=0, passenger_delay=0, passenger_cancel=0)
        self.cabin_rows = rows(scenario.cabins)
        self.cabins = list(dict.fromkeys(row["cabin"] for row in self.cabin_rows)) or [None]
        self.compensation = rows(scenario.compensation)
        self.downgrades = rows(scenario.downgrades)
        hauled = (row for row in (*rows(scenario.flights), *self.ferries.values()) if "haul" in row)
        self.ferry_hauls = {(row["origin"], row["destination"]): row["haul"] for row in hauled}
        self.connection = defaultdict(lambda: self.rules.connection)
        self.connection |= {row["airport"]: row["connection"] for row in rows(scenario.airports) if "connection" in row}
        self.ground = {row["service"]: row for row in rows(scenario.ground_transport)}
        self.left = {leg["flight"]: leg for legs in self.past.values() for leg in legs}
        self.left |= {name: row for name, row in self.ground.items() if row["departure"] < self.start}
        self.bookings = self.read_bookings(rows(scenario.itineraries))
        self.rebookings = {}  # by timetable: the best, or a ceiling that none is below

    def read_bookings(self, listed):
        by_name = defaultdict(list)
        for row in listed:
            by_name[row["itinerary"]].append(row)
        bookings = [self.booking(name, legs) for name, legs in by_name.items()]
        for name, flight in self.flights.items():
            beyond = flight.get("passengers", 0) - sum(b.size for b in bookings if name in dict(b.legs))
            if beyond > 0 and flight["origin"] != flight["destination"]:
                bookings.append(self.booking(name, [{"flight": name, "passengers": beyond}]))
        return bookings

    def booking(self, name, listed):
        terms = {key: value for row in listed for key, value in row.items()}
        timetable = self.flights | self.ground
        if "due" not in terms:
            listed = sorted(listed, key=lambda row: timetable[row["flight"]]["departure"])
        planned = [timetable[row["flight"]] for row in listed]
        cabins = [self.cabins.index(row["cabin"]) if "cabin" in row else len(self.cabins) - 1 for row in listed]
        legs = tuple(
            (row["flight"], None if row["flight"] in self.ground else cabin)
            for row, cabin in zip(listed, cabins, strict=True)
        )
        origin, destination = planned[0]["origin"], terms.get("destination", planned[-1]["destination"])
        stays = [(after["departure"] - before["arrival"], after["origin"]) for before, after in pairwise(planned)]
        gone, ready = 0, -inf
        while gone < len(legs) and (ride := self.left.get(legs[gone][0])) and ride["departure"] >= ready:
            gone, ready = gone + 1, ride["arrival"] + self.connection[ride["destination"]]
        return SimpleNamespace(
            name=name,
            size=terms["passengers"],
            legs=legs,
            gone=gone,
            origin=origin,
            destination=destination,
            via=terms.get("via", max(stays)[1] if stays and origin == destination else None),
            earliest=planned[0]["departure"],
            due=terms.get("due", planned[-1]["arrival"]),
            minutes=terms.get("trip_minutes", sum(map(block, planned))),
            cabin=min(cabins),
            delay_cost=terms.get("delay_cost", self.costs.trip_delay),
            cancel_cost=terms.get("cancel_cost", self.costs.stranded),
            max_delay=terms.get("max_delay", self.rules.max_delay),
        )

    def seats(self, flight, tail):
        aircraft = self.aircraft.get(tail, {})
        own = [row for row in self.cabin_rows if tail and row.get("tail") == tail]
        own = own or [row for row in self.cabin_rows if tail and row.get("type") == aircraft["type"]]
        if own:
            return tuple(sum(row["seats"] for row in own if row["cabin"] == cabin) for cabin in self.cabins)
        if "seats" in aircraft:
            return (*[0] * (len(self.cabins) - 1), aircraft["seats"])
        return tuple(sum(b.size for b in self.bookings if (flight, at) in b.legs) for at in range(len(self.cabins)))

    def rides(self, legs):
        """By name. Ferries are named as `as_plan` does, unless the leg has a `name`."""
        found = {name: {**row, "seats": None} for name, row in self.ground.items()}
        for name, flight in self.flights.items():
            if flight["departure"] >= self.end and not self.is_cancelled(flight):
                found[name] = {**flight, "seats": self.seats(name, flight.get("tail"))}
        found |= {name: {**leg, "seats": None} for name, leg in self.left.items()}
        for number, leg in enumerate(legs, 1):
            if "flight" in leg:
                found[leg["flight"]] = {**leg, "seats": self.seats(leg["flight"], leg["tail"])}
            elif self.rules.on_ferries:
                haul = self.ferry_hauls.get((leg["origin"], leg["destination"]))
                found[leg.get("name", f"ferry-{number}")] = {
                    **leg,
                    "haul": haul,
                    "seats": self.seats(None, leg["tail"]),
                }
        return found

    def journeys(self, booking, rides, names):
        """Every list of rides that begins with `names` and brings the booking in on time."""
        taken = [rides[name] for name in names]
        airport = taken[-1]["destination"] if taken else booking.origin
        ready = taken[-1]["arrival"] + self.connection[airport] if taken else booking.earliest
        if taken and airport == booking.destination and booking.via in (None, *(ride["destination"] for ride in taken)):
            has_arrived = len(names) == booking.gone == len(booking.legs)
            if has_arrived or taken[-1]["arrival"] - booking.due <= booking.max_delay:
                yield names
        for name, ride in rides.items():
            if name not in self.left and ride["origin"] == airport and ride["departure"] >= ready:
                yield from self.journeys(booking, rides, (*names, name))

    def trip_cost(self, booking, rides, legs):
        late = max(0, rides[legs[-1][0]]["arrival"] - booking.due)
        lengths = [row.get("trip_minutes", 0) for row in self.compensation]
        scale = max((length for length in lengths if length <= booking.minutes), default=None)
        owed = [
            r["cost"] for r in self.compensation if r.get("trip_minutes", 0) == scale and late >= max(1, r["delay"])
        ]
        cost = late * booking.delay_cost + max(owed, default=0)
        cost += self.costs.rebooking * (list(dict(legs)) != list(dict(booking.legs)))
        for name, cabin in legs:
            if cabin is not None and cabin > booking.cabin and (name, cabin) not in booking.legs:
                cost += self.downgrade(self.cabins[booking.cabin], self.cabins[cabin], rides[name].get("haul"))
        return cost

    def downgrade(self, booked, cabin, haul):
        costs = {tuple(row.get(key) for key in ("booked", "cabin", "haul")): row["cost"] for row in self.downgrades}
        keys = product((booked, None), (cabin, None), (haul, None))
        return next((costs[key] for key in keys if key in costs), self.costs.downgrade)

    def choices(self, booking, rides):
        gone = booking.legs[: booking.gone]
        found = [Choice(booking.cancel_cost, None, ())]
        for names in self.journeys(booking, rides, tuple(dict(gone))):
            ahead = names[len(gone) :]
            for cabins in product(*([None] if name in self.ground else range(len(self.cabins)) for name in ahead)):
                legs = (*gone, *zip(ahead, cabins, strict=True))
                takes = tuple(leg for leg in legs[len(gone) :] if leg[1] is not None)
                found.append(Choice(self.trip_cost(booking, rides, legs), legs, takes))
        arrived = [choice for choice in found if choice.legs == gone == booking.legs]
        return arrived or found

    def allowed_choices(self, rides):
        """By booking, cheapest first; and the room that there is for what they take."""
        room = {(name, at): seats for name, ride in rides.items() for at, seats in enumerate(ride["seats"] or ())}
        every = [self.choices(booking, rides) for booking in self.bookings]
        working = {}
        for place, (booking, choices) in enumerate(zip(self.bookings, every, strict=True)):
            booked = next((choice for choice in choices if choice.legs == booking.legs), None)
            if booked and (not self.rules.bump or booking.earliest >= self.end):
                working[place] = booked
        sold = Counter(seat for at, choice in working.items() for seat in choice.takes * self.bookings[at].size)
        oversold = sold - Counter(room)
        for place, booked in working.items():
            others = [c._replace(takes=(*c.takes, ALLOWANCE)) for c in every[place] if c is not booked]
            every[place] = [booked, *others] if oversold.keys() & set(booked.takes) else [booked]
        room[ALLOWANCE] = oversold.total()
        possible = ([c for c in choices if all(room[seat] for seat in c.takes)] for choices in every)
        return [sorted(choices, key=itemgetter(0)) for choices in possible], room

    def rebook(self, legs, ceiling=inf):
        """The cheapest rebooking. If none is below the ceiling, it has that cost and no choices."""
        every, room = self.allowed_choices(self.rides(legs))
        people = [
            (booking, own) for booking, own in zip(self.bookings, every, strict=True) for _ in range(booking.size)
        ]
        best = Rebooking(ceiling, None)

        def seat(cost, chosen, first):
            """Passengers of one booking are alike, so each takes a choice from the last one's on."""
            nonlocal best
            rest = people[len(chosen) :]
            cheapest = (next((c.cost for c in own if all(room[s] for s in c.takes)), inf) for _, own in rest)
            if cost + sum(cheapest) >= best.cost:
                return
            if not rest:
                best = Rebooking(cost, chosen)
                return
            booking, own = rest[0]
            for place, choice in enumerate(own[first:], first):
                if all(room[each] for each in choice.takes):
                    room.update({each: room[each] - 1 for each in choice.takes})
                    is_last = len(rest) == 1 or rest[1][0] is not booking
                    seat(cost + choice.cost, [*chosen, (booking, choice)], 0 if is_last else place)
                    room.update({each: room[each] + 1 for each in choice.takes})

        seat(0, [], 0)
        return best

    def as_passenger_plan(self, choices):
        listed = []
        for group, (booking, choice) in enumerate(choices, 1):
            head = {"itinerary": booking.name, "group": group, "passengers": 1}
            if choice.legs is None:
                listed.append({**head, "status": "stranded"})
            for name, cabin in choice.legs or ():
                status = "booked" if list(dict(choice.legs)) == list(dict(booking.legs)) else "rebooked"
                listed.append(
                    {**head, "flight": name, "cabin": None if cabin is None else self.cabins[cabin], "status": status}
                )
        return pa.Table.from_pylist(listed, PASSENGER_PLAN)

    def legs_of(self, plan):
        """From a plan's table."""
        legs = [row for row in rows(plan) if row["status"] != "cancelled"]
        for leg in legs:
            leg["name"] = leg.pop("flight")
            if leg["status"] == "flown":
                leg |= {"flight": leg["name"], "haul": self.flights[leg["name"]].get("haul")}
        return legs

    def flying(self, leg):
        """Passengers can tell routes apart by their legs' times and seats."""
        part = super().flying(leg)
        if "flight" not in leg and not self.rules.on_ferries:
            return part
        name = leg.get("flight")
        ride = ("ride", name, leg["origin"], leg["destination"], leg["departure"], self.seats(name, leg["tail"]))
        return part.plus(Part(counts=frozenset([(ride, 1)])))

    def with_passengers(self, plan, ceiling):
        timetable = frozenset(item for item in plan.counts if item[0][0] == "ride")
        known = self.rebookings.get(timetable)
        if known is None or (known.choices is None and known.cost < ceiling - plan.cost):
            known = self.rebookings[timetable] = self.rebook(plan.legs, ceiling - plan.cost)
        return plan._replace(cost=inf if known.choices is None else plan.cost + known.cost)
