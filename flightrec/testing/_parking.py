"""Features that limit parking. Each is aimed at a landing, so that it usually costs something."""

from flightrec.testing._disruptions import around, daily
from flightrec.testing._draft import Draft, Row


def _already_there(draft: Draft, airport: str) -> int:
    """Going by the schedule alone, which is near enough to aim by."""
    places = {aircraft["tail"]: aircraft["airport"] for aircraft in draft.aircraft}
    places |= {f["tail"]: f["destination"] for f in draft.flights if f["departure"] < 0 and f["tail"]}
    return list(places.values()).count(airport)


def _interval(draft: Draft, flight: Row) -> Row:
    """About the flight's landing, or so long after it that only an aircraft that ends there is concerned."""
    return around(draft, flight["arrival"] + draft.pick(0, 0, 0, 2, 30))


def parking_limit(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.some_flight()
        airport = flight["destination"]
        stands = draft.pick(_already_there(draft, airport), 1, 0, 2)
        draft.disrupt("parking_limit", airport, value=stands, **_interval(draft, flight))


def daily_parking_limit(draft: Draft) -> None:
    """Its hours may have passed when recovery starts, so that it first holds on the next day."""
    flight = draft.some_flight()
    airport = flight["destination"]
    hours = daily(draft, airport, draft.pick(flight["arrival"], flight["arrival"], -30), 4)
    draft.disrupt("parking_limit", airport, value=draft.pick(0, 1), **hours)


def crowded_airport(draft: Draft) -> None:
    """More aircraft are already at a flight's destination than may park there. One may still be on its way."""
    flight = draft.some_flight()
    airport = flight["destination"]
    spare = draft.aircraft[-1]
    if not any(row.get("actual_tail") == spare["tail"] for row in draft.flights):
        spare["airport"] = airport
        if len(draft.flights) < draft.most_flights and draft.pick(False, True):
            spare["airport"] = flight["origin"]
            route = {"origin": flight["origin"], "destination": airport}
            times = {"departure": -1, "arrival": flight["arrival"] + draft.number(0, 2)}
            draft.add("flights", flight="P1", tail=spare["tail"], status="departed", **route, **times)
    stands = max(0, _already_there(draft, airport) - 1)
    draft.disrupt("parking_limit", airport, value=stands, **_interval(draft, flight))
