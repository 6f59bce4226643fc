"""Features of the passengers. Bookings and aircraft are a few seats large, so that a test can try every rebooking."""

from flightrec.testing._disruptions import cancel, delay
from flightrec.testing._draft import Draft, Row

_CABINS = ("first", "business", "economy")
_HAULS = ("short", "long")


def ground_transport(draft: Draft) -> None:
    """A bus follows a flight that may not go, and another may meet that flight."""
    flight = draft.some_flight()
    draft.disrupt("delay", flight["flight"], value=draft.number(2, draft.settings["max_delay"] + 2))
    ends = [(flight["origin"], flight["destination"], flight["departure"] + draft.number(0, 3))]
    if draft.pick(False, True):
        ends.append((flight["destination"], draft.pick(*draft.zones), flight["arrival"] + draft.number(0, 4)))
    if draft.pick(False, True):
        ends.append((draft.pick(*draft.zones), flight["origin"], flight["departure"] - draft.number(2, 5)))
    for number, (origin, destination, leaves) in enumerate(ends, 1):
        if origin != destination:
            times = {"departure": leaves, "arrival": leaves + draft.number(1, 4)}
            draft.add("ground_transport", service=f"G{number}", origin=origin, destination=destination, **times)


def later_flights(draft: Draft) -> None:
    """A flight after the end has the route of one that is cancelled; or else the last flight is after the end."""
    flight = draft.some_flight()
    if len(draft.flights) >= draft.most_flights:
        draft.end = max(1, *(each["departure"] for each in draft.flights))
        return
    draft.disrupt("cancel", flight["flight"])
    leaves = draft.end + draft.number(0, 2)
    route = {column: flight[column] for column in ("origin", "destination", "tail")}
    draft.add("flights", flight="L1", **route, departure=leaves, arrival=leaves + draft.number(1, 3))


def passengers(draft: Draft) -> None:
    draft.pick(delay, delay, cancel)(draft)
    for aircraft in draft.aircraft:
        aircraft["seats"] = draft.pick(3, 4, 2, 6, 1, None)
    rules = {"connection": draft.number(0, 2), "max_delay": draft.pick(30, 30, 5, 2), "rebook": True}
    draft.settings["passengers"] = rules
    if draft.pick(False, True):
        draft.connection_times[draft.pick(*draft.zones)] = draft.number(0, 3)
    draft.costs |= {
        "trip_delay": draft.pick(2, 1, 5, 0),
        "stranded": 10 * draft.number(3, 12),
        "rebooking": draft.pick(3, 0, 10),
    }
    for flight in draft.flights:
        flight["passengers"] = None
    for number in range(draft.number(2, 4)):
        _book(draft, f"P{number + 1}", draft.flights[0] if number == 0 else draft.pick(*_rides(draft)))


def _rides(draft: Draft) -> list[Row]:
    services = [{**service, "flight": service["service"]} for service in draft.tables["ground_transport"]]
    return [ride for ride in (*draft.flights, *services) if ride["origin"] != ride["destination"]]


def _book(draft: Draft, name: str, first: Row) -> None:
    """A trip may return to where it was, and a connection may be too short as it stands."""
    legs = [first]
    for _ in range(draft.pick(1, 0, 2)):
        last = legs[-1]
        onward = [r for r in _rides(draft) if r["origin"] == last["destination"] and r["departure"] >= last["arrival"]]
        if onward := [ride for ride in onward if all(ride["destination"] != leg["destination"] for leg in legs)]:
            legs.append(draft.pick(*onward))
    if first["origin"] == first["destination"]:
        return
    terms = {
        "passengers": draft.number(1, 3),
        "delay_cost": draft.pick(None, None, 9, 0.5),
        "cancel_cost": draft.pick(None, None, 300, 8),
        "max_delay": draft.pick(None, None, None, 3, 1, 0),
    }
    for leg in legs:
        draft.add("itineraries", itinerary=name, flight=leg["flight"], **terms)


def head_counts(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.pick(*draft.coming_flights(), *draft.flights)
        booked = sum(row["passengers"] for row in draft.tables["itineraries"] if row["flight"] == flight["flight"])
        flight["passengers"] = booked + draft.number(1, 2)


def cabins(draft: Draft) -> None:
    names = _CABINS[draft.pick(1, 1, 0) :]
    for place, aircraft in enumerate(draft.aircraft):
        if place == 0 or draft.pick(True, True, False):
            aircraft["seats"] = None
            for cabin in names:
                draft.add("cabins", tail=aircraft["tail"], cabin=cabin, seats=draft.pick(1, 2, 3, 0))
    usual: dict[str, str] = {}
    for row in draft.tables["itineraries"]:
        own = usual.setdefault(row["itinerary"], draft.pick(*names))
        row["cabin"] = draft.pick(own, own, own, *names)
    draft.costs["downgrade"] = draft.number(1, 25)


def downgrades(draft: Draft) -> None:
    for flight in draft.flights:
        flight["haul"] = draft.pick(*_HAULS, None)
    names = list(dict.fromkeys(row["cabin"] for row in draft.tables["cabins"]))
    keys = [(draft.maybe(names[0]), draft.maybe(names[-1]), draft.maybe(draft.pick(*_HAULS))) for _ in draft.times(3)]
    for booked, cabin, haul in dict.fromkeys(keys):
        draft.add("downgrades", booked=booked, cabin=cabin, haul=haul, cost=draft.number(0, 40))


def compensation(draft: Draft) -> None:
    keys = [(draft.number(1, 5), draft.pick(None, None, 2, 4)) for _ in draft.times(3)]
    for late, trip_minutes in dict.fromkeys(keys):
        draft.add("compensation", delay=late, cost=draft.number(1, 50), trip_minutes=trip_minutes)


def changed_bookings(draft: Draft) -> None:
    """As after an earlier recovery: the legs of one booking are no longer those that were sold."""
    rows = draft.tables["itineraries"]
    if not rows:
        return
    name = draft.pick(*rows)["itinerary"]
    legs = [row for row in rows if row["itinerary"] == name]
    rides = [ride for leg in legs for ride in _rides(draft) if ride["flight"] == leg["flight"]]
    elsewhere = [airport for airport in draft.zones if airport != rides[0]["origin"]]
    unvisited = [airport for airport in draft.zones if all(airport != ride["origin"] for ride in rides)]
    sold = {
        "due": max(rides[0]["departure"], rides[-1]["arrival"] - draft.number(0, 3)),
        "destination": draft.pick(None, *unvisited),
        "via": draft.maybe(draft.pick(*elsewhere)),
        "trip_minutes": draft.maybe(draft.number(1, 6)),
    }
    for leg in legs:
        leg.update(sold)


def bump(draft: Draft) -> None:
    draft.settings["passengers"]["bump"] = True


def on_ferries(draft: Draft) -> None:
    """A booked flight is cancelled, and a ferry may fly its route, and perhaps come back for more."""
    booked = {row["flight"] for row in draft.tables["itineraries"]}
    flight = draft.pick(*([f for f in draft.coming_flights() if f["flight"] in booked] or draft.coming_flights()))
    draft.disrupt("cancel", flight["flight"])
    draft.settings["ferry_routes"] = "listed"
    draft.settings["passengers"]["on_ferries"] = True
    ends = (flight["origin"], flight["destination"])
    draft.tables["ferries"].clear()
    for origin, destination in [ends, ends[::-1]][: draft.pick(1, 1, 2)]:
        if origin != destination:
            terms = {"minutes": draft.number(3, 4), "cost": draft.number(10, 40), "haul": draft.pick(None, *_HAULS)}
            draft.add("ferries", origin=origin, destination=destination, **terms)
