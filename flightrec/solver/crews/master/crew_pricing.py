"""The crews' subproblem under some choices: lays out the pieces that they may take, and runs the kernel on them."""

import threading
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Sparse
from flightrec_kernels.crews.arrays import PIECE, Board, Fares, Found
from flightrec_kernels.crews.labels import LABEL, QUEUED, Search
from flightrec_kernels.crews.pricing import Effort, price_crews
from flightrec_kernels.crews.sweep import Tables
from flightrec_kernels.lanes import LANES

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.ties import LATENESS_UNIT, Periods, Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths
from flightrec.solver.support.ranges import GROUP, distinct, expand, starts
from flightrec.solver.support.workers import Workers, aligned_table

_scratch = threading.local()


class CrewColumns(NamedTuple):
    """A path's `convexity` is its crew, and its `end` the cut that would show it to be illegal, or NONE."""

    paths: Paths
    cost: np.ndarray


class CrewPricing:
    def __init__(self, day: CrewedDay, choices: Choices, is_possible: np.ndarray, workers: Workers) -> None:
        """`is_possible` marks the moments at which some aircraft can leave."""
        self._day = day
        self._choices = choices
        self._workers = workers
        self._tuning = day.component.master.parameters.crew_pricing
        services = day.services
        table = services.table
        is_boarded = (table["rating"] != NONE) | (table["takes_deadheads"] != 0)
        self._is_possible = is_possible & np.repeat(is_boarded, np.diff(services.first_moment))
        self._edges = np.flatnonzero(np.diff(self._is_possible, prepend=False, append=False))
        width = np.maximum(1, np.minimum(table["block"], self._tuning.widest_piece))
        service, count = expand(np.zeros(len(table), np.int64), -(-np.diff(services.first_moment) // width))
        grid = services.first_moment[service] + count * width[service]
        self._breaks = distinct(np.concatenate([grid[self._is_possible[grid]], self._edges, services.first_moment]))
        self._board: tuple[Periods, Board] | None = None
        self.last_work = 0.0

    def price(self, ties: Ties, least: np.ndarray, tolerance: float, rebates: Sparse | None = None) -> CrewColumns:
        """`least` is by crew. It has the reduced costs in hand, and gets bounds on all. The paths beat those in hand."""
        day = self._day
        tuning = self._tuning
        board = self._board_for(ties.periods)
        fares = self._fares(ties, rebates)
        pieces = board.pieces
        service = pieces["service"]
        lateness = pieces["first"] - day.services.table["earliest"][service]
        piece_fare = fares.period[pieces["period"]] + fares.slope[service] * lateness
        count = day.crew_count
        steps = np.empty((count, day.width), np.int32)
        found = Found(steps, np.full(count, np.nan), least.copy(), np.empty(count, np.int32), np.zeros(count, np.int64))
        effort = Effort(float(tolerance), tuning.most_work)

        def price_some(crews: np.ndarray) -> None:
            self._workers.clock.check()
            tables, search = self._working_memory(board, len(fares.period))
            price_crews(day.rules, day.roster, board, fares, piece_fare, crews, least, effort, tables, search, found)

        free = np.flatnonzero(self._choices.free_crews)
        jobs = np.array_split(free, 1 + min(len(free) * len(pieces) // tuning.pieces_a_job, len(free) // 4))
        with self._workers.clock.timing("crew pricing"):
            self._workers.each(price_some, jobs)
        self.last_work = float(found.work.sum())
        least[:] = found.least
        crew = np.flatnonzero(~np.isnan(found.cost))
        longest = max(1, int((steps[crew] != NO_LEG).sum(axis=1).max(initial=0)))
        return CrewColumns(Paths(crew.astype(np.int32), steps[crew, :longest], found.wanted_cut[crew]), found.cost[crew])

    def _fares(self, ties: Ties, rebates: Sparse | None) -> Fares:
        day = self._day
        duals = ties.duals
        priced = np.flatnonzero(duals.seats < 0)
        seat, period = ties.periods.within(ties.seats["first"][priced], ties.seats["stop"][priced])
        stays = ties.stays[duals.stays < 0]
        leg, barred = np.divmod(self._choices.barred_operators, GROUP)
        ban, service = expand(*np.searchsorted(day.services.table["leg"], [leg, leg + 1]))
        crew = barred[ban]
        extra = np.full(len(ban), np.inf)
        if rebates is not None:
            crew = np.append(crew, rebates.first)
            service = np.append(service, rebates.row)
            extra = np.append(extra, rebates.value)
        return Fares(
            period=-ties.periods.running_sums(duals.periods),
            slope=duals.lateness / LATENESS_UNIT,
            tolls=_grouped(ties.seats["crew"][priced[seat]], period, -duals.seats[priced[seat]], day.crew_count),
            short_tolls=_grouped(
                stays["after"], stays["before"], -duals.stays[duals.stays < 0], len(self._choices.operator)
            ),
            operator=self._choices.operator,
            rebates=_grouped(crew, service, extra, day.crew_count),
        )

    def _board_for(self, periods: Periods) -> Board:
        if self._board is None or self._board[0] is not periods:
            self._board = periods, self._lay_out(periods)
        return self._board[1]

    def _lay_out(self, periods: Periods) -> Board:
        day = self._day
        rules = day.rules
        services = day.services
        breaks = distinct(np.append(self._breaks, periods.cuts))
        place = np.flatnonzero(self._is_possible[breaks[:-1]])
        moment = breaks[place]
        service = services.of_moment[moment]
        first = services.minutes(moment)
        last = first + breaks[place + 1] - 1 - moment
        landed_by = last - self._leads()[service]
        order = np.argsort(-landed_by, kind="stable")
        pieces = np.empty(len(order), PIECE)
        pieces["service"] = service = service[order]
        pieces["first"] = first = first[order]
        pieces["last"] = last[order]
        pieces["landed_by"] = landed_by = landed_by[order]
        moment = moment[order]
        pieces["period"] = periods.of_moment[moment]
        pieces["opens_period"] = periods.is_cut(moment) | ~self._is_possible[moment - 1]
        pieces["arrival"] = arrival = first + services.table["block"][service]
        pieces["origin"] = origin = services.table["origin"][service]
        pieces["destination"] = destination = services.table["destination"][service]

        airports = len(day.instance.legs.airports)
        ascending = len(order) - 1 - np.argsort(origin[::-1], kind="stable")
        keys = origin[ascending] * np.int64(GROUP) + landed_by[ascending]
        nodes = np.append(airports + ascending, NONE)
        at_airport = np.append(origin[ascending], NONE)

        def node_after(landed: np.ndarray) -> np.ndarray:
            found = np.searchsorted(keys, destination * np.int64(GROUP) + landed)
            return np.where(at_airport[found] == destination, nodes[found], destination)

        pieces["next"][ascending] = np.where(at_airport[1:] == at_airport[:-1], nodes[1:], at_airport[:-1])
        pieces["onward"] = node_after(arrival)
        pieces["rested"] = node_after(arrival + rules.release + min(rules.rest, rules.rest_at_base) + rules.report - rules.lead)
        return Board(airports, int(arrival.max(initial=0)), self._tuning.widest_piece, pieces, keys, nodes)

    def _leads(self) -> np.ndarray:
        """By service: the least time that any crew needs before it."""
        day = self._day
        table = day.services.table
        planned = day.roster.planned
        trusted = np.full(len(self._choices.operator), day.rules.lead)
        np.minimum.at(trusted, planned["leg"], planned["ground"])
        return np.minimum(trusted[table["leg"]], np.minimum(table["turn"], table["short_turn"]))

    def _working_memory(self, board: Board, periods: int) -> tuple[Tables, Search]:
        services = len(self._day.services.table)
        nodes = board.airports + len(board.pieces)
        room = self._tuning.most_labels
        barred = aligned_table(LANES + 1)
        barred[:] = np.where(np.arange(LANES) < np.arange(LANES + 1)[:, None], np.inf, 0)
        tables = Tables(
            planned_place=np.full(len(self._choices.operator), NONE, np.int32),
            operate=np.empty(services),
            deadhead=np.empty(services),
            toll=np.zeros(periods),
            on_duty=self._workers.table("on_duty", nodes),
            rested=np.empty(nodes),
            barred=barred,
        )
        if len(getattr(_scratch, "labels", ())) != room:
            _scratch.labels = np.empty(room, LABEL)
            _scratch.queue = np.empty(room, QUEUED)
        settled = np.full(services, NONE, np.int32)
        return tables, Search(_scratch.labels, _scratch.queue, settled, np.zeros(4, np.int64), np.zeros(2))


def _grouped(item: np.ndarray, row: np.ndarray, value: np.ndarray, count: int) -> Sparse:
    order = np.argsort(item, kind="stable")
    return Sparse(starts(item, count), row[order].astype(np.int32), value[order])
