"""The tables of a scenario, read by docs/model.md with no code of flightrec's. Times are Unix minutes."""

import itertools
from datetime import datetime, time
from math import inf
from zoneinfo import ZoneInfo


def plain(value):
    if isinstance(value, datetime):
        return int(value.timestamp()) // 60
    return value.hour * 60 + value.minute if isinstance(value, time) else value


def rows(table):
    return [{key: plain(value) for key, value in row.items() if value is not None} for row in table.to_pylist()]


def block(flight):
    return flight["arrival"] - flight["departure"]


def periods(rule, minute, began, limit, period, is_spread):
    opens = minute - (minute - began) % period
    yield rule, opens, limit
    if is_spread and limit:
        due = [opens + movement * period // limit for movement in range(limit)]
        step = max(at for at in due if at <= minute)
        yield rule, "step", step, due.count(step)


class Reading:
    def __init__(self, scenario):
        self.settings, self.costs = scenario.settings, scenario.settings.costs
        listed = sorted(rows(scenario.flights), key=lambda flight: flight["departure"])
        self.flights = {flight["flight"]: flight for flight in listed}
        self.aircraft = {row["tail"]: row for row in rows(scenario.aircraft)}
        self.disruptions = rows(scenario.disruptions)
        self.restrictions = rows(scenario.restrictions)
        self.constraints = rows(scenario.constraints)
        self.locks = {row["flight"]: row for row in rows(scenario.locks)}
        self.announced = {row["flight"]: row for row in rows(scenario.announced)}
        self.zones = {row["airport"]: row["timezone"] for row in rows(scenario.airports)}
        self.turns = {
            tuple(row.get(key) for key in ("flight", "airport", "type", "hour")): row["minutes"]
            for row in rows(scenario.turns)
        }
        self.start, self.end = plain(self.settings.start), plain(self.settings.end)
        self.waiting = set()  # the flights that follow an open one on a crew
        self.split_past_from_open()
        self.ferries = self.ferry_routes(rows(scenario.ferries))

    def of_kind(self, *kinds, target):
        return [row for row in self.disruptions if row["kind"] in kinds and row["target"] == target]

    def held_until(self, flight):
        delays = [row["value"] for row in self.of_kind("delay", target=flight["flight"])]
        return flight["departure"] + max(delays, default=0)

    def is_cancelled(self, flight):
        return flight.get("status") == "cancelled" or bool(self.of_kind("cancel", target=flight["flight"]))

    def planned_type(self, flight):
        if "tail" in flight:
            return self.aircraft[flight["tail"]]["type"]
        return flight.get("type") or next(iter(self.aircraft.values()))["type"]

    def split_past_from_open(self):
        self.open, self.planned_before, self.first_airport, self.end_airport = {}, {}, {}, {}
        self.dropped = []
        self.past = {tail: [] for tail in self.aircraft}
        last_planned, dropped = {}, set()
        for name, flight in self.flights.items():
            tail = flight.get("tail")
            if tail:
                self.first_airport.setdefault(tail, self.aircraft[tail].get("airport", flight["origin"]))
            before = self.planned_before[name] = last_planned.get(tail)
            if "recovers" in flight:
                self.planned_before[name] = None
            if tail and flight["departure"] < self.end:
                last_planned[tail] = name
            left = flight.get("actual_departure", self.held_until(flight))
            if "actual_departure" in flight:
                has_left = left < self.start
            elif flight.get("status") in ("scheduled", "departed", "landed"):
                has_left = flight["status"] != "scheduled"
            else:
                stranded = tail in dropped and flight["origin"] != self.airport_now(tail)
                waits = before in self.open or name in self.waiting
                has_left = left < self.start and not waits and (self.is_cancelled(flight) or not stranded)
            if has_left and self.is_cancelled(flight):
                dropped.add(tail)
                self.dropped.append(flight)
            elif has_left:
                left = min(left, self.start - 1)
                landed = flight.get("actual_arrival", left + block(flight))
                went = {"departure": left, "arrival": landed}
                went["destination"] = flight.get("actual_destination", flight["destination"])
                self.past[flight.get("actual_tail", tail)].append(flight | went)
            elif flight["departure"] < self.end:
                self.open[name] = flight
        for tail, aircraft in self.aircraft.items():
            self.past[tail].sort(key=lambda leg: leg.get("actual_departure", self.flights[leg["flight"]]["departure"]))
            self.first_airport.setdefault(tail, aircraft.get("airport"))
            last = self.flights.get(last_planned.get(tail))
            self.end_airport[tail] = aircraft.get(
                "end_airport", last["destination"] if last else self.first_airport[tail]
            )

    def airport_now(self, tail):
        return self.past[tail][-1]["destination"] if self.past[tail] else self.first_airport[tail]

    def ferry_routes(self, listed):
        routes = {}
        if self.settings.ferry_routes == "flown":
            for flight in sorted(self.flights.values(), key=block, reverse=True):
                if flight["origin"] != flight["destination"]:
                    routes[flight["origin"], flight["destination"]] = {"minutes": block(flight)}
        if self.settings.ferry_routes != "off":
            routes |= {(row["origin"], row["destination"]): row for row in listed}
        return routes

    def turn(self, flight, airport, type, minute):
        zone = self.zones[airport] if self.settings.timezone == "local" else self.settings.timezone
        hour = datetime.fromtimestamp(minute * 60, ZoneInfo(zone)).hour
        for key in itertools.product((flight, None), (airport, None), (type, None), (hour, None)):
            if key in self.turns:
                return self.turns[key]
        return self.settings.turn

    def interval(self, row):
        return row.get("start", self.start), row.get("end", inf)

    def counted_from(self, row, minute):
        """When the spell of a closure or limit that holds at this minute began, or None if it does not hold."""
        if "daily_start" not in row:
            start, end = self.interval(row)
            return start if start <= minute < end else None
        local = datetime.fromtimestamp(minute * 60, ZoneInfo(self.zones[row["target"]]))
        since = (plain(local.time()) - row["daily_start"]) % 1440
        length = (row["daily_end"] - row["daily_start"]) % 1440 or 1440
        return minute - since if since < length and row.get("start", -inf) <= minute < row.get("end", inf) else None

    def is_closed(self, airport, minute):
        closures = self.of_kind("closure", "curfew", target=airport)
        return any(self.counted_from(row, minute) is not None for row in closures)

    def slots(self, leg):
        """The periods and steps of airport limits that a leg uses, each with its limit last, once for each movement."""
        movements = [
            ("departure_limit", leg["origin"], leg["departure"]),
            ("arrival_limit", leg["destination"], leg["arrival"]),
        ]
        for (kind, airport, minute), (index, row) in itertools.product(movements, enumerate(self.disruptions)):
            applies = row["kind"] in (kind, "movement_limit") and row["target"] == airport
            if applies and (began := self.counted_from(row, minute)) is not None:
                yield from periods(index, minute, began, row["value"], row.get("period", 60), self.settings.even_spread)
        for _, airport, minute in movements if self.settings.reopening_rate else ():
            reopened = max((at for at in self.reopenings(airport) if at <= minute), default=-inf)
            if minute < reopened + self.settings.reopening_minutes:
                yield from periods(airport, minute, reopened, self.settings.reopening_rate, 60, True)

    def reopenings(self, airport):
        for kind in ("closure", "departure_limit", "arrival_limit", "movement_limit"):
            spells = [self.interval(row) for row in self.of_kind(kind, target=airport) if "daily_start" not in row]
            for start, end in spells:
                later = range(end, end + 1440) if start < end < inf else ()
                over = (at for at in later if not any(first <= at < stop for first, stop in spells))
                yield next((at for at in over if not self.is_closed(airport, at)), inf)

    def has_notice(self, leg):
        if leg["departure"] >= self.start + self.settings.notice:
            return True
        if "flight" not in leg:
            ferries = (row for row in self.announced.values() if row["status"] == "ferry")
            same = (row for row in ferries if all(row[key] == leg[key] for key in ("tail", "origin", "destination")))
            return any(self.start <= row["departure"] <= leg["departure"] for row in same)
        told = self.announced.get(leg["flight"]) or self.open[leg["flight"]]
        is_on = leg["flight"] not in self.announced or told["status"] == "flown"
        return is_on and told.get("tail", leg["tail"]) == leg["tail"] and told["departure"] <= leg["departure"]

    def stands(self, airport, minute):
        """How many aircraft may park at the airport at this minute."""
        limits = self.of_kind("parking_limit", target=airport)
        return min((row["value"] for row in limits if self.counted_from(row, minute) is not None), default=inf)
