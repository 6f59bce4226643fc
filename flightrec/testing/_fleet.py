"""Features of the aircraft. Most bring a reason to swap, without which they would rarely matter."""

from flightrec.testing._draft import Draft, Row

SPARE = "S1"
NEED_A_SPARE = frozenset(
    {
        "spare",
        "max_swaps",
        "types",
        "families",
        "seats",
        "position",
        "actual_tail",
        "restrictions",
        "range",
        "through_flights",
        "crowded_airport",
    }
)


def spare(draft: Draft) -> None:
    """A spare stands where a flight's own aircraft is broken."""
    flight = draft.some_flight()
    draft.add("aircraft", tail=SPARE, type="X", airport=flight["origin"])
    back = draft.maybe(flight["departure"] + draft.number(1, 6))
    draft.disrupt("outage", flight["tail"], start=flight["departure"], end=back)


def _the_spare(draft: Draft) -> Row:
    return draft.aircraft[-1]


def actual_tail(draft: Draft) -> None:
    """The spare has flown the first flight, just before the start, in place of its planned aircraft."""
    flight = draft.flights[0]
    flight.update(actual_departure=-1, actual_arrival=None, status=None, actual_tail=SPARE)
    _the_spare(draft)["airport"] = flight["origin"]
    for later in draft.flights[1:]:
        if later["tail"] == flight["tail"] and later["departure"] < 0:
            later.update(status="scheduled", actual_departure=None, actual_arrival=None)


def max_swaps(draft: Draft) -> None:
    draft.settings["max_swaps"] = draft.pick(0, 1, 1, 2)


def types(draft: Draft) -> None:
    _the_spare(draft)["type"] = "Y"
    for aircraft in draft.aircraft[1:-1]:
        aircraft["type"] = draft.pick("X", "Y", "Z")


def families(draft: Draft) -> None:
    types(draft)
    family_of = {"X": "narrow", "Y": "narrow", "Z": draft.pick(None, "narrow", "wide")}
    for aircraft in draft.aircraft:
        aircraft["family"] = family_of[aircraft["type"]]
    draft.costs["type_change"] = draft.number(0, 20)


def wider_balances(draft: Draft) -> None:
    """The spare is of another type, which may count as the same in a wider balance."""
    base_of = {"X": draft.pick("base", None), "Y": draft.pick("base", None, "other"), "Z": None}
    for aircraft in draft.aircraft:
        aircraft["base_type"] = base_of[aircraft["type"]] if aircraft["family"] == "narrow" else None
    draft.pick(*draft.aircraft)["end_airport"] = draft.pick(*draft.zones)
    draft.costs |= {"base_type_imbalance": draft.pick(20, 7, 60, 0), "family_imbalance": draft.pick(30, 9, 80, 0)}


def seats(draft: Draft) -> None:
    for aircraft in draft.aircraft:
        aircraft["seats"] = draft.number(1, 4) if aircraft["tail"] == SPARE else draft.pick(6, 4, 3, None)
    for flight in draft.flights:
        flight["passengers"] = draft.pick(5, 7, 3, 0, None)
    draft.costs["spill"] = draft.number(1, 12)


def position(draft: Draft) -> None:
    draft.costs["position"] = draft.number(1, 60)
    draft.pick(*draft.aircraft)["end_airport"] = draft.maybe(draft.pick(*draft.zones))


def restrictions(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.some_flight()
        aircraft = draft.pick(*reversed(draft.aircraft))
        who = draft.pick(("tail",), ("type",), ("tail", "type"))
        where = draft.pick(
            {"flight": flight["flight"]},
            {"airport": flight["origin"]},
            {"airport": flight["destination"]},
            {"origin": flight["origin"]},
            {"destination": flight["destination"]},
            {"origin": flight["origin"], "destination": flight["destination"]},
        )
        draft.add("restrictions", **{column: aircraft[column] for column in who}, **where)


def short_range(draft: Draft) -> None:
    longest = max(flight["arrival"] - flight["departure"] for flight in draft.flights)
    for aircraft in draft.aircraft:
        aircraft["range"] = draft.pick(max(1, longest - 1), 1, longest, None)


def availability(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.some_flight()
        if draft.pick(True, False):
            draft.aircraft_of(flight)["available_from"] = flight["departure"] + draft.number(1, 3)
        else:
            draft.aircraft_of(flight)["available_until"] = flight["arrival"] + draft.number(-1, 2)
    for aircraft in draft.aircraft:
        if "available_from" in aircraft and "available_until" in aircraft:
            aircraft["available_until"] = max(aircraft["available_until"], aircraft["available_from"] + 1)


def ferries(draft: Draft) -> None:
    """A cancellation leaves an aircraft in the wrong place, and a ferry could bring it on."""
    flight = draft.some_flight()
    draft.disrupt("cancel", flight["flight"])
    draft.settings["ferry_routes"] = draft.pick("listed", "flown")
    draft.costs |= {"ferry": draft.number(1, 20), "ferry_minute": draft.number(0, 3)}
    draft.costs["imbalance"] += 25
    pairs = [(origin, destination) for origin in draft.zones for destination in draft.zones if origin != destination]
    listed = [(flight["origin"], flight["destination"]), *(draft.pick(*pairs) for _ in range(draft.number(0, 2)))]
    for origin, destination in (pair for pair in pairs if pair in listed):
        cost = draft.maybe(draft.number(0, 20))
        draft.add("ferries", origin=origin, destination=destination, minutes=draft.number(1, 4), cost=cost)
