from datetime import UTC, datetime, timedelta

import pytest

import flightrec


def added(sweep, name):
    row = sweep[name].disruptions.to_pylist()[-1]
    return row["kind"], row["target"], row["start"], row["end"]


def test_each_hub_closes_for_each_length():
    day = flightrec.generate_scenario(800)
    sweep = flightrec.what_if(day, close="hubs", minutes=[60, 90])
    assert set(sweep) == {"base", "close-ORD-60", "close-ORD-90", "close-DEN-60", "close-DEN-90"}
    assert sweep["base"] == day
    start = day.settings.start
    assert added(sweep, "close-DEN-90") == ("closure", "DEN", start, start + timedelta(minutes=90))


def test_each_tail_is_grounded_for_good(day):
    sweep = flightrec.what_if(day, ground="all")
    assert len(sweep) == 1 + day.aircraft.num_rows
    assert added(sweep, "ground-N101ZZ") == ("outage", "N101ZZ", day.settings.start, None)


def test_a_start_with_no_offset_is_on_the_scenarios_clock(day):
    sweep = flightrec.what_if(day.replace(timezone="America/Chicago"), close="ORD", start="2026-04-14 12:00")
    assert added(sweep, "close-ORD-120")[2] == datetime(2026, 4, 14, 17, tzinfo=UTC)


def test_every_slip_is_named(day):
    with pytest.raises(flightrec.InputError, match="Did you mean ORD") as caught:
        flightrec.what_if(day, close="ORX", ground=["N1"], minutes=[0, "1h"])
    assert [fault.value for fault in caught.value.faults] == ["ORX", "N1", "0", "1h"]
    assert list(flightrec.what_if(day, close="ord")) == ["base", "close-ORD-120"]
    with pytest.raises(flightrec.InputError, match="varies nothing"):
        flightrec.what_if(day, minutes=60)
    with pytest.raises(flightrec.InputError, match="the sweep's start"):
        flightrec.what_if(day, close="ORD", start="noonish")
