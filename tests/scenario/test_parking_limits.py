import pytest

import flightrec
from flightrec.scenario.day import FOREVER, ParkingLimit, unix_minute
from tests.plan.shuttle import at, shuttle


@pytest.mark.parametrize("kind", ["parking_limit", "Parking", "Stand limit", "APRON CAPACITY", "MOG", "机位限制"])
def test_it_is_known_by_other_names_and_is_no_slot(kind):
    day = shuttle().disrupt(kind, "den", value=0)._day
    assert day.parking_limits == [ParkingLimit("DEN", unix_minute(at("07:00")), FOREVER, 0)]
    assert day.slots == []


def test_local_times_are_on_the_airports_clock():
    scenario = shuttle(timezone="local").disrupt("parking_limit", "DEN", value=1, start="2026-03-02 03:00")
    assert scenario._day.parking_limits[0].start == unix_minute(at("10:00"))


def test_a_daily_limit_is_spelt_out_until_a_past_flight_has_landed():
    scenario = shuttle({"A1": {"actual_arrival": at("60:00")}}, start=at("09:00"))
    scenario = scenario.disrupt("parking_limit", "DEN", value=1, daily_start="03:00", daily_end="04:00")
    starts = [unix_minute(at(f"{hour}:00")) for hour in (10, 34, 58, 82)]
    assert [limit.start for limit in scenario._day.parking_limits] == starts


def test_the_airport_may_be_one_that_no_flight_uses():
    scenario = shuttle(airports=[{"airport": "RFD", "timezone": "America/Chicago"}])
    assert scenario.disrupt("parking_limit", "RFD", value=2)._day.parking_limits[0].airport == "RFD"


@pytest.mark.parametrize(
    ("target", "value", "message"),
    [("DEN", None, "a parking_limit needs it"), ("DEN", -1, "is negative"), ("DNE", 1, "is not a known airport")],
)
def test_bad_rows(target, value, message):
    with pytest.raises(flightrec.InputError, match=message):
        shuttle().disrupt("parking_limit", target, value=value)


def test_a_period_is_not_used():
    [warning] = shuttle().disrupt("parking_limit", "ORD", value=2, period=30).warnings
    assert "period" in warning
    assert "is not used by kind parking_limit" in warning
