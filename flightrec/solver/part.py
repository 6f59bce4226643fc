"""One independent part of the day: its master's rows, its segments and a network for each fleet."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from flightrec_kernels.arrays import Rows, Segments
from flightrec_kernels.columns import Ends
from flightrec_kernels.network import most_legs
from flightrec_kernels.timetable import Timetable, index_network

from flightrec.scenario.day import Aircraft, Maintenance
from flightrec.solver.airport_limits import CLOSED
from flightrec.solver.fit import leg_fit
from flightrec.solver.legs import NONE
from flightrec.solver.problem import Problem
from flightrec.solver.queues import FleetTasks, fleet_network
from flightrec.solver.ranges import distinct
from flightrec.solver.rows import RowBook
from flightrec.solver.segments import IMPOSSIBLE, CopyFinder, Tasks, Windows, cut_segments
from flightrec.solver.side_rows import add_side_rows
from flightrec.solver.tasks import TasksByLeg, add_cost_windows, gather_fleets, list_tasks


@dataclass(frozen=True)
class Fleet:
    tasks: FleetTasks
    aircraft: range
    segments: range
    end_row: np.ndarray  # the balance row of each end node, or NONE


@dataclass(frozen=True)
class Part:
    problem: Problem
    planes: list[Aircraft]  # an aircraft's place here is also its row
    flights: np.ndarray
    airports: np.ndarray  # the day's number for end node 1, 2, ...
    fleets: list[Fleet]
    tasks: Tasks
    by_leg: TasksByLeg
    segments: Segments
    finder: CopyFinder
    ends: Ends
    book: RowBook
    rows: Rows

    def end_nodes(self, airports: Iterable[str]) -> np.ndarray:
        return 1 + np.searchsorted(self.airports, [self.problem.legs.airports[airport] for airport in airports])


def build_part(problem: Problem, types: list[str]) -> Part:
    legs = problem.legs
    fleets, events = gather_fleets(problem, types)
    planes = [plane for fleet in fleets for plane in fleet.planes]
    flights = np.flatnonzero(np.isin(problem.planned_type, [problem.types.index(kind) for kind in types]))
    tasks = list_tasks(problem, fleets)
    by_leg, book, windows, swap_windows = TasksByLeg(tasks), RowBook(), Windows(), Windows()

    book.add("aircraft", [plane.tail for plane in planes], 1, 1)
    _add_leg_rows(problem, flights, by_leg, book, windows, swap_windows)
    _add_slot_rows(problem, by_leg, book, windows)
    _add_maintenance_rows(problem, fleets, events, book, windows)
    own = {legs.names[leg] for leg in flights} if problem.day.constraints else set()
    constraints = [side for side in problem.day.constraints if side.terms and side.terms[0].flight in own]
    add_side_rows(problem, constraints, by_leg.one, book, windows, swap_windows)
    add_cost_windows(problem, fleets, by_leg, windows)

    flown = tasks.leg[tasks.leg != NONE]
    named = [airport for plane in planes for airport in (plane.airport, plane.end_airport)]
    named += [event.airport for _, event in events]
    numbers = np.array([legs.airports[airport] for airport in named], np.int64)
    airports = distinct(np.concatenate([legs.origin[flown], legs.destination[flown], numbers]))
    ends = _add_balance_rows(problem, planes, airports, book)

    segments, spans = _with_fit(problem, fleets, tasks, cut_segments(tasks, windows, swap_windows))
    built = [
        Fleet(
            fleet,
            range(fleet.first_aircraft, fleet.first_aircraft + len(fleet.planes)),
            span,
            ends.row[fleet.first_aircraft],
        )
        for fleet, span in zip(fleets, spans, strict=True)
    ]
    finder = CopyFinder(segments)
    return Part(problem, planes, flights, airports, built, tasks, by_leg, segments, finder, ends, book, book.rows())


def build_network(part: Part, fleet: Fleet) -> tuple[Timetable, int]:
    """The fleet's network of every departure minute, and the most legs of any route in it."""
    node_of = np.zeros(len(part.problem.legs.airports), np.int64)
    node_of[part.airports] = 1 + np.arange(len(part.airports))
    network = fleet_network(part.problem, fleet.tasks, node_of, part.segments, part.finder)
    first, stop = part.segments.first_copy[[fleet.segments.start, fleet.segments.stop]].tolist()
    return index_network(network, fleet.aircraft.start, first, stop), int(most_legs(network))


def _add_leg_rows(
    problem: Problem, flights: np.ndarray, by_leg: TasksByLeg, book: RowBook, windows: Windows, swap_windows: Windows
) -> None:
    legs = problem.legs
    cover = book.add("flight", flights.tolist(), 1, 1, legs.cancel_cost[flights])
    source, task = by_leg.many(flights)
    windows.add(task, cover[source])
    capped = [] if problem.max_swaps is None else [problem.max_swaps]
    for row in book.add("swap", capped, -np.inf, capped):
        swap_windows.add(task[legs.owner[flights[source]] != NONE], row)
    # These bind nothing. They count each route's ferries, so that the search can branch on the count.
    ferries = np.arange(legs.flights, len(legs.names))
    source, task = by_leg.many(ferries)
    windows.add(task, book.add("ferry", ferries.tolist(), -np.inf, np.inf)[source])


def _add_slot_rows(problem: Problem, by_leg: TasksByLeg, book: RowBook, windows: Windows) -> None:
    passages = problem.limits.passages
    source, task = by_leg.many(passages.leg)
    slot = passages.slot[source]
    slots = distinct(slot[slot != CLOSED])
    rows = np.append(book.add("slot", slots.tolist(), -np.inf, problem.limits.room[slots]), IMPOSSIBLE)
    row = rows[np.where(slot == CLOSED, len(slots), np.searchsorted(slots, slot))]
    windows.add(task, row, 1.0, passages.first[source], passages.stop[source])


def _add_maintenance_rows(
    problem: Problem, fleets: list[FleetTasks], events: list[tuple[str, Maintenance]], book: RowBook, windows: Windows
) -> None:
    rows = book.add("maintenance", events, 1, 1, problem.day.settings.costs.maintenance)
    for fleet in fleets:
        for index, visit in enumerate(fleet.visits):
            windows.add(fleet.first_visit_task + 2 * index, rows[list(visit.events)])


def _add_balance_rows(problem: Problem, planes: list[Aircraft], airports: np.ndarray, book: RowBook) -> Ends:
    costs, numbers = problem.day.settings.costs, problem.legs.airports
    home = 1 + np.searchsorted(airports, [numbers[plane.end_airport] for plane in planes])
    cost = np.full((len(planes), len(airports) + 1), float(costs.position))
    cost[np.arange(len(planes)), home], cost[:, 0] = 0, np.inf
    needed = Counter((plane.type, plane.end_airport) for plane in planes if costs.imbalance)
    rows = book.add("balance", list(needed), list(needed.values()), np.inf, costs.imbalance)
    kinds = {kind: index for index, kind in enumerate(dict.fromkeys(plane.type for plane in planes))}
    row = np.full((len(kinds), len(airports) + 1), NONE, np.int32)
    nodes = 1 + np.searchsorted(airports, [numbers[airport] for _, airport in needed])
    row[[kinds[kind] for kind, _ in needed], nodes] = rows
    return Ends(cost, row[[kinds[plane.type] for plane in planes]])


def _with_fit(
    problem: Problem, fleets: list[FleetTasks], tasks: Tasks, segments: Segments
) -> tuple[Segments, list[range]]:
    """The segments with their `fit`, and the span of each fleet's."""
    tables, spans, offset, size = [np.empty(0)], [], np.empty(len(segments.task), np.int64), 0
    for fleet in fleets:
        first, visits, stop = np.searchsorted(
            segments.task, [fleet.first_task, fleet.first_visit_task, fleet.stop_task]
        )
        leg, minute = tasks.leg[segments.task[first:visits]], segments.first_minute[first:visits]
        members = fleet.first_aircraft + np.arange(len(fleet.planes))
        tables.append(leg_fit(problem, fleet.planes, leg, minute).ravel())
        tables.append(np.where(segments.owner[visits:stop, None] == members, 0, np.inf).ravel())
        offset[first:stop] = size - fleet.first_aircraft + len(members) * np.arange(stop - first)
        size += len(members) * (stop - first)
        spans.append(range(first, stop))
    return segments._replace(fit=np.concatenate(tables), fit_offset=offset), spans
