"""The optimum of a medium day by one integer program in SCIP, after docs/model.md and with no code of flightrec's.

Every time in such a day is a whole step, so rounding a plan's departures down to a step keeps it valid: the program
loses nothing by knowing no other minutes. `python -m tests.solver.arc_flow` prints the optima that the tests hold.
"""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from pyscipopt import Model, quicksum

from tests.solver.medium_days import COSTS, DAYS, MAX_DELAY, STEP, TURN


class Arc(NamedTuple):
    tail: str
    flight: dict
    leaves: int
    lands: int
    taken: Any


def total(arcs):
    return quicksum(arc.taken for arc in arcs)


class ArcFlow:
    def __init__(self, day):
        self.day = day
        self.model = Model()
        self.model.hideOutput()
        self.home = {row["tail"]: row["airport"] for row in day.aircraft}
        self.type = {row["tail"]: row["type"] for row in day.aircraft}
        self.arcs_of = {tail: list(self.arcs(tail)) for tail in self.home}
        self.every_arc = [arc for arcs in self.arcs_of.values() for arc in arcs]

    def of_kind(self, kind, target=None):
        return [row for row in self.day.disruptions if row["kind"] == kind and target in (None, row["target"])]

    def arcs(self, tail):
        for flight in self.day.flights:
            for delay in range(0, MAX_DELAY + 1, STEP) if self.type[flight["tail"]] == self.type[tail] else ():
                leaves, lands = flight["departure"] + delay, flight["arrival"] + delay
                moves = [(flight["origin"], leaves), (flight["destination"], lands)]
                closed = any(r["start"] <= at < r["end"] for where, at in moves for r in self.of_kind("closure", where))
                if not closed and not any(
                    leaves < r["end"] and r["start"] < lands for r in self.of_kind("outage", tail)
                ):
                    cost = COSTS["delay"] * delay + COSTS["swap"] * (tail != flight["tail"])
                    yield Arc(tail, flight, leaves, lands, self.model.addVar(vtype="B", obj=cost))

    def stands(self, tail, airport, minute):
        arcs = self.arcs_of[tail]
        landed = total(arc for arc in arcs if arc.flight["destination"] == airport and arc.lands <= minute)
        left = total(arc for arc in arcs if arc.flight["origin"] == airport and arc.leaves <= minute)
        return int(self.home[tail] == airport) + landed - left

    def add_flows(self):
        for tail, arcs in self.arcs_of.items():
            changes = defaultdict(list)
            for arc in arcs:
                changes[arc.flight["origin"], arc.leaves].append(-arc.taken)
                changes[arc.flight["destination"], arc.lands + TURN].append(arc.taken)
            ready = Counter([self.home[tail]])
            for airport, minute in sorted(changes):
                after = self.model.addVar()
                self.model.addCons(after == ready[airport] + quicksum(changes[airport, minute]))
                ready[airport] = after

    def add_cover_and_balance(self):
        for flight in self.day.flights:
            cancelled = self.model.addVar(obj=COSTS["cancel"])
            self.model.addCons(cancelled + total(arc for arc in self.every_arc if arc.flight is flight) == 1)
        ends = {flight["tail"]: flight["destination"] for flight in self.day.flights}
        for (kind, airport), wanted in Counter((self.type[tail], end) for tail, end in ends.items()).items():
            there = quicksum(self.stands(tail, airport, 10**6) for tail in self.home if self.type[tail] == kind)
            self.model.addCons(there + self.model.addVar(obj=COSTS["imbalance"]) >= wanted)

    def add_caps(self):
        if self.day.max_swaps is not None:
            self.model.addCons(total(a for a in self.every_arc if a.tail != a.flight["tail"]) <= self.day.max_swaps)
        for row in self.of_kind("departure_limit"):
            for opens in range(row["start"], row["end"], 60):
                inside = (arc for arc in self.every_arc if opens <= arc.leaves < min(opens + 60, row["end"]))
                self.model.addCons(
                    total(arc for arc in inside if arc.flight["origin"] == row["target"]) <= row["value"]
                )

    def add_parking(self, row):
        """At each minute, either the limit holds or every aircraft that stands there has yet to fly."""
        many = len(self.home)
        unflown = {tail: 1 for tail, airport in self.home.items() if airport == row["target"]}
        for minute in range(0, row["end"], STEP):
            for tail, before in unflown.items():
                unflown[tail] = self.model.addVar()
                self.model.addCons(unflown[tail] <= before)
                self.model.addCons(unflown[tail] <= 1 - total(a for a in self.arcs_of[tail] if a.leaves == minute))
            if minute >= row["start"]:
                standing = quicksum(self.stands(tail, row["target"], minute) for tail in self.home)
                is_over = self.model.addVar(vtype="B")
                self.model.addCons(standing <= row["value"] + max(0, len(unflown) - row["value"]) * is_over)
                self.model.addCons(standing - quicksum(unflown.values()) <= many * (1 - is_over))

    def add_maintenance(self, row):
        arcs = self.arcs_of[row["target"]]
        missed = self.model.addVar(vtype="B", obj=COSTS["maintenance"])
        for minute in range(row["start"], row["end"], STEP):
            self.model.addCons(self.stands(row["target"], row["airport"], minute) >= 1 - missed)
        for column, use in (("flight_minutes", lambda arc: arc.lands - arc.leaves), ("cycles", lambda arc: 1)):
            if column in row:
                before = quicksum(use(arc) * arc.taken for arc in arcs if arc.leaves < row["start"])
                in_all = quicksum(use(arc) * arc.taken for arc in arcs)
                self.model.addCons(before <= row[column])
                self.model.addCons(in_all <= row[column] + 1440 * (1 - missed))


def optimum(day):
    program = ArcFlow(day)
    program.add_flows()
    program.add_cover_and_balance()
    program.add_caps()
    for row in program.of_kind("parking_limit"):
        program.add_parking(row)
    for row in program.of_kind("maintenance"):
        program.add_maintenance(row)
    program.model.optimize()
    assert program.model.getStatus() == "optimal"
    return round(program.model.getObjVal())


if __name__ == "__main__":
    for name, make in DAYS.items():
        print(name, optimum(make()), flush=True)  # noqa: T201
