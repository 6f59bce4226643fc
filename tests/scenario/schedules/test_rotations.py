from collections import defaultdict

import pytest

import flightrec
from flightrec import InputError

DATE = "2026-06-02"
TWO_IN_TWO_OUT = """
    Flight,From,To,STD,STA,Equipment,Onward flight
    ZZ1,DUB,LHR,06:00,07:20,320,{first}
    ZZ2,EDI,LHR,06:30,07:50,{second_type},
    ZZ3,LHR,DUB,09:00,10:20,{second_type},
    ZZ4,LHR,EDI,09:30,10:50,320,"""


def rotations(flights, tails):
    by_tail = defaultdict(list)
    for flight, tail in zip(flights, tails, strict=True):
        by_tail[tail].append(flight)
    return sorted(by_tail.values())


@pytest.mark.parametrize(
    ("first", "second_type", "follows_first"),
    [("", "320", "ZZ3"), ("ZZ4", "320", "ZZ4"), ("0004", "320", "ZZ4"), ("", "738", "ZZ4"), ("ZZ3", "738", "ZZ4")],
)
def test_onward_flights_come_first_and_types_stay_apart(read, first, second_type, follows_first):
    found = read(TWO_IN_TWO_OUT.format(first=first, second_type=second_type), date=DATE)
    assert rotations(found["flight"], found["tail"])[0] == ["ZZ1", follows_first]
    assert (len(set(found["tail"])), len(found.warnings)) == (2, 1)
    assert found.warning("these tails are ours")


def test_built_rotations_chain_and_need_no_more_aircraft_than_the_airline_has():
    real = flightrec.generate_scenario(300)
    built = flightrec.Scenario(real.flights.drop_columns("tail").set_column(5, "type", types_of(real)), turn=60)
    assert not any("does not chain" in warning for warning in built.warnings)
    assert len(built._day.aircraft) <= len(set(real.flights["tail"].to_pylist()))
    assert flightrec.recover(built).cost == 0


def types_of(scenario):
    return [[flight.type for flight in scenario._day.flights.values()]]


SHARED = "Flight,From,To,STD,STA,Reg{id}\n{rows}"


@pytest.mark.parametrize(
    ("numbers", "tails", "flown"),
    [
        (("YY7001", "ZZ1"), ("N1", "N1"), ["ZZ1"]),
        (("7001", "1"), ("N1", "n1"), ["1"]),
        (("YY7", "ZZ1"), ("", "N1"), ["ZZ1"]),
        (("YY7", "ZZ1"), ("N2", "N1"), ["YY7", "ZZ1"]),
    ],
)
def test_one_leg_under_several_numbers(read, numbers, tails, flown):
    rows = "".join(f"{number},LHR,DUB,06:00,07:20,{tail}\n" for number, tail in zip(numbers, tails, strict=True))
    found = read(SHARED.format(id="", rows=rows), date=DATE)
    assert (found["flight"], len(found.warnings)) == (flown, 2 - len(flown))


def test_with_no_tails_a_codeshare_is_told_and_the_advice_settles_it(read):
    text = "Flight,From,To,STD,STA\nZZ1,LHR,DUB,06:00,07:20\nYY7001,LHR,DUB,06:00,07:20"
    assert read(text, date=DATE).warning("same route and times").endswith("--carrier")
    assert read(text, date=DATE, carrier="zz")["flight"] == ["ZZ1"]
    with pytest.raises(InputError, match="--carrier: YY, ZZ"):
        read(text, date=DATE, carrier="XX")


def test_ids_tell_one_carriers_rows_apart_until_they_are_left_out(read):
    text = SHARED.format(id=",ID", rows="ZZ1,LHR,DUB,06:00,07:20,N1,a\nZZ2,LHR,DUB,06:00,07:20,N1,b")
    assert '--ignore-column "ID"' in read(text, date=DATE).warning("same route and times")
    assert read(text, date=DATE, ignore_columns="ID")["flight"] == ["ZZ1"]


def test_carriers_that_would_share_aircraft_are_told(read):
    text = "Airline,Flight,From,To,STD,STA,Reg\nZZ,1,LHR,DUB,06:00,07:20,N1\nYY,2,LHR,EDI,07:00,08:20,N2"
    assert read(text, date=DATE).warning("carriers YY, ZZ").endswith("--carrier")
