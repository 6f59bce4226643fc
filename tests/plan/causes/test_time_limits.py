import pytest
from hypothesis import given

import flightrec
from flightrec.testing import FEATURES
from tests.plan.causes.days import at, day_of, disruption
from tests.properties.examples import mixtures

RETURN_TRIP = "A1 DEN ORD 10:00 12:00 N1\nA2 ORD DEN 16:00 18:00 N1"
CLOSED = disruption("closure", "DEN", "09:00", "14:30")


def told(scenario):
    result = flightrec.recover(scenario)
    summary = result.summary()
    forced = {each["flight"]: (each["settings"], each["least_delay"]) for each in summary["forced_cancellations"]}
    return result, forced, [warning for warning in summary["warnings"] if "cannot be flown" in warning]


def test_max_delay_is_named_with_the_delay_that_it_would_take():
    scenario = day_of(RETURN_TRIP, CLOSED)
    result, forced, warnings = told(scenario)
    assert forced == {"A1": (["max_delay"], 270), "A2": (["max_delay"], None)}
    assert warnings == [
        "MAX DELAY: 2 cancelled flights (A1, A2) cannot be flown within max_delay, which is 240 minutes."
        " A1 would be at least 270 minutes late. --max-delay raises the limit"
    ]
    reason = "DEN is closed until 14:30, so it would be at least 270 minutes late, but max_delay is 240"
    assert result.actions["cause"].to_pylist() == [f"Because {reason}.", f"Because N1 could not fly A1 ({reason})."]
    assert flightrec.explain(scenario, result.plan, "A1").alternatives[0].reason == reason
    assert flightrec.explain(scenario, result.plan, "A2").alternatives[0].reason.endswith("within max_delay")
    assert told(scenario.replace(max_delay=270))[1:] == ({}, [])


def test_the_end_of_recovery_is_named_where_that_stops_it():
    result, forced, warnings = told(day_of(RETURN_TRIP, CLOSED, max_delay=600, end=at("14:00")))
    assert forced == {"A1": (["end"], 270)}
    assert warnings[0].startswith("END OF RECOVERY: 1 cancelled flight (A1) cannot be flown before the end of recovery")
    assert result.actions["cause"][0].as_py().endswith("270 minutes late, but the end of recovery is 14:00.")


def test_a_flights_own_limit_is_not_blamed_on_the_flag():
    scenario = day_of(RETURN_TRIP, CLOSED, max_delay=600)
    result, _, warnings = told(scenario.replace(flights=[f | {"max_delay": 30} for f in scenario.flights.to_pylist()]))
    assert warnings[0].endswith("Raise it there, since --max-delay does not overrule it")
    assert result.actions["cause"][0].as_py().endswith("but its own max_delay is 30.")


def test_an_outage_counts_where_no_other_aircraft_can_come():
    outage = disruption("outage", "N1", "09:00", "14:30")
    assert told(day_of(RETURN_TRIP, outage))[1]["A1"] == (["max_delay"], 270)
    result, forced, _ = told(
        day_of(RETURN_TRIP, outage, spares=[{"tail": "S1", "airport": "DEN"}], costs={"cancel": 1})
    )
    assert (result.summary()["counts"]["cancelled"], forced) == (2, {})


@pytest.mark.parametrize(
    "for_good", [disruption("outage", "N1"), disruption("closure", "DEN", "09:00"), disruption("cancel", "A1")]
)
def test_what_no_wait_would_mend_is_not_blamed_on_the_limit(for_good):
    result, forced, warnings = told(day_of(f"{RETURN_TRIP}\nB1 SEA ORD 21:00 23:00 N2", for_good))
    assert (result.summary()["counts"]["cancelled"], forced, warnings) == (2, {}, [])
    assert not any("max_delay" in cause for cause in result.actions["cause"].to_pylist())


@given(mixtures([name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]))
def test_no_plan_flies_a_flight_that_is_said_to_be_out_of_time(scenario):
    for name in told(scenario)[1]:
        with pytest.raises(flightrec.InputError):
            flightrec.recover(scenario.replace(locks=[{"flight": name}]))
