"""Tiny days with crews: drawn ones, and four of real length whose optimum is worked out."""

from hypothesis import strategies as st

import flightrec
from flightrec.testing import CREW_FEATURES, EXTRA_FEATURES, FEATURES, scenarios

OF_AIRCRAFT = [*FEATURES, "hourly_costs", "wider_balances"]
OF_PASSENGERS = [name for name in EXTRA_FEATURES if name not in OF_AIRCRAFT]


@st.composite
def crew_days(draw, *always, beside=(), most=3, max_flights=4):
    """With up to `most` more features of crews, and up to two of `beside`."""
    own = draw(st.lists(st.sampled_from(CREW_FEATURES), max_size=most))
    others = draw(st.lists(st.sampled_from(beside), max_size=2)) if beside else []
    features = ["crews", *always, *own, *others]
    scenario = draw(scenarios(features=features, min_flights=3, max_flights=max_flights))
    if len(scenario.ferries) and {"locks", "constraints", "conflicts", "announced"}.isdisjoint(features):
        # Ferries to and fro at every minute make too many routes to crew them all.
        return scenario.replace(ferry_routes="listed", ferries=scenario.ferries.slice(0, 1))
    return scenario.replace(ferry_routes="off")


def out_and_back(out, back, *, second_tail="T1", periods=None, **more):
    """One crew, from AAA to BBB and back, with the usual settings and costs."""
    legs = [("F1", "AAA", "BBB", "T1", *out), ("F2", "BBB", "AAA", second_tail, *back)]
    columns = ("flight", "origin", "destination", "tail", "departure", "arrival")
    return flightrec.Scenario(
        [dict(zip(columns, (*leg[:4], *(f"2026-03-02T{at}Z" for at in leg[4:])), strict=True)) for leg in legs],
        aircraft=[{"tail": tail, "type": "X"} for tail in sorted({"T1", second_tail})],
        airports=[{"airport": airport, "timezone": "UTC"} for airport in ("AAA", "BBB")],
        pairings=[{"crew": "C1", "flight": "F1"}, {"crew": "C1", "flight": "F2"}],
        duty_limits=[{"report_from": at, "legs": 1, "minutes": most} for at, most in periods or [("00:00", 600)]],
        start="2026-03-02T03:00Z",
        end="2026-03-02T23:00Z",
        turn=20,
        max_delay=21,
        trust_schedule=False,
        **more,
    )


def a_rest():
    """One duty would be 985 minutes. Release, rest and report take 660 of which the gap has 640: F2 waits 20."""
    return out_and_back(("08:00", "09:00"), ("19:40", "23:40")), {"delay": 200}


def a_deadhead(back=("10:00", "11:00"), **more):
    """The crew and the reserve may each fly one leg, and each rides the other's to get there or home."""
    hour_left = {"type": "X", "base": "AAA", "airport": "AAA", "flight_minutes_left": 60}
    crews = [{"crew": "C1", **hour_left}, {"crew": "R1", **hour_left}]
    costs = {"crew_change": 100, "deadhead": 600, "reserve": 1000}
    return out_and_back(("08:00", "09:00"), back, crews=crews, **more), costs


def a_short_connection():
    """The crew has 25 of the 40 minutes to change aircraft. Waiting costs 150, and keeping its aircraft a swap."""
    return out_and_back(("08:00", "09:00"), ("09:25", "10:25"), second_tail="T2"), {"swap": 100}


def a_later_row():
    """From a report at 04:50 the duty takes 580 minutes of 540. F1 waits 10, for a report at 05:00 and 720."""
    periods = [("00:00", 540), ("05:00", 720)]
    return out_and_back(("05:35", "09:35"), ("10:30", "14:30"), periods=periods), {"delay": 100}


WORKED_OUT = {day.__name__: day for day in (a_rest, a_deadhead, a_short_connection, a_later_row)}
