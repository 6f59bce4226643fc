"""Every route of one component's aircraft, with its cost and its coefficients, in the arrays that the kernels take."""

from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import DEAD, NO_LEG, Resources, Routes, Segments, Sparse
from flightrec_kernels.columns import Ends, cost_routes
from flightrec_kernels.network import most_legs
from flightrec_kernels.risks import Risks, cost_risks
from flightrec_kernels.timetable import Timetable, index_network

from flightrec.solver.instance.legs import NONE
from flightrec.solver.network.assignment_costs import add_cost_windows, fleet_segments, with_assignment_costs
from flightrec.solver.network.coefficients import Coefficients, Resource
from flightrec.solver.network.queues import fleet_network
from flightrec.solver.network.risks import list_risks
from flightrec.solver.network.running_totals import RunningTotals
from flightrec.solver.network.segments import CopyFinder, by_copy, cut_segments, minutes_of
from flightrec.solver.network.tasks import Layout
from flightrec.solver.support.ranges import starts
from flightrec.solver.support.workers import Workers


@dataclass(frozen=True)
class RouteSpace:
    layout: Layout
    segments: Segments
    finder: CopyFinder
    ends: Ends
    totals: RunningTotals
    resources: Resources
    risks: Risks
    cover_row: np.ndarray  # of each of the layout's flights
    row_count: int
    timetables: list[Timetable]  # each fleet's network of every departure minute
    width: int  # the most legs of any route

    def blank_routes(self, aircraft: np.ndarray) -> Routes:
        legs = np.full((len(aircraft), self.width), NO_LEG, np.int32)
        return Routes(aircraft.astype(np.int32), legs, np.zeros(len(aircraft), np.int32))

    def idle_routes(self) -> Routes:
        """Each aircraft stays where it is."""
        routes = self.blank_routes(np.arange(len(self.layout.planes)))
        routes.end[:] = self.layout.start_nodes
        return routes

    def columns(self, routes: Routes) -> tuple[np.ndarray, Sparse]:
        cost, matrix = cost_routes(routes, self.segments, self.ends, self.row_count)
        if len(self.risks.row):
            cost += cost_risks(routes, self.segments, self.risks)
        return cost, self.totals.spread(matrix, routes.aircraft)

    def flown_legs(self, routes: Routes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The route, the leg and the Unix minute of each flight and ferry, in the routes' order."""
        route, step = np.nonzero(routes.legs != NO_LEG)
        copy = routes.legs[route, step]
        leg = self.layout.tasks.leg[self.segments.task[self.segments.of_copy[copy]]]
        real = leg != NONE
        return route[real], leg[real], self.layout.instance.legs.zero + minutes_of(self.segments, copy[real])


def build_route_space(layout: Layout, coefficients: Coefficients, row_count: int, workers: Workers) -> RouteSpace:
    space = outline_route_space(layout, coefficients, row_count)
    segments = space.segments
    segments = segments._replace(of_copy=by_copy(segments, np.arange(len(segments.task), dtype=np.int32)))
    timetables: dict[int, Timetable] = {}
    widths = [1]

    def build(place: int) -> None:
        workers.clock.check()
        fleet = layout.fleets[place]
        network = fleet_network(layout, fleet, segments, space.finder, space.risks)
        span = fleet_segments(fleet, segments)
        first_copy, stop_copy = segments.first_copy[[span.start, span.stop]].tolist()
        timetables[place] = index_network(network, fleet.first_aircraft, first_copy, stop_copy)
        widths.append(int(most_legs(network)))

    workers.each(build, range(len(layout.fleets)))
    return replace(
        space, segments=segments, timetables=[timetables[at] for at in sorted(timetables)], width=max(widths)
    )


def outline_route_space(layout: Layout, coefficients: Coefficients, row_count: int) -> RouteSpace:
    """Without all that grows with the number of minutes: `of_copy` and the networks. Only idle routes have columns."""
    add_cost_windows(layout, coefficients.windows)
    segments = with_assignment_costs(layout, cut_segments(layout.tasks, coefficients))
    end_cost = np.where(layout.ends_at_home(), 0.0, layout.instance.day.settings.costs.position)
    end_cost[:, DEAD] = np.inf
    end_rows = np.full((*end_cost.shape, len(coefficients.end_rows)), NONE, np.int32)
    for place, rows in enumerate(coefficients.end_rows):
        end_rows[:, :, place] = rows
    return RouteSpace(
        layout=layout,
        segments=segments,
        finder=CopyFinder(segments),
        ends=Ends(coefficients.convexity_row, end_cost, end_rows),
        totals=RunningTotals(coefficients, row_count),
        resources=_resource_arrays(layout, coefficients.resources),
        risks=list_risks(layout, segments),
        cover_row=coefficients.cover_row,
        row_count=row_count,
        timetables=[],
        width=1,
    )


def _resource_arrays(layout: Layout, resources: list[Resource]) -> Resources:
    resources = sorted(resources, key=lambda resource: resource.aircraft)
    uses = {id(resource.use): resource.use for resource in resources}
    return Resources(
        first=starts(np.array([resource.aircraft for resource in resources], np.int64), len(layout.planes)),
        limit=np.array([resource.limit for resource in resources], np.int64),
        measure=np.array([list(uses).index(id(resource.use)) for resource in resources], np.int32),
        use=np.array(list(uses.values()), np.int32).reshape(len(uses), len(layout.tasks.leg)),
        first_release=np.cumsum([0, *(len(resource.released_by) for resource in resources)], dtype=np.int32),
        release_task=np.array([task for resource in resources for task in resource.released_by], np.int32),
    )
