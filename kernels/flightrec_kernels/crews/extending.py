"""Extends a label by each piece that may follow it, in the same duty or after a rest."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.crews.arrays import DEADHEAD, NEVER, NONE, SHORT, STEP, Board, Fares, Roster, Rules
from flightrec_kernels.crews.duties import (
    Duty,
    Record,
    connection_time,
    end_cost,
    first_free,
    first_rested,
    has_notice,
    is_augmented,
    is_within_limits,
    limit_column,
    may_end,
    new_duty,
    with_leg,
)
from flightrec_kernels.crews.labels import (
    BEST_COST,
    BEST_LABEL,
    LABELS,
    LEAST_LOST,
    WORK,
    Search,
    duty_of,
    is_dominated,
    push,
    set_duty,
    wide,
)
from flightrec_kernels.crews.sweep import Scope, Tables, lane_of, node_after, within

_WORK_A_LABEL = 10  # in pieces looked at


class Pricing(NamedTuple):
    """All that one crew's search reads."""

    rules: Rules
    roster: Roster
    board: Board
    fares: Fares
    piece_fare: np.ndarray
    number: int
    scope: Scope
    tables: Tables
    search: Search
    tolerance: float


class _Boarding(NamedTuple):
    """One way onto a piece."""

    duty: Duty  # before the leg
    departure: int
    flags: int
    leeway: int
    previous: int  # the leg


@helper
def _deadline(rules: Rules, duty: Duty) -> int:
    """The last arrival that it may yet operate."""
    return duty.report + rules.longest[duty.band, limit_column(rules, duty.legs + 1)]


@helper
def _first_new_duty(rules: Rules, crew: Record, duty: Duty, airport: int) -> int:
    rested = first_rested(rules, duty.report, duty.released, airport == crew["base"])
    return max(rested, crew["earliest_report"] + rules.report)


@helper
def first_nodes(rules: Rules, roster: Roster, board: Board, number: int, root: Record) -> tuple[int, int, int]:
    """Where the crew goes on with its duty, where it begins another, and about its first possible deadline."""
    crew = roster.crews[number]
    duty = duty_of(root)
    airport = crew["airport"]
    departure = _first_new_duty(rules, crew, duty, airport)
    rested = node_after(board, airport, departure - rules.lead)
    if root["must_rest"] <= rules.start:
        return airport, rested, departure - rules.report + rules.shortest_limit
    landed = duty.report + rules.report - rules.lead if crew["previous"] == NONE else duty.released - rules.release
    deadline = duty.report + rules.minutes[duty.band, limit_column(rules, duty.legs + 4)]
    return node_after(board, airport, landed), rested, deadline


@subroutine
def extend(pricing: Pricing, parent: int) -> None:
    rules, roster, board, _, _, number, scope, tables, search, _ = pricing
    crew = roster.crews[number]
    label = search.labels[parent]
    duty = duty_of(label)
    if label["service"] == NONE:
        airport = crew["airport"]
        previous = crew["previous"]
        family = crew["family"]
        on_duty, rested, _ = first_nodes(rules, roster, board, number, label)
    else:
        came_by = roster.services[label["service"]]
        airport = came_by["destination"]
        previous = came_by["leg"]
        family = came_by["family"]
        on_duty = node_after(board, airport, duty.released - rules.release)
        rested = node_after(board, airport, _first_new_duty(rules, crew, duty, airport) - rules.lead)

    lane = lane_of(scope, _deadline(rules, duty))
    last_landing = label["must_rest"] if crew["is_augmented"] else min(label["must_rest"], duty.report + rules.max_duty)
    node = on_duty
    while node >= scope.first_node and label["cost"] + tables.on_duty[node, lane] < search.best[BEST_COST]:
        piece = board.pieces[node - board.airports]
        if piece["landed_by"] > last_landing + board.widest_piece:
            break
        if label["cost"] + _least_by(pricing, node, lane) < search.best[BEST_COST]:
            _connect(pricing, parent, node, previous, family)
        search.counts[WORK] += 1
        node = piece["next"]

    earliest = _first_new_duty(rules, crew, duty, airport)
    node = rested
    while node >= scope.first_node and label["cost"] + tables.rested[node] < search.best[BEST_COST]:
        piece = board.pieces[node - board.airports]
        lane = lane_of(scope, rules.reach[crew["zone"], piece["last"] - rules.report - rules.first_report])
        if label["cost"] + _least_by(pricing, node, lane) < search.best[BEST_COST]:
            _report(pricing, parent, node, earliest)
        search.counts[WORK] += 1
        node = piece["next"]


@helper
def _least_by(pricing: Pricing, node: int, lane: int) -> float:
    """What is left to pay at least, by way of that piece."""
    tables = pricing.tables
    place = node - pricing.board.airports
    piece = pricing.board.pieces[place]
    aboard = min(tables.operate[piece["service"]] + pricing.piece_fare[place], tables.deadhead[piece["service"]])
    return aboard + tables.toll[piece["period"]] + _least_after(pricing, piece, lane)


@helper
def _least_after(pricing: Pricing, piece: Record, lane: int) -> float:
    onward = within(pricing.scope, piece["onward"], piece["destination"])
    rested = within(pricing.scope, piece["rested"], piece["destination"])
    return min(pricing.tables.on_duty[onward, lane], pricing.tables.rested[rested])


@helper
def _connect(pricing: Pricing, parent: int, node: int, previous: int, family: int) -> None:
    """In the same duty: with time to change aircraft, and sooner than that."""
    rules = pricing.rules
    roster = pricing.roster
    crew = roster.crews[pricing.number]
    label = pricing.search.labels[parent]
    piece = pricing.board.pieces[node - pricing.board.airports]
    service = roster.services[piece["service"]]
    duty = duty_of(label)
    if previous == NONE:
        ready = soonest = duty.report + rules.report
    else:
        landed = duty.released - rules.release
        ready = landed + connection_time(rules, roster, pricing.tables.planned_place[service["leg"]], previous)
        turn = service["short_turn"] if previous == service["follows"] else service["turn"]
        may_stay = (
            family == service["family"] and pricing.fares.tails[previous] & pricing.fares.tails[service["leg"]] != 0
        )
        soonest = min(landed + turn, ready) if may_stay else ready
    sooner_is_better = crew["first_outage"] == crew["stop_outage"] and not rules.rest_can_hurt
    if sooner_is_better and ready < piece["first"] and not piece["opens_period"]:
        return  # the period's piece before this one does as well
    last = min(piece["last"], label["must_rest"] - 1)
    for flags in (0, SHORT):
        departure = first_free(roster, crew, max(piece["first"], soonest if flags else ready), service["block"])
        if departure <= (min(last, ready - 1) if flags else last):
            _board(pricing, parent, node, _Boarding(duty, departure, flags, 0, previous))


@helper
def _short_toll(fares: Fares, previous: int, leg: int, rider: int) -> float:
    toll = 0.0
    for entry in range(fares.short_tolls.first[leg], fares.short_tolls.first[leg + 1]):
        if fares.short_tolls.row[entry] == previous and fares.short_riders[entry] == rider:
            toll += fares.short_tolls.value[entry]
    return toll


@helper
def _report(pricing: Pricing, parent: int, node: int, earliest: int) -> None:
    """In a new duty: once for each band in which the piece lets the crew report."""
    rules = pricing.rules
    crew = pricing.roster.crews[pricing.number]
    label = pricing.search.labels[parent]
    piece = pricing.board.pieces[node - pricing.board.airports]
    block = piece["arrival"] - piece["first"]
    departure = first_free(pricing.roster, crew, max(piece["first"], earliest), block)
    while departure <= piece["last"]:
        band_end = rules.band_end[crew["zone"], departure - rules.report - rules.first_report]
        latest = min(piece["last"], band_end + rules.report)
        duty = new_duty(rules, crew, duty_of(label), latest)
        _board(pricing, parent, node, _Boarding(duty, departure, 0, latest - departure, NONE))
        departure = first_free(pricing.roster, crew, latest + 1, block)


@helper
def _board(pricing: Pricing, parent: int, node: int, boarding: _Boarding) -> None:
    """Adds a label for operating the leg, and one for deadheading on it."""
    rules, roster, board, fares, piece_fare, number, scope, tables, search, tolerance = pricing
    crew = roster.crews[number]
    piece = board.pieces[node - board.airports]
    service = roster.services[piece["service"]]
    airport = piece["destination"]
    is_at_base = airport == crew["base"]
    for role in (0, DEADHEAD):
        cost = search.labels[parent]["cost"] + tables.toll[piece["period"]]
        if boarding.flags:
            cost += _short_toll(fares, boarding.previous, service["leg"], number if role == DEADHEAD else NONE)
        if role == DEADHEAD:
            cost += tables.deadhead[piece["service"]]
        else:
            late = fares.slope[piece["service"]] * (boarding.departure - piece["first"])
            cost += tables.operate[piece["service"]] + piece_fare[node - board.airports] + late
        duty = with_leg(rules, boarding.duty, boarding.departure, service["block"], role != DEADHEAD)
        lane = lane_of(scope, _deadline(rules, duty))
        if cost + _least_after(pricing, piece, lane) >= search.best[BEST_COST]:
            continue
        planned = tables.planned_place[service["leg"]]
        if not has_notice(roster, service, planned, boarding.departure, role != DEADHEAD):
            continue
        augmented = is_augmented(roster, planned)
        if duty.released > crew["latest_release"] or not is_within_limits(rules, crew, duty, role == 0, augmented):
            continue
        rested = first_rested(rules, duty.report, duty.released, is_at_base)
        onward = within(scope, node_after(board, airport, duty.released - rules.release), airport)
        after_rest = within(scope, node_after(board, airport, rested - rules.lead), airport)
        least = cost + min(tables.on_duty[onward, lane], tables.rested[after_rest])
        search.counts[WORK] += _WORK_A_LABEL
        if least >= search.best[BEST_COST]:
            continue
        place = search.counts[LABELS]
        if place == len(search.labels):
            search.best[LEAST_LOST] = min(search.best[LEAST_LOST], least)
            continue
        label = search.labels[place]
        set_duty(label, duty)
        label["cost"] = cost
        label["bound"] = least
        label["service"] = piece["service"]
        label["must_rest"] = NEVER
        if rules.rest_can_hurt:  # each report may be a piece's width sooner than it was taken to be, and each leg later
            released = piece["last"] + service["block"] + rules.release
            label["must_rest"] = first_rested(rules, _soonest_report(search, parent, boarding), released, is_at_base)
        if is_dominated(rules, crew, search, label):
            continue
        search.counts[LABELS] += 1
        label["step"] = (
            (service["first_moment"] + boarding.departure - service["earliest"]) * STEP + role + boarding.flags
        )
        label["leeway"] = boarding.leeway
        label["depth"] = search.labels[parent]["depth"] + 1
        label["parent"] = parent
        total = cost + end_cost(rules, crew, airport)
        rests = (rested, wide(label["must_rest"]))
        if total < search.best[BEST_COST] and may_end(rules, roster, crew, duty, service["leg"], rests):
            search.best[BEST_COST] = total - tolerance
            search.counts[BEST_LABEL] = place
        push(search, place, least)


@helper
def _soonest_report(search: Search, parent: int, boarding: _Boarding) -> int:
    """Of the duty, had it no leeway."""
    leeway = boarding.leeway
    while parent and search.labels[parent]["report"] == boarding.duty.report:
        leeway = search.labels[parent]["leeway"]
        parent = search.labels[parent]["parent"]
    return boarding.duty.report - leeway
