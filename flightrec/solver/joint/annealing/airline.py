"""The aircraft's side of the annealer's arrays, from the same rules, links and segments that pricing uses."""

from dataclasses import dataclass

import numpy as np
from flightrec_kernels.travel.annealing.arrays import LINK, NONE, PLANE, ROW, VISIT, Rules

from flightrec.solver.formulation.components import Formulation
from flightrec.solver.formulation.rule import Draft
from flightrec.solver.instance.instance import Instance
from flightrec.solver.master.rows import left_after
from flightrec.solver.network.queues import fleet_links
from flightrec.solver.network.route_space import RouteSpace, outline_route_space
from flightrec.solver.network.tasks import Layout
from flightrec.solver.parameters import Parameters
from flightrec.solver.support.ranges import starts
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.rides import records


@dataclass(frozen=True)
class Airline:
    """Every aircraft is idle in these."""

    draft: Draft
    rules: Rules
    planes: np.ndarray
    visits: np.ndarray
    job: np.ndarray

    @property
    def layout(self) -> Layout:
        return self.draft.layout

    def add_other_columns(self, rows: np.ndarray) -> None:
        """Those of the rules' own subproblems, to suit the activity in `rows`. The annealer leaves them as they are."""
        for subproblem in self.draft.subproblems:
            paths, weights = subproblem.completion(left_after(self.draft.book.limits(), rows["activity"]))
            rows["activity"] += subproblem.columns(paths).activity(weights, len(rows))


def build_airline(instance: Instance, travel: Travel, parameters: Parameters) -> Airline:
    """All types are one component, since passengers tie them. A family's aircraft are numbered together."""
    families = {plane.type: plane.family or "" for plane in instance.day.aircraft.values()}
    types = sorted(instance.types, key=lambda kind: (families.get(kind, ""), kind))
    draft = Formulation(instance, parameters).draft(types)
    layout = draft.layout
    space = outline_route_space(layout, draft.coefficients, len(draft.book))
    planes = _planes(layout, space, travel)
    links = [records(0, LINK)]
    turns = [np.zeros((0, 24), np.int32)]
    for fleet in layout.fleets:
        found, ground = fleet_links(layout, fleet, space.segments)
        links.append(records(len(found), LINK))
        for field in LINK.names or ():
            links[-1][field] = found[field]
        links[-1]["turn_row"] += sum(map(len, turns))
        turns.append(ground.turns)
        own = planes[fleet.aircraft.start : fleet.aircraft.stop]
        own["queue"], own["private"] = ground.start_queue.T
        own["landed"] = ground.landed
    every_link = np.concatenate(links)
    tasks = layout.tasks
    job = every_link["task"] - tasks.from_stand[every_link["task"]]
    rows = _rows(draft, space)
    bookings = travel.demand.bookings
    stakes = np.concatenate([rows["shortfall"], bookings["cancel_cost"] * bookings["passengers"], space.segments.cost])
    rules = Rules(
        links=every_link[np.argsort(job, kind="stable")].view(np.recarray),
        first_link=starts(job, len(tasks.leg)),
        first_segment=starts(space.segments.task, len(tasks.leg)),
        turns=np.concatenate(turns),
        hours=instance.turns.clock.hours,
        segments=space.segments,
        ends=space.ends,
        resources=space.resources,
        risks=space.risks,
        rows=rows,
        penalty=parameters.annealing.penalty * (float(stakes[stakes < np.inf].max(initial=0)) or 1.0),
    )
    jobs = np.full((len(layout.fleets), len(instance.legs.names)), NONE, np.int32)
    task = np.flatnonzero((tasks.leg != NONE) & ~tasks.from_stand)
    jobs[tasks.fleet[task], tasks.leg[task]] = task
    return Airline(draft, rules, planes, _visits(layout, planes), jobs)


def _planes(layout: Layout, space: RouteSpace, travel: Travel) -> np.ndarray:
    airports = layout.instance.legs.airports
    planes = records(len(layout.planes), PLANE)
    planes["airport"] = [airports[plane.airport] for plane in layout.planes]
    planes["home"] = [airports[plane.end_airport] for plane in layout.planes]
    planes["end"] = layout.start_nodes
    planes["seats"] = travel.book.cabin_seats(plane.tail for plane in layout.planes)
    planes["is_mine"] = True
    for place, fleet in enumerate(layout.fleets):
        peers = [each for each in layout.fleets if each.type in layout.instance.day.fliers[fleet.type]]
        own = planes[fleet.aircraft.start : fleet.aircraft.stop]
        own["fleet"] = place
        own["first_twin"] = fleet.aircraft.start
        own["stop_twin"] = fleet.aircraft.stop
        own["first_peer"] = peers[0].aircraft.start
        own["stop_peer"] = peers[-1].aircraft.stop
    return planes


def _visits(layout: Layout, planes: np.ndarray) -> np.ndarray:
    """Each aircraft's in the order in which they can follow each other; of two at once, the one that does more."""
    entries = [entry for fleet in layout.fleets for entry in fleet.entries()]
    entries.sort(key=lambda entry: (entry[1].aircraft, entry[1].earliest_departure, -len(entry[1].events)))
    visits = records(len(entries), VISIT)
    visits["task"] = [task for task, _ in entries]
    visits["airport"] = [layout.instance.legs.airports[visit.airport] for _, visit in entries]
    for field in ("aircraft", "latest_landing", "earliest_departure", "minutes"):
        visits[field] = [getattr(visit, field) for _, visit in entries]
    visits["segment"] = NONE
    first = starts(visits["aircraft"], len(planes))
    planes["first_visit"] = first[:-1]
    planes["stop_visit"] = first[1:]
    return visits


def _rows(draft: Draft, space: RouteSpace) -> np.ndarray:
    book = draft.book
    rows = records(len(book), ROW)
    rows["lower"], rows["upper"], rows["shortfall"] = book.limits()
    is_packing = book.by_row(lambda kind: kind.is_packing) & ~space.totals.is_running
    rows["room"] = np.where(is_packing, rows["upper"], np.inf)
    rows["stop"] = space.totals.stop
    _, idle = space.columns(space.idle_routes())
    rows["activity"] = np.bincount(idle.row, idle.value, len(book))
    return rows
