from flightrec.formats.local_clocks import minutes_of
from flightrec.scenario.parsing.reading import Reading
from flightrec.turns.chaining import PROTOCOLS, chain_turns, select_turns
from flightrec.turns.history import read_history


def leg(route, scheduled, left, landed, tail="T1", **more):
    def on_the_day(clock):
        return clock and f"2025-06-02T{clock}Z"

    origin, destination = route.split("-")
    times = {"departure": scheduled, "arrival": "23:59", "actual_departure": left, "actual_arrival": landed}
    return {"origin": origin, "destination": destination, "tail": tail, "status": None, "actual_tail": None} | {
        **{name: on_the_day(clock) for name, clock in times.items()},
        **more,
    }


def chained(*legs):
    dropped = {}
    return chain_turns(read_history(legs, Reading(), {}).legs, dropped), dropped


def test_each_fault_of_real_history_is_counted_once():
    turns, dropped = chained(
        leg("OPO-LIS", "07:30", "07:40", None),  # an earlier record of the third
        leg("LIS-OPO", "06:00", "06:00", "07:05"),
        leg("OPO-LIS", "07:30", "07:40", "08:40"),
        leg("LIS-FAO", "09:00", None, None, status="cancelled"),
        leg("LIS-MAD", "09:10", "09:30", "10:30", status="diverted"),
        leg("MAD-LIS", "11:00", "11:00", "12:00"),
        leg("FAO-LIS", "13:00", "13:00", "14:00"),
        leg("LIS-OPO", "13:30", "13:50", None),
        leg("OPO-LIS", "16:00", "16:00", "17:00"),
        leg("LIS-OPO", "18:00", None, None),
        leg("LIS-OPO", "18:00", "18:00", "19:00", tail=None),
    )
    assert turns["minutes"].to_pylist() == [35, 50]
    assert dropped == {
        "cancelled": 1,
        "no tail": 1,
        "no actual departure": 1,
        "duplicate": 1,
        "first leg of its tail": 1,
        "follows a diverted leg": 1,
        "follows a leg with no actual arrival": 1,
        "broken chain: the tail last landed elsewhere": 1,
        "leaves before the tail has landed": 1,
    }


def test_chains_by_the_tail_that_flew():
    turns, _ = chained(
        leg("LIS-OPO", "06:00", "06:00", "07:00"),
        leg("FAO-OPO", "06:00", "06:00", "07:10", tail="T2"),
        leg("OPO-LIS", "07:30", "07:40", "08:40", actual_tail="T2"),
    )
    assert turns["minutes"].to_pylist() == [30]


def test_no_feature_depends_on_when_the_flight_really_left():
    first = leg("LIS-OPO", "06:00", "06:00", "07:20")
    quick, _ = chained(first, leg("OPO-LIS", "07:30", "07:45", "08:45"))
    slow, _ = chained(first, leg("OPO-LIS", "07:30", "09:10", "10:30"))
    assert quick.drop_columns("minutes") == slow.drop_columns("minutes")
    assert minutes_of(quick["time"])[0] % 1440 == 7 * 60 + 50


def test_a_pressed_turn_begins_at_most_15_minutes_before_departure_time():
    turns, dropped = chained(
        leg("LIS-OPO", "06:00", "06:00", "07:15"),
        leg("OPO-LIS", "07:30", "07:40", "08:44"),
        leg("LIS-OPO", "09:00", "09:20", "10:00"),
    )
    assert select_turns(turns, PROTOCOLS["pressed"], dropped)["minutes"].to_pylist() == [25]
    assert select_turns(turns, PROTOCOLS["paper"], dropped)["minutes"].to_pylist() == [36]
