"""The passengers' side of the annealer's arrays: rides by route, the ways to try, and who may gain from a ride."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from flightrec_kernels.travel.annealing.arrays import BOARDED, ENTRY, INTEREST, NONE, PARTY, PATTERN, ROUTE
from flightrec_kernels.travel.annealing.ways import RouteMap, list_ways
from flightrec_kernels.travel.arrays import CABINS, NEVER, NOWHERE, RIDE, Demand

from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.parameters import Annealing
from flightrec.solver.support.ranges import distinct, starts
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.rides import records

_DAY = 1440


class Boards(NamedTuple):
    """No open flight goes in these, and nobody is seated."""

    rides: np.ndarray  # those of the ride book, and then a few for each ferry route
    route: np.ndarray  # [origin, destination]
    routes: np.ndarray
    entries: np.ndarray
    patterns: np.ndarray
    parties: np.ndarray
    interests: np.ndarray
    claims: np.ndarray


def build_boards(airline: Airline, travel: Travel, ferries_flown: Counter[int], tuning: Annealing) -> Boards:
    """`ferries_flown` counts those of the first plan, by leg."""
    demand = travel.demand
    rides = _rides(airline, travel, ferries_flown, tuning)
    airports = len(demand.connection)
    keys, rides["route"] = np.unique(rides["origin"] * np.int64(airports) + rides["destination"], return_inverse=True)
    route = np.full((airports, airports), NONE, np.int32)
    route.ravel()[keys] = np.arange(len(keys))
    routes = records(len(keys), ROUTE)
    first = starts(rides["route"], len(keys))
    routes["first"] = first[:-1]
    routes["stop"] = first[1:]

    block = np.full(len(keys), NEVER, np.int32)
    np.minimum.at(block, rides["route"], rides["block"])
    regular = np.bincount(rides["route"], np.where(rides["is_ferry"], 0.02, 1) * rides["carries"], len(keys))
    span = max(_DAY / 2, np.ptp(demand.bookings["ready"]) if len(demand.bookings) else 0)
    passenger_route = np.where(np.append(regular, 0)[route] > 0, route, NONE).astype(np.int32)
    network = RouteMap(passenger_route, block, span / 2 / np.maximum(regular, 1e-9), demand.connection)
    patterns, parties = _ways(network, demand, tuning)

    interests, first = _interests(demand, rides, route, len(keys))
    routes["first_interest"] = first[:-1]
    routes["stop_interest"] = first[1:]
    booking, leg = np.nonzero((demand.bookings["booked"] >= 0) & demand.bookings["is_protected"][:, None])
    claimed = demand.bookings["booked"][booking, leg] // CABINS
    first = starts(claimed, len(rides))
    rides["first_claim"] = first[:-1]
    rides["stop_claim"] = first[1:]
    claims = booking[np.argsort(claimed, kind="stable")].astype(np.int32)
    return Boards(rides, route, routes, _entries(rides), patterns, parties, interests, claims)


def _rides(airline: Airline, travel: Travel, ferries_flown: Counter[int], tuning: Annealing) -> np.ndarray:
    book = travel.book
    legs = airline.layout.instance.legs
    ferry_routes = list(book.day.ferry_routes.items())
    scheduled = {(flight.origin, flight.destination) for flight in book.day.open.values()}
    days = 1 + int(legs.latest.max(initial=0)) // _DAY
    ferry_legs = []
    for leg in (legs.flights + np.flatnonzero((airline.job[:, legs.flights :] != NONE).any(axis=0))).tolist():
        is_scheduled = ferry_routes[leg - legs.flights][0] in scheduled
        ferry_legs += [leg] * (ferries_flown[leg] + (tuning.ferries_a_day * min(days, 4) if is_scheduled else 2))
    chosen = (ferry_routes[leg - legs.flights] for leg in ferry_legs)
    plain = np.concatenate(
        [book.unflown, book.blank_rides([(*ends, each.minutes, each.haul) for ends, each in chosen])]
    )
    rides = records(len(plain), BOARDED)
    for field in RIDE.names or ():
        rides[field] = plain[field]
    rides["free"] = rides["usual_seats"] = rides["seats"]
    rides["aircraft"] = rides["first_rider"] = rides["leg"] = NONE
    rides["leg"][: legs.flights] = np.arange(legs.flights)
    rides["leg"][len(book.names) :] = ferry_legs
    rides["is_ferry"][len(book.names) :] = True
    rides["carries"] = ~rides["is_ferry"] | book.day.settings.passengers.on_ferries
    rides["earliest"] = np.append(np.minimum(legs.earliest, NEVER), 0)[rides["leg"]]
    rides["latest"] = np.append(legs.latest, NONE)[rides["leg"]]
    rides["planned_before"] = rides["planned_after"] = NONE
    for leg, flight in enumerate(book.day.open.values()):
        before = flight.planned_previous
        if before and before.name in legs.index and before.destination == flight.origin:
            rides["planned_before"][leg] = legs.index[before.name]
            rides["planned_after"][legs.index[before.name]] = leg
    rides["stop_flier"][rides["is_ferry"]] = len(airline.planes)
    if len(airline.planes):
        flies = airline.job[:, : legs.flights] != NONE
        sample = airline.planes[[fleet.first_aircraft for fleet in airline.layout.fleets]][flies.argmax(axis=0)]
        rides["first_flier"][: legs.flights] = sample["first_peer"]
        rides["stop_flier"][: legs.flights] = sample["stop_peer"]
    return rides


def _entries(rides: np.ndarray) -> np.ndarray:
    order = np.lexsort([rides["departure"], rides["route"]])
    rides["entry"][order] = np.arange(len(order))
    entries = records(len(order), ENTRY)
    entries["ride"] = order
    entries["departure"] = rides["departure"][order]
    entries["arrival"] = np.minimum(rides["departure"] + rides["block"], NEVER)[order]
    entries["open"] = entries["offered"] = ((rides["seats"] > 0) @ 2 ** np.arange(CABINS))[order]
    return entries


def _ways(network: RouteMap, demand: Demand, tuning: Annealing) -> tuple[np.ndarray, np.ndarray]:
    """The patterns, each pair's in order of their minutes; and the parties that point to them."""
    bookings = demand.bookings
    airports = len(network.route)
    turn = np.where(bookings["via"] == NOWHERE, bookings["destination"], bookings["via"]).astype(np.int64)
    halves = np.stack([bookings["origin"] * np.int64(airports) + turn, turn * airports + bookings["destination"]])
    halves[1] = np.where(bookings["via"] == NOWHERE, halves[0], halves[1])
    pairs = distinct(halves)
    width = 1 + tuning.ways_with_one_stop + tuning.ways_with_two_stops
    ways = records(len(pairs) * width, PATTERN).reshape(len(pairs), width)
    list_ways(network, np.column_stack(np.divmod(pairs, airports)), tuning.ways_with_one_stop, ways)
    pair, place = np.nonzero(ways["legs"])
    order = np.lexsort([ways["minutes"][pair, place], pair])
    first = starts(pair, len(pairs))
    way, onward = np.searchsorted(pairs, halves)
    parties = records(len(bookings), PARTY)
    parties["first_group"] = NONE
    parties["first_way"] = first[way]
    parties["stop_way"] = first[way + 1]
    parties["first_onward"] = first[onward]
    parties["stop_onward"] = first[onward + 1]
    return ways[pair[order], place[order]], parties


def _interests(demand: Demand, rides: np.ndarray, route: np.ndarray, routes: int) -> tuple[np.ndarray, np.ndarray]:
    """A booking is interested in the routes of its legs, and in the direct one. They are by route, then by time."""
    bookings = demand.bookings
    is_leg = bookings["booked"] >= 0
    ride = np.where(is_leg, bookings["booked"] // CABINS, len(rides))
    takes = np.append(rides["block"] + demand.connection[rides["destination"]], 0)[ride]
    before = np.cumsum(takes, axis=1) - takes
    after = takes.sum(axis=1, keepdims=True) - before - takes
    booking, leg = np.nonzero(is_leg)
    direct = route[bookings["origin"], bookings["destination"]]
    more = np.flatnonzero(
        (direct != NONE) & (bookings["via"] == NOWHERE) & (np.append(rides["route"], NONE)[ride[:, 0]] != direct)
    )
    of_route = np.concatenate([rides["route"][ride[booking, leg]], direct[more]])
    interests = records(len(of_route), INTEREST)
    interests["booking"] = np.concatenate([booking, more])
    interests["ready"] = bookings["ready"][interests["booking"]] + np.append(before[booking, leg], 0 * more)
    interests["onward"][: len(booking)] = after[booking, leg]
    return interests[np.lexsort([interests["ready"], of_route])], starts(of_route, routes)
