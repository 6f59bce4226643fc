"""Each crew's path of least reduced cost: a best-first search over labels, which the sweep guides and prunes.

A path takes the first minute that it can in each period. A duty's limits count from the last report that its first
piece allows, so the least reduced cost is a bound for every minute, and exact where periods are single minutes.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.compiling import helper, kernel, subroutine
from flightrec_kernels.crews.arrays import NONE, STEP, Board, Fares, Found, Roster, Rules
from flightrec_kernels.crews.duties import duty_at_start, end_cost, first_rested, leg_cost
from flightrec_kernels.crews.extending import Pricing, extend, first_nodes
from flightrec_kernels.crews.following import legal_steps, path_cost
from flightrec_kernels.crews.labels import (
    BEST_COST,
    BEST_LABEL,
    LABELS,
    LEAST_LOST,
    QUEUE_SIZE,
    WORK,
    Search,
    is_dominated,
    pop,
    set_duty,
)
from flightrec_kernels.crews.sweep import Tables, scope_of, sweep_back


class Effort(NamedTuple):
    tolerance: float  # a path must beat the best so far by this much
    most_work: int  # for one crew's search, in pieces looked at


@kernel
def price_crews(
    rules: Rules,
    roster: Roster,
    board: Board,
    fares: Fares,
    piece_fare: np.ndarray,
    crews: np.ndarray,
    ceilings: np.ndarray,
    effort: Effort,
    tables: Tables,
    search: Search,
    found: Found,
) -> None:
    """Writes in `found` for these crews. A search that runs out of work or room still gives a true `least`."""
    leeway = np.zeros(found.steps.shape[1], np.int32)
    for number in crews:
        crew = roster.crews[number]
        _set_prices(rules, roster, fares, number, tables)
        _start(rules, roster, number, search, ceilings[number] - effort.tolerance)
        on_duty, rested, deadline = first_nodes(rules, roster, board, number, search.labels[0])
        scope = scope_of(board, crew, max(on_duty, rested) + 1, deadline)
        sweep_back(rules, roster, board, piece_fare, number, scope, tables)
        pricing = Pricing(rules, roster, board, fares, piece_fare, number, scope, tables, search, effort.tolerance)
        found.least[number] = _search(pricing, effort.most_work)
        found.value[number] = search.best[BEST_COST] + effort.tolerance
        found.swept[number] = max(0, scope.stop_node - scope.first_node)
        found.searched[number] = search.counts[WORK]
        _trace(rules, roster, number, search, leeway, found)
        for entry in range(fares.tolls.first[number], fares.tolls.first[number + 1]):
            tables.toll[fares.tolls.row[entry]] = 0
        for place in range(crew["first_planned"], crew["stop_planned"]):
            tables.planned_place[roster.planned[place]["leg"]] = NONE


@helper
def _set_prices(rules: Rules, roster: Roster, fares: Fares, number: int, tables: Tables) -> None:
    crew = roster.crews[number]
    for place in range(crew["first_planned"], crew["stop_planned"]):
        tables.planned_place[roster.planned[place]["leg"]] = place
    for index in range(len(roster.services)):
        service = roster.services[index]
        place = tables.planned_place[service["leg"]]
        operator = fares.operator[service["leg"]]
        may_operate = roster.is_rated[number, service["rating"]] and ((operator == NONE) | (operator == number))
        tables.operate[index] = leg_cost(rules, roster, service, place, True) if may_operate else np.inf
        tables.deadhead[index] = (
            leg_cost(rules, roster, service, place, False) if service["takes_deadheads"] else np.inf
        )
    for entry in range(fares.extras.first[number], fares.extras.first[number + 1]):
        tables.operate[fares.extras.row[entry]] += fares.extras.value[entry]
    for entry in range(fares.tolls.first[number], fares.tolls.first[number + 1]):
        tables.toll[fares.tolls.row[entry]] += fares.tolls.value[entry]


@helper
def _start(rules: Rules, roster: Roster, number: int, search: Search, ceiling: float) -> None:
    crew = roster.crews[number]
    root = search.labels[0]
    set_duty(root, duty_at_start(crew))
    root["cost"] = crew["call_out_cost"]
    root["must_rest"] = first_rested(rules, crew["report"], crew["released"], crew["airport"] == crew["base"])
    root["bound"] = -np.inf
    root["service"] = NONE
    root["depth"] = 0
    idle = end_cost(rules, crew, crew["airport"])
    search.best[BEST_COST] = min(idle, ceiling)
    search.best[LEAST_LOST] = np.inf
    search.counts[BEST_LABEL] = 0 if idle < ceiling else NONE
    search.counts[LABELS] = 1
    search.counts[QUEUE_SIZE] = 0
    search.counts[WORK] = 0


@helper
def _search(pricing: Pricing, most_work: int) -> float:
    search = pricing.search
    crew = pricing.roster.crews[pricing.number]
    place = 0
    while place != NONE:
        first_child = search.counts[LABELS]
        extend(pricing, place)
        place = _best_of(pricing, first_child)
        while place == NONE and search.counts[QUEUE_SIZE] and search.counts[WORK] < most_work:
            if search.queue[0]["bound"] >= search.best[BEST_COST]:
                break
            place = pop(search)
            if is_dominated(pricing.rules, crew, search, search.labels[place]):
                place = NONE
        if place != NONE:
            label = search.labels[place]
            label["rival"] = search.settled[label["service"]]
            search.settled[label["service"]] = place
    for place in range(1, search.counts[LABELS]):
        search.settled[search.labels[place]["service"]] = NONE
    waiting = search.queue[0]["bound"] if search.counts[QUEUE_SIZE] else np.inf
    return min(search.best[BEST_COST], search.best[LEAST_LOST], waiting)


@helper
def _best_of(pricing: Pricing, first: int) -> int:
    """Among the labels from that place on. Following it at once reaches whole paths early, which prune the rest."""
    search = pricing.search
    best = NONE
    least = search.best[BEST_COST]
    for place in range(first, search.counts[LABELS]):
        if search.labels[place]["bound"] < least:
            best = place
            least = search.labels[place]["bound"]
    return best


@subroutine
def _trace(rules: Rules, roster: Roster, number: int, search: Search, leeway: np.ndarray, found: Found) -> None:
    found.cost[number] = np.nan
    found.wanted_cut[number] = NONE
    place = search.counts[BEST_LABEL]
    steps = found.steps[number]
    if place == NONE or search.labels[place]["depth"] > len(steps):
        return
    length = search.labels[place]["depth"]
    for step in range(len(steps)):
        steps[step] = NO_LEG
    for step in range(length - 1, -1, -1):
        steps[step] = search.labels[place]["step"]
        leeway[step] = search.labels[place]["leeway"]
        place = search.labels[place]["parent"]
    found.cost[number] = path_cost(rules, roster, number, steps)
    for step in range(length):
        most = leeway[step]
        leeway[step] = 0
        while most and leeway[step] <= most and legal_steps(rules, roster, number, steps, leeway) < length:
            leeway[step] += 1
        leeway[step] = min(leeway[step], most)
        if leeway[step]:
            found.wanted_cut[number] = steps[step] // STEP + leeway[step]
            return
