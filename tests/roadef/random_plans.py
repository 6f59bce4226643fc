"""Random plans that flightrec's checker accepts, however foolish."""

from collections import Counter, defaultdict

from flightrec.formats.csv_output import write_csv
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import read_decisions
from flightrec.plan.legs import ferry_leg, flight_leg
from flightrec.plan.passengers.groups import Group, Seat
from flightrec.plan.passengers.rides import list_rides
from flightrec.plan.passengers.trips import trip_faults
from flightrec.plan.route import missed_maintenance, route_violations
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import PASSENGER_PLAN, PLAN


def table_of(rows, schema):
    return make_table({name: [row.get(name) for row in rows] for name in schema.names}, schema)


def write_plans(folder, plan, passenger_plan):
    folder.mkdir(exist_ok=True)
    write_csv(plan, folder / "plan.csv")
    write_csv(passenger_plan, folder / "passenger_plan.csv")


def random_plan(scenario, random):
    """None where chance gives no valid one."""
    day = scenario._day
    turns = TurnTimes(day, scenario.turns)
    unflown = dict(day.open)
    rows = []
    for plane in random.sample(list(day.aircraft.values()), len(day.aircraft)):
        locked = {name for name, lock in day.locks.items() if lock.tail == plane.tail}
        routes = (_random_route(day, turns, plane, unflown, random) for _ in range(30))
        fitting = (r for r in routes if locked <= {leg.name for leg in r} and not missed_maintenance(plane, r))
        if (route := next(fitting, None)) is None:
            return None
        for leg in route:
            unflown.pop(leg.name, None)
            status = "flown" if leg.flight else "ferry"
            rows.append({**leg._asdict(), "flight": leg.name, "status": status, "tail": plane.tail})
    plan = table_of([*rows, *({"flight": name, "status": "cancelled"} for name in unflown)], PLAN)
    return plan if check_plan(day, plan, scenario.turns).valid else None


def _random_route(day, turns, plane, unflown, random):
    route = []
    for _ in range(random.randrange(16)):
        airport = route[-1].destination if route else plane.airport
        landed = route[-1].arrival if route else day.start
        flights = [flight for flight in unflown.values() if flight.origin == airport]
        ready = landed + random.choice([0, 20, 30, 40, 60, random.randrange(1500)])
        if flights and random.random() < 0.8:
            flight = random.choice(flights)
            soonest = flight.departure + flight.held
            leg = flight_leg(flight, soonest if flight.name in day.locks else max(ready, soonest))
        else:
            destination = random.choice([to for origin, to in day.ferry_routes if origin == airport])
            leg = ferry_leg(day, f"ferry {plane.tail} {len(route)}", airport, destination, ready)
        if not route_violations(day, turns, plane, [*route, leg]):
            route.append(leg)
    return route


def random_passenger_plan(day, plan, random):
    rides = list_rides(day, day.passengers, read_decisions(day, plan))
    leaving = defaultdict(list)
    for ride in rides.values():
        leaving[ride.origin].append(ride)
    taken = Counter()
    rows = []
    for booking in day.passengers.bookings.values():
        part = random.randint(1, booking.size)
        for number, size in enumerate(filter(None, (part, booking.size - part)), 1):
            trips = (_random_trip(booking, rides, leaving, random) for _ in range(12))
            fitting = (
                trip
                for trip in trips
                if trip
                and all(r.has_left or not r.seats or taken[r.name, c] + size <= r.seats[c] for r, c in trip)
                and not any(trip_faults(day, day.passengers, rides, Group(booking, size, trip)))
            )
            group = {"itinerary": booking.name, "group": number, "passengers": size}
            trip = next(fitting, [])
            for ride, cabin in trip:
                taken[ride.name, cabin] += size
                name = day.passengers.cabins[cabin] if ride.seats else None
                rows.append({**group, "flight": ride.name, "cabin": name, "status": "rebooked"})
            if not trip:
                rows.append({**group, "status": "stranded"})
    return table_of(rows, PASSENGER_PLAN)


def _random_trip(booking, rides, leaving, random):
    if random.random() < 0.2 and all(leg.flight in rides for leg in booking.legs):
        return [Seat(rides[leg.flight], leg.cabin) for leg in booking.legs]
    trip = [Seat(rides[leg.flight], leg.cabin) for leg in booking.legs[: booking.legs_left]]
    while len(trip) < 4 and booking.legs_left < len(booking.legs):
        airport = trip[-1].ride.destination if trip else booking.origin
        ready = trip[-1].ride.arrival + 30 if trip else booking.earliest
        # The challenge charges a flight number's downgrade only once, however often a trip circles back to it.
        numbers = {seat.ride.name.split("-")[0] for seat in trip}
        onward = [r for r in leaving[airport] if r.departure >= ready and r.name.split("-")[0] not in numbers]
        direct = [ride for ride in onward if ride.destination == booking.destination]
        if not onward:
            break
        trip.append(Seat(random.choice(random.choice([onward, direct or onward])), random.choice([0, 1, 2, 2, 2])))
        if trip[-1].ride.destination == booking.destination:
            break
    return trip
