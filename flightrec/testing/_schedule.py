"""The schedule under every drawn scenario, and the features that change its flights and turns."""

from datetime import UTC, datetime, timedelta

from hypothesis import strategies as st

from flightrec.geography.zones import load_zone
from flightrec.testing._draft import Draft

AIRPORTS = ("A", "B", "C")
_ZONES = ("Asia/Tokyo", "America/New_York", "Asia/Kolkata", "UTC")
_HOUR_CHANGES = (datetime(2026, 3, 2, 12, tzinfo=UTC), datetime(2026, 3, 3, tzinfo=UTC))
_NEED_A_PAST = {"past_flights", "in_the_air", "statuses", "actual_tail"}
_NEED_A_CONNECTION = {"trust_schedule", "tight_turns", "hourly_turns", "through_flights", "long_delays", *_NEED_A_PAST}
_NEED_A_CONNECTION |= {"passengers", "crews"}


def draw_schedule(
    draw: st.DrawFn, features: frozenset[str], flights: range, max_tails: int, *, connected: bool = False
) -> Draft:
    """Rotations that chain, a few minutes before the hour changes. If `connected`, the first has a connection."""
    airports = AIRPORTS[: draw(st.integers(2, 2 if "long_delays" in features else 3))]
    zones = {airport: draw(st.sampled_from(_ZONES)) if "local_time" in features else "UTC" for airport in airports}
    start = draw(st.sampled_from(_HOUR_CHANGES)) - timedelta(minutes=draw(st.integers(2, 8)))
    draft = Draft(draw, features, start, zones)
    tight = bool(features & {"trust_schedule", "tight_turns"})
    draft.settings = {
        "turn": draft.number(1, 3) if tight else draft.number(0, 1 if "long_delays" in features else 2),
        "max_delay": draft.number(6, 9) if "long_delays" in features else draft.pick(3, 4, 5, 2, 1, 0),
        "trust_schedule": "trust_schedule" in features
        or ("tight_turns" not in features and draft.pick(False, False, True)),
    }
    if "local_time" in features:
        draft.settings["timezone"] = draft.pick("local", *_ZONES)
    draft.costs = {
        "delay": draft.number(1, 9),
        "cancel": 10 * draft.number(4, 15),
        "swap": draft.number(1, 15),
        "imbalance": 5 * draft.number(0, 12),
    }
    _draw_rotations(draft, flights, max_tails, tight, connected or bool(features & _NEED_A_CONNECTION))
    draft.end = max(flight["departure"] for flight in draft.flights) + draft.settings["max_delay"] + 1
    return draft


def _draw_rotations(draft: Draft, flights: range, max_tails: int, tight: bool, connected: bool) -> None:
    airports = list(draft.zones)
    leg = st.tuples(
        st.integers(0, max_tails - 1),
        st.integers(0, len(airports) - 1),
        st.integers(1, len(airports) - 1),
        st.integers(0, 2),
        st.integers(1, 2 if "long_delays" in draft.features else 3),
    )
    # One list of legs, so that shrinking can drop any of them.
    legs = draft.draw(st.lists(leg, min_size=max(flights[0], 1 + connected), max_size=flights[-1]))
    standing: dict[str, tuple[int, int]] = {}
    for index, (number, home, hop, slack, block) in enumerate(legs):
        tail = "T1" if index <= connected else f"T{number + 1}"
        if tail in standing:
            origin, landed = standing[tail]
            departure = landed + max(0, draft.settings["turn"] + slack - 2 * tight)
        else:
            origin = home
            departure = slack
            draft.add("aircraft", tail=tail, type="X", airport=airports[home])
            if draft.features & _NEED_A_PAST:
                departure = draft.number(-6, -2 if index == 0 else 2)
        if index == len(legs) - 1:
            departure = max(0, departure)
        destination = (origin + hop) % len(airports)
        standing[tail] = destination, departure + block
        route = {"origin": airports[origin], "destination": airports[destination]}
        draft.add("flights", flight=f"F{index + 1}", **route, departure=departure, arrival=departure + block, tail=tail)


def hourly_turns(draft: Draft) -> None:
    """The hour changes while a connecting flight could still wait, and the turn changes with it."""
    connecting = [second for _, second in draft.connections()]
    changes = max(0, connecting[0]["departure"]) + draft.number(1, draft.settings["max_delay"])
    draft.start += timedelta(minutes=60 - draft.start.minute - changes)
    rows: dict[tuple[object, ...], int] = {}
    for _ in draft.times(4):
        flight = draft.pick(*connecting) if rows else connecting[0]
        zone = draft.settings.get("timezone", "UTC")
        moment = draft.local(flight["origin"], max(0, flight["departure"]) + draft.pick(0, 0, changes))
        hour = (moment if zone == "local" else moment.astimezone(load_zone(zone))).hour
        key = (
            draft.maybe(flight["flight"]),
            draft.maybe(flight["origin"]),
            draft.maybe(draft.pick(*draft.aircraft)["type"]),
            draft.pick(hour, hour, None) if rows else hour,
        )
        rows[key] = draft.pick(5, 0, 4, 7, 1, 3, 2)
    for cells, minutes in rows.items():
        draft.add("turns", **dict(zip(("flight", "airport", "type", "hour"), cells, strict=True)), minutes=minutes)


def long_delays(draft: Draft) -> None:
    """Time to fly out, back and out again, and a reason to: the flight is dear to cancel."""
    flight = draft.coming_flights()[0]
    flight["cancel_cost"] = 10 * draft.number(15, 40)
    draft.disrupt("delay", draft.some_flight()["flight"], value=draft.number(1, 6))


def through_flights(draft: Draft) -> None:
    for _ in draft.times(2):
        first, second = draft.pick(*draft.connections())
        second.update(through_from=first["flight"], through_turn=draft.maybe(draft.number(0, 4)))
    # The spare, which comes last, would take the second leg if it could.
    draft.aircraft[-1]["airport"] = second["origin"]
    if first["departure"] >= 0:
        draft.disrupt("delay", first["flight"], value=draft.number(1, draft.settings["max_delay"] + 2))


def broken_rotations(draft: Draft) -> None:
    flights = [flight for flight in draft.coming_flights() if not flight.get("through_from")]
    if flights:
        flight = draft.pick(*flights)
        # With two airports this makes a flight that returns to its origin, as training flights do.
        flight["origin"] = draft.pick(*(airport for airport in draft.zones if airport != flight["origin"]))


def no_tail(draft: Draft) -> None:
    model = draft.some_flight()
    origin, destination = draft.pick((model["destination"], model["origin"]), (model["origin"], model["destination"]))
    departure = draft.number(0, draft.end - 1)
    times = {"departure": departure, "arrival": departure + draft.number(1, 3)}
    type = draft.pick(*draft.aircraft)["type"]
    draft.add("flights", flight="F0", origin=origin, destination=destination, **times, tail=None, type=type)
    draft.end = max(draft.end, departure + draft.settings["max_delay"] + 1)


def in_the_air(draft: Draft) -> None:
    """The first flight leaves a minute before the start, and so lands late."""
    flight = draft.flights[0]
    draft.disrupt("delay", flight["flight"], value=-1 - flight["departure"])


def statuses(draft: Draft) -> None:
    """What is known of each flight that was due before the start. An aircraft's flights leave in order."""
    for aircraft in draft.aircraft:
        ready = -60
        for flight in (f for f in draft.flights if f["tail"] == aircraft["tail"] and f["departure"] < 0):
            known = draft.pick("actual", "scheduled", "cancelled", "not yet", "departed", "landed")
            left = max(ready, flight["departure"] + draft.pick(1, 0, 2, -1))
            if ready >= 0 or known == "scheduled":
                flight["status"] = "scheduled"
                ready = 0
            elif known == "cancelled":
                flight["status"] = "cancelled"
                ready = 0
            elif known == "not yet" or left >= 0:
                flight["actual_departure"] = draft.number(0, 2)
                ready = 0
            elif known == "actual" or ready > flight["departure"] or _is_disrupted(draft, flight["flight"]):
                landed = draft.maybe(left + draft.number(1, 8))
                flight.update(actual_departure=left, actual_arrival=landed, status=draft.maybe("departed"))
                ready = left + flight["arrival"] - flight["departure"] if landed is None else landed
            else:
                flight["status"] = known
                ready = flight["arrival"]


def _is_disrupted(draft: Draft, name: str) -> bool:
    return any(row["target"] == name for row in draft.tables["disruptions"])


def early_end(draft: Draft) -> None:
    """Recovery ends before a flight is due, or before its delay is over."""
    flight = draft.some_flight()
    draft.end = max(1, flight["departure"] + draft.pick(1, 0, 2))
    draft.disrupt("delay", flight["flight"], value=draft.number(1, 3))
