"""The crews' subproblem under some choices: turns the duals into fares, and runs the kernel on threads."""

import threading
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Sparse
from flightrec_kernels.crews.arrays import Board, Fares, Found
from flightrec_kernels.crews.labels import LABEL, QUEUED, Search
from flightrec_kernels.crews.pricing import Effort, price_crews
from flightrec_kernels.crews.sweep import Tables
from flightrec_kernels.lanes import LANES

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.boards import Boards
from flightrec.solver.crews.master.choices import Choices, tail_bits
from flightrec.solver.crews.master.favours import Favourites, listed
from flightrec.solver.crews.master.ties import LATENESS_UNIT, Periods, Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths
from flightrec.solver.support.ranges import GROUP, expand, starts
from flightrec.solver.support.workers import Workers, aligned_table

_scratch = threading.local()


class PricedCrews(NamedTuple):
    """A path's `convexity` is its crew, and its `end` the cut that would show it to be illegal, or NONE."""

    paths: Paths  # those that beat the ones in hand
    cost: np.ndarray
    value: float  # the reduced costs of each crew's best, added up
    least: float  # a bound on that, had no search been cut short
    swept: float  # pieces
    searched: float


class CrewPricing:
    def __init__(self, day: CrewedDay, choices: Choices, is_possible: np.ndarray, workers: Workers) -> None:
        """`is_possible` marks the moments at which some aircraft can leave."""
        self._day = day
        self._choices = choices
        self._workers = workers
        past = np.array(list(day.past_aircraft.values()), np.int64)
        self._tails = np.append(choices.likely_tails & tail_bits(choices.aircraft), tail_bits(past))
        self._tuning = day.component.master.parameters.crew_pricing
        self._boards = Boards(day, is_possible, self._tuning.widest_piece)
        self._board: tuple[Periods, Board] | None = None

    def board_for(self, periods: Periods) -> Board:
        if self._board is None or self._board[0] is not periods:
            self._board = periods, self._boards.lay_out(periods)
        return self._board[1]

    def price(
        self, ties: Ties, favoured: Favourites | None, crews: np.ndarray, in_hand: np.ndarray, effort: Effort
    ) -> PricedCrews:
        """For these crews. `in_hand` has every crew's least reduced cost so far."""
        day = self._day
        board = self.board_for(ties.periods)
        fares = self._fares(ties, favoured)
        pieces = board.pieces
        service = pieces["service"]
        lateness = pieces["first"] - day.services.table["earliest"][service]
        piece_fare = fares.period[pieces["period"]] + fares.slope[service] * lateness
        count = day.crew_count
        found = Found(
            steps=np.empty((count, day.width), np.int32),
            cost=np.full(count, np.nan),
            value=in_hand.copy(),
            least=in_hand.copy(),
            wanted_cut=np.empty(count, np.int32),
            swept=np.zeros(count, np.int64),
            searched=np.zeros(count, np.int64),
        )

        def price_some(some: np.ndarray) -> None:
            self._workers.clock.check()
            tables, search = self._working_memory(board, len(fares.period))
            price_crews(day.rules, day.roster, board, fares, piece_fare, some, in_hand, effort, tables, search, found)

        jobs = np.array_split(crews, 1 + min(len(crews) * len(pieces) // self._tuning.pieces_a_job, len(crews)))
        with self._workers.clock.timing("pricing"):
            self._workers.each(price_some, jobs)
        crew = np.flatnonzero(~np.isnan(found.cost))
        longest = max(1, int((found.steps[crew] != NO_LEG).sum(axis=1).max(initial=0)))
        paths = Paths(crew.astype(np.int32), found.steps[crew, :longest], found.wanted_cut[crew])
        totals = (float(each.sum()) for each in (found.value, found.least, found.swept, found.searched))
        return PricedCrews(paths, found.cost[crew], *totals)

    def _fares(self, ties: Ties, favoured: Favourites | None) -> Fares:
        day = self._day
        duals = ties.duals
        priced = np.flatnonzero(duals.seats < 0)
        seat, period = ties.periods.within(ties.seats["first"][priced], ties.seats["stop"][priced])
        has_dual = duals.stays < 0
        stays = ties.stays[has_dual]
        barred = (
            *np.divmod(self._choices.barred_operators, GROUP),
            np.full(len(self._choices.barred_operators), -np.inf),
        )
        leg, crew, bonus = map(np.concatenate, zip(barred, listed(favoured), strict=True))
        place, service = expand(*np.searchsorted(day.services.table["leg"], [leg, leg + 1]))
        return Fares(
            period=-ties.periods.running_sums(duals.periods),
            slope=duals.lateness / LATENESS_UNIT,
            tolls=_grouped(ties.seats["crew"][priced[seat]], period, -duals.seats[priced[seat]], day.crew_count),
            short_tolls=_grouped(stays["after"], stays["before"], -duals.stays[has_dual], len(self._choices.operator)),
            short_riders=np.ascontiguousarray(stays["rider"]),  # they are in order of `after` already
            tails=self._tails,
            operator=self._choices.operator,
            extras=_grouped(crew[place], service, -bonus[place], day.crew_count),
        )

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
