"""Features of the crews. Reports, rests and duties take a few minutes, so that a delay can make or break them."""

from itertools import pairwise
from operator import itemgetter

from flightrec.geography.zones import load_zone
from flightrec.testing._disruptions import around, delay
from flightrec.testing._draft import Draft, Row

_MOST_PAIRED = 3
_NO_LIMIT = 600
_MIDNIGHT = "00:00"


def crews(draft: Draft) -> None:
    """The first crew flies the first two flights. Once there are three crews, a flight that none meets needs none."""
    draft.settings["crew"] = {
        "report": draft.number(0, 2),
        "release": draft.number(0, 1),
        "connection": draft.number(0, 3),
    }
    draft.costs |= {
        "crew_change": draft.pick(3, 12, 0),
        "deadhead": draft.pick(7, 20, 0),
        "reserve": draft.pick(15, 40, 0),
        "crew_position": draft.pick(25, 60, 5, 0),
    }
    draft.add("duty_limits", report_from=_MIDNIGHT, legs=1, minutes=_NO_LIMIT)
    _pair(draft)
    for crew in draft.tables["crews"]:
        crew["type"] = draft.pick(*_ratings(draft, _legs(draft, crew)[0]), None)
    if draft.pick(True, False):
        delay(draft)


def _pair(draft: Draft) -> None:
    duties = {"C1": draft.flights[:2]}
    for flight in sorted(draft.flights[2:], key=itemgetter("departure")):
        there = [
            name
            for name, (*_, last) in duties.items()
            if last["destination"] == flight["origin"] and last["arrival"] <= flight["departure"]
        ]
        fresh = [f"C{len(duties) + 1}"] if len(duties) < _MOST_PAIRED else []
        if there or fresh:
            duties.setdefault(draft.pick(*there, *fresh), []).append(flight)
    for name, legs in duties.items():
        draft.add("crews", crew=name)
        for leg in legs:
            draft.add("pairings", crew=name, flight=leg["flight"])


def _ratings(draft: Draft, flight: Row) -> list[str]:
    kind = flight.get("type") or draft.aircraft_of(flight)["type"]
    family = next(aircraft.get("family") for aircraft in draft.aircraft if aircraft["type"] == kind)
    return [family, kind] if family else [kind]


def _legs(draft: Draft, crew: Row) -> list[Row]:
    names = {row["flight"] for row in draft.tables["pairings"] if row["crew"] == crew["crew"]}
    return sorted((flight for flight in draft.flights if flight["flight"] in names), key=itemgetter("departure"))


def _some_leg(draft: Draft) -> tuple[Row, Row]:
    """A crew and one of its flights, which is still to come if any is."""
    legs = [(crew, leg) for crew in draft.tables["crews"] for leg in _legs(draft, crew)]
    return draft.pick(*([(crew, leg) for crew, leg in legs if leg["departure"] >= 0] or legs))


def _some_connection(draft: Draft) -> tuple[Row, Row, Row]:
    return draft.pick(*((crew, *pair) for crew in draft.tables["crews"] for pair in pairwise(_legs(draft, crew))))


def _tight_period(draft: Draft, crew: Row, last: Row) -> int:
    """About what the crew's duty takes up to that leg, and enough for any flight alone."""
    longest = max(flight["arrival"] - flight["departure"] for flight in draft.flights)
    planned = last["arrival"] - _legs(draft, crew)[0]["departure"]
    return int(draft.settings["crew"]["report"] + max(longest, planned + draft.pick(-1, 0, 1, -2)))


def _stand_by(draft: Draft, flight: Row, airport: str) -> None:
    draft.settings["crew"].setdefault("call_out", draft.number(0, 2))
    name = f"R{len(draft.tables['crews']) + 1}"
    ends = draft.maybe(flight["destination"])
    draft.add("crews", crew=name, type=_ratings(draft, flight)[0], base=airport, airport=airport, end_airport=ends)


def duty_limits(draft: Draft) -> None:
    """A flight duty period that may shorten with the legs, a limit on flying, or a longest duty."""
    crew, _, last = _some_connection(draft)
    minutes = _tight_period(draft, crew, last)
    flying = sum(leg["arrival"] - leg["departure"] for leg in _legs(draft, crew))
    limit = draft.pick("minutes", "legs", "flight_minutes", "max_duty")
    if limit == "legs":
        draft.add("duty_limits", report_from=_MIDNIGHT, legs=draft.number(2, 3), minutes=minutes)
    elif limit == "max_duty":
        draft.settings["crew"]["max_duty"] = minutes + draft.settings["crew"]["release"]
    else:
        draft.tables["duty_limits"][0][limit] = minutes if limit == "minutes" else max(3, flying - draft.number(0, 1))


def crew_rests(draft: Draft) -> None:
    """A duty is too long, and a short delay would leave a whole rest in it."""
    crew, first, second = _some_connection(draft)
    rules = draft.settings["crew"]
    free = second["departure"] - first["arrival"] - rules["report"] - rules["release"]
    rules["rest"] = max(1, free + draft.number(0, 2))
    rules["rest_at_base"] = max(1, rules["rest"] + draft.pick(0, 1, -1))
    rules["rest_as_long_as_duty"] = draft.pick(False, False, True)
    crew["base"] = draft.maybe(second["origin"])
    draft.tables["duty_limits"][0]["minutes"] = _tight_period(draft, crew, second)


def report_times(draft: Draft) -> None:
    """The table has another row from a minute or two after a crew's planned report: a kinder one, or a harsher."""
    crew, _, last = _some_connection(draft)
    first = _legs(draft, crew)[0]
    crew["timezone"] = draft.pick(None, "Asia/Kolkata", "America/New_York")
    clock = load_zone(crew["timezone"] or draft.zones[first["origin"]])
    changes = first["departure"] - draft.settings["crew"]["report"] + draft.number(1, 2)
    short = _tight_period(draft, crew, last)
    before, after = draft.pick((short, _NO_LIMIT), (_NO_LIMIT, short))
    periods = {
        f"{draft.moment(at).astimezone(clock):%H:%M}": minutes
        for at, minutes in ((changes - 30, before), (changes, after))
    }
    draft.tables["duty_limits"][0]["minutes"] = periods.pop(_MIDNIGHT, before)
    for report_from, minutes in periods.items():
        draft.add("duty_limits", report_from=report_from, legs=1, minutes=minutes)


def third_pilot(draft: Draft) -> None:
    """A flight is too long for any duty."""
    _, leg = _some_leg(draft)
    draft.tables["duty_limits"][0]["flight_minutes"] = max(1, leg["arrival"] - leg["departure"] - 1)


def crew_connections(draft: Draft) -> None:
    """Changing aircraft takes longer than a crew has."""
    _, first, second = _some_connection(draft)
    draft.settings["crew"]["connection"] = max(0, second["departure"] - first["arrival"]) + draft.number(1, 3)


def crew_outage(draft: Draft) -> None:
    crew, leg = _some_leg(draft)
    draft.disrupt("crew_outage", crew["crew"], **around(draft, leg["departure"]))


def reserves(draft: Draft) -> None:
    """A crew falls sick where a reserve stands by."""
    crew, leg = _some_leg(draft)
    draft.disrupt("crew_outage", crew["crew"], start=leg["departure"])
    _stand_by(draft, leg, leg["origin"])


def deadheads(draft: Draft) -> None:
    """A crew that is one flight away can relieve another. It is a reserve, or was to deadhead on that flight."""
    crew, first, second = _some_connection(draft)
    draft.disrupt("crew_outage", crew["crew"], start=max(0, first["arrival"]))
    _stand_by(draft, second, first["origin"])
    if draft.pick(False, False, True):
        draft.add("pairings", crew=draft.tables["crews"][-1]["crew"], flight=first["flight"], role="deadhead")


def uncrewed_flights(draft: Draft) -> None:
    """The last pairing is gone: its flight needs no crew, or needs one and has none."""
    rows = draft.tables["pairings"]
    for row in [row for row in rows[2:] if row.get("role") is None][-1:]:
        crew = next(crew for crew in draft.tables["crews"] if crew["crew"] == row["crew"])
        first = _legs(draft, crew)[0]
        crew.update(type=crew["type"] or _ratings(draft, first)[0], airport=first["origin"])
        row["crew"] = None
        if draft.pick(False, True):
            rows.remove(row)


def crew_availability(draft: Draft) -> None:
    crew, leg = _some_leg(draft)
    rules = draft.settings["crew"]
    if draft.pick(True, False):
        crew["available_from"] = leg["departure"] - rules["report"] + draft.number(1, 3)
    else:
        crew["available_until"] = leg["arrival"] + rules["release"] + draft.number(-1, 2)


def crews_on_duty(draft: Draft) -> None:
    """A crew has reported before the start, for a flight that is held or for none, and its duty is short."""
    crew = draft.tables["crews"][0]
    first, *_, last = _legs(draft, crew)
    if first["departure"] >= 0 and draft.pick(False, False, True):
        crew["reported"] = -draft.number(2, 4)
        crew["released"] = draft.maybe(-1)
    else:
        draft.settings["crew"]["report"] = max(0, first["departure"]) + draft.number(1, 2)
    draft.disrupt("delay", first["flight"], value=draft.number(1, 2))
    draft.tables["duty_limits"][0]["minutes"] = _tight_period(draft, crew, last) + 1


def flight_minutes_left(draft: Draft) -> None:
    crew, _ = _some_leg(draft)
    flying = sum(leg["arrival"] - leg["departure"] for leg in _legs(draft, crew) if leg["departure"] >= 0)
    crew["flight_minutes_left"] = max(0, flying + draft.pick(-1, 0, 1, -2))


def duty_minutes_left(draft: Draft) -> None:
    crew, _ = _some_leg(draft)
    legs = _legs(draft, crew)
    rules = draft.settings["crew"]
    on_duty = legs[-1]["arrival"] + rules["release"] - max(0, legs[0]["departure"] - rules["report"])
    crew["duty_minutes_left"] = max(0, on_duty + draft.pick(-1, 0, 1, -2))


def later_duties(draft: Draft) -> None:
    """Recovery ends between two of a crew's legs, and the first is held."""
    _, first, second = _some_connection(draft)
    draft.end = max(1, second["departure"])
    draft.disrupt("delay", first["flight"], value=draft.number(1, 2))
