"""Lays out the pieces that crews may take: the periods, in parts so short that no path can go back in time."""

from functools import cached_property

import numpy as np
from flightrec_kernels.crews.arrays import PIECE, Board

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.ties import Periods
from flightrec.solver.instance.legs import NONE
from flightrec.solver.support.ranges import GROUP, distinct, expand


class Boards:
    def __init__(self, day: CrewedDay, is_possible: np.ndarray, widest_piece: int) -> None:
        """`is_possible` marks the moments at which some aircraft can leave."""
        self._day = day
        self._widest_piece = widest_piece
        services = day.services
        table = services.table
        is_boarded = (table["rating"] != NONE) | (table["takes_deadheads"] != 0)
        self._is_possible = is_possible & np.repeat(is_boarded, np.diff(services.first_moment))
        edges = np.flatnonzero(np.diff(self._is_possible, prepend=False, append=False))
        width = np.maximum(1, np.minimum(table["block"], widest_piece))
        service, count = expand(np.zeros(len(table), np.int64), -(-np.diff(services.first_moment) // width))
        grid = services.first_moment[service] + count * width[service]
        self._breaks = distinct(np.concatenate([grid[self._is_possible[grid]], edges, services.first_moment]))
        unnoticed = table["notice_ends"] - table["earliest"]
        has_both = (unnoticed > 0) & (unnoticed < np.diff(services.first_moment))
        self._breaks = distinct(np.append(self._breaks, (table["first_moment"] + unnoticed)[has_both]))

    def lay_out(self, periods: Periods) -> Board:
        day = self._day
        rules = day.rules
        services = day.services
        breaks = distinct(np.append(self._breaks, periods.cuts))
        place = np.flatnonzero(self._is_possible[breaks[:-1]])
        moment = breaks[place]
        service = services.of_moment[moment]
        first = services.minutes(moment)
        last = first + breaks[place + 1] - 1 - moment
        landed_by = last - self._leads[service]
        order = np.argsort(-landed_by, kind="stable")
        pieces = np.empty(len(order), PIECE)
        pieces["service"] = service = service[order]
        pieces["first"] = first = first[order]
        pieces["last"] = last[order]
        pieces["landed_by"] = landed_by = landed_by[order]
        moment = moment[order]
        pieces["period"] = periods.of_moment[moment]
        opens_to_all = first == services.table["notice_ends"][service]
        pieces["opens_period"] = periods.is_cut(moment) | ~self._is_possible[moment - 1] | opens_to_all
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
        least_gap = rules.release + min(rules.rest, rules.rest_at_base) + rules.report
        pieces["rested"] = node_after(arrival + least_gap - rules.lead)
        return Board(airports, int(arrival.max(initial=0)), self._widest_piece, pieces, keys, nodes)

    @cached_property
    def _leads(self) -> np.ndarray:
        """By service: the least time that any crew needs before it."""
        day = self._day
        table = day.services.table
        planned = day.roster.planned
        trusted = np.full(len(day.instance.legs.names), day.rules.lead)
        np.minimum.at(trusted, planned["leg"], planned["ground"])
        return np.minimum(trusted[table["leg"]], np.minimum(table["turn"], table["short_turn"]))
