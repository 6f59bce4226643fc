import pytest

import flightrec
from flightrec.scenario.limits import MOST_FAULTS_OF_A_KIND

LEGS = "itinerary,flight,passengers"
GROUND = "service,origin,destination,departure,arrival"
TYPES = "tail,type,airport,base_type\nN1,A320,BOS,A32X\nN2,A320,BOS,B73X"
FAULTS = [
    ("itineraries", f"{LEGS}\nA,ZZ11,3", 'row 2, column flight: "ZZ11" is not a known flight. Did you mean "ZZ1"?'),
    ("itineraries", f"{LEGS},cabin\nA,ZZ1,3,Q", '"Q" is not a known cabin. `cabins` has business, economy'),
    ("itineraries", f"{LEGS},destination\nA,ZZ1,3,DEM", '"DEM" is not a known airport. Did you mean "DEN"?'),
    ("itineraries", f"{LEGS},via\nA,ZZ1,3,LHR", 'column via: "LHR" is not a known airport'),
    ("itineraries", f"{LEGS}\nA,ZZ3,3\nA,ZZ1,3", 'row 2, column flight: "ZZ3" leaves DEN, but the leg before it in A'),
    ("itineraries", f"{LEGS}\nA,ZZ1,3\nA,zz1,3", 'row 3, column flight: "ZZ1" is already a leg of A, in row 2'),
    ("itineraries", "itinerary,flight\nA,ZZ1\nB,ZZ2", "row 1, column passengers: is missing"),
    ("itineraries", f"{LEGS}\nA,ZZ1,\nA,ZZ2,", "row 2, column passengers: is blank in every row of A"),
    ("itineraries", f"{LEGS}\nA,ZZ1,three", '"three" is not a number'),
    ("itineraries", f"{LEGS}\nA,ZZ1,3\nA,ZZ2,4", 'row 3, column passengers: "4" differs from 3, which A has in row 2'),
    ("itineraries", f"{LEGS},due\nA,ZZ1,3,13:00\nA,ZZ2,3,14:00", '"2026-03-02 14:00Z" differs from 2026-03-02 13:00Z'),
    ("itineraries", f"{LEGS},destination\nA,ZZ1,3,ORD\nA,ZZ2,3,", '"ZZ2" leaves ORD, where A has already reached'),
    ("itineraries", f"{LEGS}\nA,ZZ1,3\nA,ZZ2,\nA,ZZ3,", 'row 3, column flight: "ZZ2" leaves ORD, where A has already'),
    ("itineraries", f"{LEGS},destination\nA,ZZ1,3,BOS", '"A" ends where it starts, at BOS, and stays nowhere else'),
    ("itineraries", f"{LEGS},due\nA,ZZ2,3,2026-03-02 10:00", "is before the first leg of A leaves"),
    ("itineraries", f"{LEGS},date\nA,ZZ1,3,2026-03-05", '"ZZ1" does not leave on 2026-03-05, but at 2026-03-02 08:00Z'),
    ("itineraries", f"{LEGS},date\nA,ZZ1,3,soon", 'column date: "soon"'),
    ("itineraries", "PNR,Flight 1,Flight 2,Pax\nA,ZZ1,ZZ2,3", "column Flight 2: seems to hold further legs"),
    ("cabins", "tail,cabin,seats\nN2,business,4\nN1,economy,9", 'row 2, column tail: "N2" is not a known tail'),
    ("cabins", "type,cabin,seats\nA32,business,4\nA320,economy,9", '"A32" is not a known type. Did you mean "A320"?'),
    (
        "cabins",
        "type,cabin,seats\nA320,J,4\nA320,Y,9\nA320,y,9",
        'row 4, column cabin: "Y, A320" is a duplicate of row 3',
    ),
    ("cabins", "tail,type,cabin,seats\nN1,,J,4\nN1,A320,J,4\nN1,,Y,9", "is a duplicate of row 2"),
    (
        "cabins",
        "tail,type,cabin,seats\n,A320,J,4\n,A320,Y,9\nN1,,Y,9\nN1,,J,4",
        'row 5, column cabin: "J" is out of order',
    ),
    ("cabins", "cabin,seats\n" + "\n".join(f"{c},1" for c in "JYMNOPQRS"), '"S" makes more than 8 cabins'),
    (
        "compensation",
        "delay,cost,trip_minutes\n120,250,\n120,300,0",
        'row 3, column delay: "120" is a duplicate of row 2',
    ),
    ("downgrades", "booked,cabin,cost\nfirst,economy,90", 'column booked: "first" is not a known cabin'),
    ("downgrades", "cabin,cost\neconomy,90\nY,80", "is a duplicate of row 2"),
    ("ground_transport", f"{GROUND}\nzz1,ORD,DEN,09:00,20:00", '"zz1" is also the name of a flight'),
    ("ground_transport", f"{GROUND}\nBus,ORD,ORD,09:00,20:00", '"ORD" is also the origin'),
    ("ground_transport", f"{GROUND}\nBus,ORD,DEN,09:00,20:00\nBus,DEN,ORD,09:00,20:00", "is a duplicate of row 2"),
    ("ground_transport", f"{GROUND}\nBus,ORD,DEN,2026-03-02 09:00,2026-03-02 08:00", "is not after the departure"),
    ("airports", "airport,timezone,connection\nORD,,40\nDEN,,", "row 3, column timezone: is blank"),
    ("airports", "airport,connection\nORD,long", '"long" is not a number'),
    ("airports", "airport,city\nORD,Chicago", "column timezone: is missing"),
]


@pytest.mark.parametrize(("table", "text", "words"), FAULTS)
def test_a_fault_is_told_once_with_its_place(folder, table, text, words):
    [fault] = folder.faults(**{table: text})
    assert fault.startswith(f"{table}.csv, row ")
    assert words in fault


def test_a_trip_has_a_limit_of_legs():
    legs = [
        {"flight": f"F{n}", "origin": f"P{n}", "destination": f"P{n + 1}", "departure": f"1{n}00", "arrival": f"1{n}20"}
        for n in range(9)
    ]
    day = flightrec.Scenario([leg | {"tail": "N1"} for leg in legs], date="2026-03-02")
    rows = [{"itinerary": "A", "flight": leg["flight"], "passengers": 1} for leg in legs]
    assert len(day.replace(itineraries=rows[:8])._day.passengers.bookings["A"].legs) == 8
    with pytest.raises(flightrec.InputError, match='row 10, column itinerary: "A" has more than 8 legs'):
        day.replace(itineraries=rows)


def test_kept_bookings_are_checked_against_new_flights(folder):
    day = folder.read()
    with pytest.raises(flightrec.InputError, match=r'itineraries\.csv, row 2, column flight: "ZZ1" is not a known'):
        day.replace(flights=day.flights.slice(1))


def test_a_booking_may_have_left_after_it_was_due(folder):
    day = folder.read({"start": "2026-03-02 11:30"}, itineraries=f"{LEGS},due\nA,ZZ2,3,2026-03-02 10:00")
    assert day._day.passengers.bookings["A"].legs_left == 1


def test_a_wholly_wrong_table_is_not_listed_to_its_end(folder):
    faults = folder.faults(itineraries=LEGS + "".join(f"\nB{n},Q{n},1" for n in range(1500)))
    assert len(faults) == MOST_FAULTS_OF_A_KIND


def test_a_split_base_type_is_a_fault_only_where_it_has_a_cost(folder):
    [fault] = folder.faults({"costs": {"base_type_imbalance": 5}}, aircraft=TYPES)
    assert '"B73X" differs from row 2, which puts type A320 in A32X' in fault
    assert folder.read(aircraft=TYPES).warnings == (fault,)


WARNINGS = [
    (
        {"itineraries": f"{LEGS},cabin\nA,ZZ1,5,J"},
        "more passengers are booked than there are seats: ZZ1 (5 for 4 in bus",
    ),
    ({"airports": "airport,connection\nORD,75"}, "the connection time: ZZ1 to ZZ2 (60 minutes at ORD, not 75)"),
    ({"airports": "airport,connection\nLHR,60\nTotal,60"}, "places that are no known airport: Total"),
    ({"itineraries": f"{LEGS}\nab,ZZ1,2\nAB,ZZ2,2"}, "though spelt nearly alike: ab and AB"),
    ({"cabins": None}, "all passengers are in one cabin, though booked in economy, business"),
    (
        {"aircraft": "tail,type,seats\nN1,A320,30"},
        "`seats` differ from those in `cabins`, which count: N1 (30, not 24)",
    ),
    ({"cabins": "cabin,seats\neconomy,20\nbusiness,4"}, "the best is economy and the lowest business"),
    ({"itineraries": f"{LEGS},cabin\nA,ZZ1,2,J\nA,ZZ2,,"}, "a blank cabin is the lowest"),
    ({"itineraries": f"{LEGS},destination\nA,ZZ1,2,DEN"}, "their legs do not end at their `destination`: A"),
    ({"itineraries": f"{LEGS},via\nA,ZZ1,2,ORD\nA,ZZ2,2,"}, "can be rebooked only through their `via`"),
    ({"compensation": "delay,cost\n120,250\n180,200"}, "the earlier step holds: 200 from 180 minutes"),
    ({"compensation": "Delay (hours),cost\n3,250"}, "speaks of hours, but 3 is read as minutes"),
    ({"downgrades": "haul,cost\nlong,500"}, "a haul that no flight or ferry has: long"),
    ({"downgrades": "booked,cabin,cost\nY,J,500"}, "`cabin` is not below `booked`: economy to business"),
    ({"ground_transport": f"{GROUND}\nBus,ORD,DNE,09:00,20:00"}, "row of `airports` has: DNE"),
    ({"aircraft": "tail,type,airport,hourly_cost\nN1,A320,BOS,900\nN2,E190,BOS,"}, "have an hourly_cost: E190"),
    ({"itineraries": None}, "`cabins` is not used, since there are no `itineraries`"),
    ({"settings": {"passengers": {"rebook": False}}}, "`itineraries`, `cabins` are not used, since rebook is false"),
    ({"settings": {"passengers": {"on_ferries": True}}}, 'on_ferries does nothing while ferry_routes is "off"'),
    ({"settings": {"passengers": {"rebook": True}}, "itineraries": None}, "there is nobody to rebook"),
]


@pytest.mark.parametrize(("changes", "words"), WARNINGS)
def test_an_oddity_gets_one_warning(folder, changes, words):
    [warning] = folder.read(**changes).warnings
    assert words in warning


def test_a_sound_day_gets_none(folder):
    assert not folder.read(itineraries=f"{LEGS}\nA,ZZ1,3\nA,ZZ2,\nA,ZZ3,\nA,ZZ4,").warnings


def test_many_low_head_counts_share_a_warning():
    day = flightrec.generate_scenario(40, passengers=True)
    [warning] = day.replace(flights=[row | {"passengers": 1} for row in day.flights.to_pylist()]).warnings
    assert warning.startswith("head counts in `flights` are below those of `itineraries`")
    assert warning.endswith(f" and {day.flights.num_rows - 5} more")


def test_a_head_count_on_a_circular_flight_is_no_booking(folder):
    flights = "flight,origin,destination,departure,arrival,tail,pax\nZZ1,BOS,BOS,2026-03-02 08:00,09:00,N1,9"
    day = folder.read({"passengers": {"rebook": True}}, flights=flights, itineraries=None)
    assert not day._day.passengers.bookings
    assert "passengers are not rebooked on flights that land where they leave: ZZ1" in day.warnings
