import pytest

from flightrec import InputError, Scenario

DAY = "2026-03-02"


def flights(**second):
    """Three legs of one tail, with changes to the second."""
    routes = [("ORD", "DEN", "08:00", "10:00"), ("DEN", "SFO", "11:00", "13:00"), ("SFO", "ORD", "14:00", "18:00")]
    rows = [
        {
            "flight": f"F{n}",
            "origin": origin,
            "destination": destination,
            "departure": leaves,
            "arrival": lands,
            "tail": "N1",
        }
        for n, (origin, destination, leaves, lands) in enumerate(routes, 1)
    ]
    rows[1].update(second)
    return rows


def faults(rows=None, **more):
    with pytest.raises(InputError) as caught:
        Scenario(rows or flights(), date=DAY, **more)
    return caught.value.faults


@pytest.mark.parametrize(
    ("change", "column", "words"),
    [
        ({"origin": " "}, "origin", "is blank"),
        ({"arrival": f"{DAY} 11:00"}, "arrival", "not after the departure"),
        ({"departure": "11:75"}, "departure", "not a time"),
        ({"cancel_cost": -1}, "cancel_cost", "negative"),
        ({"delay_cost": float("nan")}, "delay_cost", "not a number"),
        ({"max_delay": 2881}, "max_delay", "limit"),
        ({"passengers": 1.5}, "passengers", "whole"),
        ({"status": "cnacelled"}, "status", 'Did you mean "cancelled"'),
        ({"flight": "F" * 201}, "flight", "limit"),
        (flights()[0], "flight", "duplicate of row 2"),
        ({"through_from": "F9"}, "through_from", "not a known flight"),
        ({"through_from": "F2"}, "through_from", "itself"),
        ({"through_from": "F3"}, "through_from", "lands at ORD"),
        ({"through_from": "F1", "departure": "09:30"}, "through_from", "lands after"),
        ({"through_from": "F1", "tail": "N2"}, "through_from", "planned on N1"),
        ({"actual_departure": f"{DAY} 11:00", "actual_arrival": f"{DAY} 10:00"}, "actual_arrival", "not after"),
    ],
)
def test_a_bad_flight(change, column, words):
    (fault,) = faults(flights(**change))
    assert (fault.file, fault.row, fault.column) == ("flights", 3, column)
    assert words in str(fault)


TWO_TYPES = [{"tail": "N1", "type": "A320"}, {"tail": "N2", "type": "B737", "airport": "ORD"}]


@pytest.mark.parametrize(
    ("change", "column", "words"),
    [
        ({"type": "B737"}, "type", "A tail has one type"),
        ({"tail": "N11"}, "tail", 'Did you mean "N1"'),
        ({"tail": None}, "type", "no tail needs one"),
        ({"tail": None, "type": "A380"}, "type", "no aircraft"),
    ],
)
def test_a_flight_that_does_not_fit_the_fleet(change, column, words):
    (fault,) = faults(flights(**change), aircraft=TWO_TYPES)
    assert (fault.row, fault.column, words in str(fault)) == (3, column, True)


def test_two_flights_cannot_continue_one():
    rows = [*flights(through_from="F1"), flights(through_from="F1", flight="F4")[1]]
    assert [(fault.row, "first leg of row 3" in fault.problem) for fault in faults(rows)] == [(5, True)]


TERM = {"constraint": "c", "flight": "F1", "measure": "late"}
SPARE = {"tail": "N2", "type": "A", "airport": "ORD"}


@pytest.mark.parametrize(
    ("table", "rows", "column", "words"),
    [
        ("aircraft", [{"tail": "N1"}, {"tail": "N1"}], "tail", "duplicate"),
        ("aircraft", [{"tail": "N2"}], "airport", "no flights"),
        ("aircraft", [{"tail": "N1", "type": "A", "family": "x"}, SPARE | {"family": "y"}], "family", "one family"),
        ("aircraft", [SPARE, SPARE | {"tail": "N3", "type": "B"}, {"tail": "N1"}], "type", "several types"),
        ("disruptions", [{"kind": "closre", "target": "ORD"}], "kind", 'Did you mean "closure"'),
        ("disruptions", [{"kind": "closure", "target": "ORF"}], "target", 'Did you mean "ORD"'),
        ("disruptions", [{"kind": "outage", "target": "ORD"}], "target", "not a known tail"),
        ("disruptions", [{"kind": "cancel", "target": "F9"}], "target", "not a known flight"),
        ("disruptions", [{"kind": "delay", "target": "F1"}], "value", "needs it"),
        ("disruptions", [{"kind": "delay", "target": "F1", "value": -5}], "value", "negative"),
        ("disruptions", [{"kind": "arrival_limit", "target": "ORD", "value": 1, "period": 0}], "period", "less than 1"),
        ("disruptions", [{"kind": "outage", "target": "N1", "start": f"{DAY} 9:00", "end": DAY}], "end", "not after"),
        ("disruptions", [{"kind": "curfew", "target": "ORD", "daily_start": "23:00"}], "daily_end", "needs it"),
        ("disruptions", [{"kind": "closure", "target": "ORD", "daily_end": "06:00"}], "daily_start", "is blank"),
        ("disruptions", [{"kind": "outage", "target": "N1", "daily_start": "06:00"}], "daily_start", "only closures"),
        ("disruptions", [{"kind": "maintenance", "target": "N1", "end": "20:00"}], "airport", "needs it"),
        ("disruptions", [{"kind": "maintenance", "target": "N1", "airport": "ORD"}], "end", "an end or a value"),
        (
            "disruptions",
            [{"kind": "maintenance", "target": "N1", "airport": "ORD", "start": "19:00", "end": "20:00", "value": 61}],
            "value",
            "longer than the 60",
        ),
        ("turns", [{"minutes": 30}, {"minutes": 40}], "flight", "duplicate"),
        ("turns", [{"minutes": 30}, {"hour": 24, "minutes": 40}], "hour", "more than 23"),
        ("weather", [{"airport": "ORD", "start": f"{DAY} 9:00", "end": DAY}], "end", "not after"),
        ("airports", [{"airport": "ORD", "timezone": "America/Chicgo"}], "timezone", '"America/Chicago"'),
        ("restrictions", [{"tail": "N1"}], "airport", "needs one of"),
        ("restrictions", [{"type": "A380", "airport": "DEN"}], "type", "not a known type"),
        ("ferries", [{"origin": "ORD", "destination": "ORD", "minutes": 30}], "destination", "also the origin"),
        ("locks", [{"flight": "F1", "tail": "N9"}], "tail", "not a known tail"),
        ("locks", [{"flight": "F1"}, {"flight": "F1"}], "flight", "duplicate"),
        ("announced", [{"flight": "F1", "status": "gone"}], "status", "flown, cancelled, ferry"),
        ("constraints", [TERM], "at_most", "needs at_least or at_most"),
        ("constraints", [TERM | {"at_most": 1}, TERM | {"flight": "F2", "at_most": 2}], "at_most", "differs"),
        ("constraints", [TERM | {"at_least": 2, "at_most": 1}], "at_least", "more than"),
    ],
)
def test_a_bad_last_row(table, rows, column, words):
    (fault,) = faults(**{table: rows})
    assert (fault.file, fault.row, fault.column) == (table, len(rows) + 1, column)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"max_dealy": 60}, 'Did you mean "max_delay"'),
        ({"disruption": []}, 'Did you mean "disruptions"'),
        ({"swap": 5}, "under [costs]"),
        ({"costs": {"max_swaps": 5}}, "above [costs]"),
        ({"costs": {"cancle": 5}}, 'Did you mean "cancel"'),
        ({"costs": {"delay": -1}}, "negative"),
        ({"costs": {"delay": float("nan")}}, "not a number"),
        ({"costs": 5}, "not a table"),
        ({"turn": "predictd"}, 'Did you mean "predicted"'),
        ({"turn": True}, "minutes or a model file"),
        ({"confidence": 75}, "50, 80, 90"),
        ({"max_delay": 3000}, "2,880"),
        ({"ferry_routes": "on"}, "off, listed, flown"),
        ({"timezone": "../etc"}, "not a time zone"),
        ({"start": f"{DAY} 12:00", "end": f"{DAY} 11:00"}, "not after the start"),
        ({"start": "2006-03-02 12:00"}, "1,100 days"),
        ({"columns": {"tail": "Rego"}}, "not a header"),
        ({"encoding": "rot13"}, "not a text encoding"),
    ],
)
def test_a_bad_setting(settings, words):
    (fault,) = faults(**settings)
    assert words in str(fault)


def test_faults_of_all_kinds_are_listed_together():
    found = faults(
        flights(arrival=f"{DAY} 09:00", swap_cost="x"), disruptions=[{"kind": "outage", "target": "N7"}], max_swap=3
    )
    assert [(fault.file, fault.column) for fault in found] == [
        (None, None),
        ("flights", "swap_cost"),
        ("flights", "arrival"),
        ("disruptions", "target"),
    ]


def test_a_daily_rule_needs_a_zone():
    curfew = [{"kind": "curfew", "target": "Field", "daily_start": "23:00", "daily_end": "2400"}]
    assert "no known time zone" in faults(flights(origin="Field"), disruptions=curfew)[0].problem
    zones = [{"airport": "Field", "timezone": "Asia/Tokyo"}]
    day = Scenario(flights(origin="Field"), date=DAY, disruptions=curfew, airports=zones)._day
    assert [(start % 1440, end - start) for start, end in day.closures["Field"]] == [(14 * 60, 60)]


def test_locks_on_flights_that_are_not_open():
    window = {"start": "09:00", "end": "13:30"}
    met = {"flight": "F1", "tail": "N1", "departure": "08:00"}
    assert Scenario(flights(), date=DAY, locks=[met], **window)._day.locks == {}
    found = faults(locks=[met | {"departure": "08:30"}, {"flight": "F3"}], **window)
    assert [fault.problem[:16] for fault in found] == ["has already left", "is scheduled aft"]


def test_rows_about_unknown_things_are_harmless():
    scenario = Scenario(
        flights(),
        date=DAY,
        start="09:00",
        turns=[{"airport": "XXX", "type": "A380", "flight": "F9", "minutes": 5}],
        weather=[{"airport": "YYY", "start": "08:00", "end": "09:00", "Wind kt": "5", "source": "METAR"}],
        announced=[
            {"flight": name, "status": status}
            for name, status in [("ferry-1", "ferry"), ("F1", "flown"), ("F2", "flown")]
        ],
    )
    assert scenario.warnings == ()
    assert scenario.weather.column_names[4:] == ["wind_kt"]
    assert scenario._day.announced == {"F2": ("N1", scenario._day.flights["F2"].departure)}


def test_work_is_limited_before_it_is_done():
    limit = [{"kind": "departure_limit", "target": "ORD", "value": 1, "period": 1}]
    assert "1,000,000" in faults(disruptions=limit, end="2028-12-01")[0].problem
    many = [flights()[0] | {"flight": f"F{number}"} for number in range(7000)]
    assert "20,000,000" in faults(many, max_delay=2880)[0].problem
