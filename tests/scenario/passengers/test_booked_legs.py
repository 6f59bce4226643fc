"""How the rows of `itineraries` find their legs."""

from datetime import UTC, datetime

import pytest

import flightrec

HEADER = "flight,origin,destination,departure,arrival,tail"
# On Chicago's clock, ZZ7 leaves in the evening before its UTC date.
TWO_DAYS = f"""{HEADER}
    ZZ7,ORD,DEN,2026-03-02T20:00-06:00,2026-03-02T21:30-07:00,N1
    ZZ7,DEN,ORD,2026-03-03T08:00-07:00,2026-03-03T11:30-06:00,N1
    ZZ7,ORD,DEN,2026-03-03T20:00-06:00,2026-03-03T21:30-07:00,N1"""


@pytest.mark.parametrize(
    "text",
    [
        "PNR,Flt No,Pax,Class\nA,ZZ1,3,Y\nA,ZZ2,3,Y\nB,ZZ2,2,J",
        "Booking Ref;Flight Number;No. of passengers;Cabin Class\nA;zz 1;3;Economy\nA;ZZ0002;3;ECONOMY\nB;ZZ2;2;C",
        "订座记录,航班号,人数,舱位\nA,ZZ1,3,经济舱\nA,ZZ2,3,经济舱\nB,ZZ2,2,公务舱",
        "id,Airline,Flight,Size,Cabin\nA,ZZ,0001,3,Y\nA,ZZ,2,3,Y\nB,ZZ,2,2,J",
        'itinerary,flights,passengers,cabin\nA,"ZZ1, ZZ2",3,Y\nB,ZZ2,2,J',
        "itinerary,legs,passengers,cabin\nA,ZZ1-ZZ2,3,Y\nB,ZZ2,2,J",
        "PNR,Leg,Flight,From,To,Date,STD,Pax,Class\nA,1,ZZ1,BOS,ORD,02MAR26,0800,3,Y\nA,2,ZZ2,ORD,DEN,02MAR26,1100,3,Y\n"
        "B,1,ZZ2,ORD,DEN,02MAR26,1100,2,J",
        "Bookings for Monday\n\nPNR,Flight,Pax,Class\nA,ZZ1,3,Y\nA,ZZ2,3,Y\n\nB,ZZ2,2,J",
    ],
)
def test_bookings_as_people_write_them(folder, text):
    expected = folder.read()
    read = folder.read(itineraries=text)
    assert read == expected
    assert not read.warnings


def test_a_number_matches_whatever_its_zeros_and_carrier_column(folder):
    flights = f"{HEADER},carrier\n0012,BOS,ORD,2026-03-02 08:00,10:00,N1,ZZ\n13,ORD,DEN,2026-03-02 11:00,13:00,N1,ZZ"
    text = "itinerary,flight,passengers\nA,12,1\nA,0013,1\nB,ZZ12,1"
    assert folder.trips(flights=flights, itineraries=text) == {"A": ["0012", "13"], "B": ["0012"]}


def test_a_codeshare_names_the_leg_that_is_flown(folder):
    flights = folder.files["flights"] + "\nYY9001,BOS,ORD,2026-03-02 08:00,2026-03-02 10:00,N1"
    assert folder.trips(flights=flights, itineraries="itinerary,flight,passengers\nA,yy 9001,1") == {"A": ["ZZ1"]}


@pytest.mark.parametrize(
    ("columns", "cells", "settings", "leg"),
    [
        ("", "zz7-ord-20260304", {}, "ZZ7-ORD-20260304"),
        (",origin", "ZZ7,KDEN", {}, "ZZ7-DEN"),
        (",date", "ZZ7,2026-03-04", {}, "ZZ7-ORD-20260304"),
        (",date", "ZZ7,2026-03-02", {}, "ZZ7-ORD-20260303"),  # no leg has that date in UTC
        (",date,origin", "ZZ7,2026-03-03,ORD", {"timezone": "local"}, "ZZ7-ORD-20260304"),
        (",Date (local),origin", "ZZ7,2026-03-03,ORD", {}, "ZZ7-ORD-20260304"),
        (",date,origin", "ZZ7,2026-03-03,ORD", {"clocks": {"date": "UTC"}}, "ZZ7-ORD-20260303"),
        (",departure", "ZZ7,2026-03-03T20:00-06:00", {}, "ZZ7-ORD-20260304"),
    ],
)
def test_a_repeated_number_is_told_apart_by_its_row(folder, columns, cells, settings, leg):
    text = f"itinerary,passengers,flight{columns}\nA,1,{cells}"
    day = folder.read(settings, flights=TWO_DAYS, itineraries=text)
    assert day.itineraries["flight"].to_pylist() == [leg]
    assert not [warning for warning in day.warnings if "itineraries" in warning]
    flightrec.write_scenario(day, folder.path / "again")
    assert flightrec.read_scenario(folder.path / "again") == day


def test_a_date_that_fits_on_two_clocks_gets_a_warning(folder):
    day = folder.read(flights=TWO_DAYS, itineraries="itinerary,passengers,flight,date,origin\nA,1,ZZ7,2026-03-03,ORD")
    assert day.itineraries["flight"].to_pylist() == ["ZZ7-ORD-20260303"]
    assert any("would name other legs on local clocks" in warning for warning in day.warnings)


def test_a_repeated_number_alone_is_refused(folder):
    [fault] = folder.faults(flights=TWO_DAYS, itineraries="itinerary,passengers,flight\nA,1,ZZ7")
    assert "does not name one leg. Use one of ZZ7-ORD-20260303, ZZ7-DEN, ZZ7-ORD-20260304" in fault


def test_a_booking_may_go_on_by_bus(folder):
    buses = "Bus No,From,To,Departure Time,Arrival Time\nB 1,kord,Rockford Station,10:45,12:30"
    day = folder.read(buses=buses, itineraries="itinerary,passengers,flight\nA,1,b1\nA,,ZZ1")
    booking = day._day.passengers.bookings["A"]
    assert [leg.flight for leg in booking.legs] == ["ZZ1", "B 1"]
    assert booking.destination == "Rockford Station"
    assert not day.warnings


def test_a_local_due_time_is_on_the_clock_of_the_destination(folder):
    text = "itinerary,flight,passengers,due\nA,ZZ1,1,2026-03-02 13:00\nA,ZZ2,1,2026-03-02 13:00"
    day = folder.read({"timezone": "local"}, itineraries=text)
    assert day.itineraries["due"].to_pylist() == [datetime(2026, 3, 2, 20, tzinfo=UTC)] * 2


def test_types_may_spell_one_cabin_differently(folder):
    aircraft = "tail,type,airport\nN1,A320,BOS\nN2,E190,BOS"
    cabins = "type,cabin,seats\nA320,J,4\nA320,Y,20\nE190,Business,2\nE190,Y+,4\nE190,Economy.,9"
    day = folder.read(aircraft=aircraft, cabins=cabins)._day
    assert day.passengers.cabins == ["J", "Y+", "Y"]
    assert day.aircraft["N2"].cabin_seats == (2, 4, 9)


def test_two_usual_names_that_are_both_listed_are_two_cabins(folder):
    day = folder.read(cabins="cabin,seats\nJ,4\nC,6\nY,20", itineraries="itinerary,flight,pax,cabin\nA,ZZ1,1,c")
    assert day._day.passengers.cabins == ["J", "C", "Y"]
    assert day._day.passengers.bookings["A"].cabin == 1
