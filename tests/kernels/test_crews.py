"""The crews' kernels against naive twins, on tiny days with random rows and duals."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.crews.arrays import NONE, SHORT, STEP
from flightrec_kernels.crews.following import follow_paths
from flightrec_kernels.crews.links import SEAT, STAY
from flightrec_kernels.crews.pricing import Effort
from hypothesis import given
from hypothesis import strategies as st

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.aircraft_pricing import AircraftPricing
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.crew_pricing import CrewPricing
from flightrec.solver.crews.master.restricted import Restricted
from flightrec.solver.crews.master.ties import Ties
from flightrec.solver.master.columns import Paths
from flightrec.solver.support.workers import Workers
from tests.kernels import naive_crews as naive
from tests.kernels.naive import component_of
from tests.properties.crew_days import crew_days
from tests.properties.examples import effort
from tests.solver.tuning import tuned

days = crew_days(beside=["spare", "past_flights", "trust_schedule", "families"])
seeds = st.integers(0, 9999)
MOST_MOMENTS = 8
EXACTLY = Effort(0.0, 10**9)


def crewed_day(scenario, **pricing):
    return CrewedDay.of(component_of(scenario, tuned(crew_pricing=pricing)), scenario._day.crews)


def random_ties(day, random, share_cut):
    services = day.services
    rows = len(day.component.master.rows.lower)
    is_crewed = services.table["rating"] != NONE
    ties = Ties.first(day, random.uniform(0, 300, rows), random.uniform(0, 600, len(is_crewed)) * is_crewed)
    ties = ties.cut_at(np.flatnonzero(random.random(len(services.of_moment)) < share_cut))
    ends = np.append(ties.periods.cuts, len(services.of_moment))
    seats = [(ends[at], ends[at + 1], crew) for at, crew in product(range(len(ends) - 1), range(day.crew_count))]
    legs = len(day.instance.legs.names)
    aircraft = len(day.component.aircraft.span)
    connections = product(range(legs), range(legs + len(day.past_aircraft)), range(NONE, day.crew_count))
    stays = [
        (
            after,
            before,
            rider,
            random.choice([before, after]) if before < legs else NONE,
            [random.integers(aircraft), *[NONE] * 3],
        )
        for after, before, rider in connections
        if after != before
    ]
    ties = ties.with_rows(
        *(rows[random.random(len(rows)) < 0.3] for rows in (np.array(seats, SEAT), np.array(stays, STAY)))
    )
    periods = random.uniform(-100, 100, len(ties.periods.cuts))
    periods[ties.periods.first[:-1]] = random.uniform(0, 2500, len(is_crewed))
    tolls = {name: -random.uniform(0, 400, len(getattr(ties, name))) for name in ("seats", "stays")}
    return replace(ties, duals=ties.duals._replace(periods=periods * is_crewed[ties.periods.service], **tolls))


def few_moments(day, random):
    """Marks some at which an aircraft can leave: over all, the paths would be too many to list."""
    possible = np.flatnonzero(AircraftPricing(day, Choices.none(day)).is_possible)
    return np.isin(np.arange(len(day.services.of_moment)), random.permutation(possible)[:MOST_MOMENTS])


def price(day, ties, random, limits):
    """What each crew's pricing finds, and the least reduced cost of all its paths."""
    is_possible = few_moments(day, random)
    pricing = CrewPricing(day, Choices.none(day), is_possible, Workers(1))
    for crew in range(day.crew_count):
        in_hand = np.where(np.arange(day.crew_count) == crew, np.inf, 0)
        paths = naive.every_path(day.rules, day.roster, crew, np.flatnonzero(is_possible))
        paths = [path for path in paths if not path.needs_a_faster_turn and keeps_third_pilots(day, crew, path)]
        least = naive.least_reduced_cost(day.roster, ties.links(), ties, crew, paths)
        yield pricing.price(ties, None, np.array([crew]), in_hand, limits), least, paths


def keeps_third_pilots(day, crew, path):
    operated = np.array([step // STEP for step in path.steps if step % STEP <= SHORT], int)
    return np.isin(day.sole_operators[day.services.legs(operated)], [NONE, crew]).all()


def padded(paths, width=8):
    return np.array([[*steps, *[NO_LEG] * (width - len(steps))] for steps in paths], np.int32)


@effort(0.5)
@given(days, seeds)
def test_pricing_by_the_minute_finds_each_crews_cheapest_path(scenario, seed):
    day = crewed_day(scenario)
    random = np.random.default_rng(seed)
    ties = random_ties(day, random, share_cut=1)
    for crew, (found, least, paths) in enumerate(price(day, ties, random, EXACTLY)):
        assert (found.value, found.least) == pytest.approx((least, least))
        (path,) = (path for path in paths if path.steps == tuple(found.paths.steps[found.paths.steps != NO_LEG]))
        assert found.cost[0] == pytest.approx(path.cost)
        assert naive.least_reduced_cost(day.roster, ties.links(), ties, crew, [path]) == pytest.approx(least)


@effort(0.5)
@given(days, seeds, st.sampled_from([0, 0.3]), st.sampled_from([1, 10**9]), st.sampled_from([2, 1000]))
def test_wide_periods_and_little_work_or_room_still_give_a_bound(scenario, seed, share_cut, work, labels):
    day = crewed_day(scenario, most_labels=labels)
    random = np.random.default_rng(seed)
    ties = random_ties(day, random, share_cut)
    for found, least, _ in price(day, ties, random, Effort(0.0, work)):
        assert found.least <= least + 1e-6


@effort(0.5)
@given(days, seeds)
def test_a_path_is_followed_as_far_as_it_is_legal(scenario, seed):
    day = crewed_day(scenario)
    random = np.random.default_rng(seed)
    moments = random.permutation(len(day.services.of_moment))[:MOST_MOMENTS].tolist()
    for crew in range(day.crew_count if moments else 0):
        legal = {
            tuple(step & ~SHORT for step in path.steps): path
            for path in naive.every_path(day.rules, day.roster, crew, moments)
        }
        some = [list(legal)[place] for place in random.integers(len(legal), size=30)]
        tried = [(*steps, *(STEP * random.choice(moments, 2) + 2 * random.integers(2, size=2))) for steps in some]
        steps = padded(tried)
        costs = follow_paths(day.rules, day.roster, np.full(len(tried), crew, np.int32), steps)
        expected = [next(legal[each[:n]] for n in range(len(each), -1, -1) if each[:n] in legal) for each in tried]
        assert steps.tolist() == padded([path.steps for path in expected]).tolist()
        assert costs == pytest.approx([path.cost for path in expected])


@effort(0.5)
@given(days, seeds)
def test_columns_count_in_the_ties_as_the_rows_say_and_as_aircraft_are_priced(scenario, seed):
    day = crewed_day(scenario)
    random = np.random.default_rng(seed)
    ties = random_ties(day, random, share_cut=0.5)
    restricted = Restricted.idle(day, ties)
    aircraft = np.arange(len(day.component.aircraft.span))
    in_hand = np.full(len(ties.duals.aircraft), np.inf)
    pricing = AircraftPricing(day, Choices.none(day))
    routes, least = pricing.price(ties, None, aircraft, in_hand, (restricted.routes.solution, 0))
    columns = day.component.master.columns(routes)
    listed = [
        (crew, path.steps)
        for crew in range(day.crew_count)
        for path in list(naive.every_path(day.rules, day.roster, crew, np.flatnonzero(few_moments(day, random))))[::5]
    ]
    crews, steps = zip(*listed, strict=True)
    paths = Paths(np.array(crews, np.int32), padded(steps), np.full(len(crews), NONE, np.int32))
    restricted = replace(
        restricted,
        routes=restricted.routes.renewed(0, routes, columns.cost, columns.matrix),
        paths=restricted.paths.renewed(0, paths, np.zeros(paths.size)),
    )
    cost, matrix, convexity, _ = restricted.program()
    duals = ties.duals.joined()
    dense = np.zeros((len(cost), len(duals)))
    np.add.at(dense, (np.repeat(np.arange(len(cost)), np.diff(matrix.first)), matrix.row), matrix.value)
    in_ties = iter(dense[:, ties.links().first_lateness_row :])
    route, flown = day.flown(restricted.routes.paths)
    for number, owner in enumerate(day.aircraft_of(restricted.routes.paths)):
        expected = naive.aircraft_entries(day.roster, ties.links(), ties, owner, flown[route == number])
        assert next(in_ties) == pytest.approx(expected)
    for crew, own in zip(restricted.paths.paths.convexity, restricted.paths.paths.steps, strict=True):
        assert next(in_ties) == pytest.approx(
            naive.crew_entries(day.roster, ties.links(), ties, crew, own[own != NO_LEG])
        )
    for row in day.component.aircraft.convexity:
        assert (cost - dense @ duals)[convexity == row].min() + duals[row] == pytest.approx(least[row])
