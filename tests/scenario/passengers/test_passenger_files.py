"""Where the passengers' tables and settings may stand, and that days without them read as they always did."""

import json
import tomllib

import pyarrow as pa
import pytest
import xlsxwriter

import flightrec
from flightrec.batch.jobs import _digest
from flightrec.scenario.settings import PassengerRules

NO_PASSENGERS = {"itineraries": None, "cabins": None}


def grid(text):
    return [line.strip().split(",") for line in text.splitlines()]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(grid(text)):
                sheet.write_row(number, 0, row)
    return path


@pytest.mark.parametrize("name", ["Bookings", "PNR", "pax", "passengers", "旅客"])
def test_a_file_under_an_alias(folder, name):
    files = {name: folder.files["itineraries"], "Seating": folder.files["cabins"]}
    assert folder.read(**NO_PASSENGERS, **files) == folder.read()


def test_a_workbook_with_its_settings(folder):
    files = folder.files
    path = workbook(
        folder.path / "day.xlsx",
        Sheet1=files["flights"],
        Fleet=files["aircraft"],
        Bookings=files["itineraries"],
        Classes=files["cabins"],
        Settings="passengers.connection,0:45\nPassengers.Bump,yes",
    )
    assert flightrec.read_scenario(path) == folder.read({"passengers": {"connection": 45, "bump": True}})


def test_a_json_document_with_a_list_of_legs_in_each_booking(folder):
    document = {name: grid(folder.files[name]) for name in ("flights", "aircraft", "cabins")}
    document["passengers"] = [
        {"pnr": "A", "flights": ["ZZ1", "ZZ2"], "pax": 3, "class": "Y"},
        {"pnr": "B", "flights": ["ZZ2"], "pax": 2, "class": "J"},
    ]
    document["settings"] = {"passengers": {"connection": 45}}
    (folder.path / "day.json").write_text(json.dumps(document))
    day = flightrec.read_scenario(folder.path / "day.json")
    assert day == folder.read({"passengers": {"connection": 45}})
    assert not day.warnings


def test_keywords_change_only_the_rules_that_they_name(folder):
    (folder.path / "scenario.toml").write_text("[passengers]\nconnection = 45\nbump = true\n")
    day = folder.read({"passengers": {"max_delay": 600}})
    assert day.settings.passengers == PassengerRules(connection=45, bump=True, max_delay=600)
    assert day.replace(passengers={"bump": None}).settings.passengers == PassengerRules(connection=45, max_delay=600)
    assert day.replace(passengers=None).settings.passengers == PassengerRules()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"connection": 45}, "It belongs under [passengers]"),
        ({"passengers": {"stranded": 45}}, "It belongs under [costs]"),
        ({"passengers": {"turn": 45}}, "It belongs above [passengers]"),
        ({"passengers": {"conection": 45}}, 'Did you mean "connection"?'),
        ({"passengers": PassengerRules(connection=-1)}, "is negative"),
        ({"passengers": [{"itinerary": "A"}]}, "Bookings go in `itineraries`"),
    ],
)
def test_a_bad_setting_is_told_what_to_be(folder, settings, words):
    [fault] = folder.faults(settings)
    assert words in fault


def test_only_the_added_settings_that_are_set_are_written(folder):
    def written(day):
        flightrec.write_scenario(day, folder.path / "out")
        assert flightrec.read_scenario(folder.path / "out") == day
        return tomllib.loads((folder.path / "out/scenario.toml").read_text())

    plain = written(folder.read())
    assert not {"passengers", "billing_minutes", "stranded"} & {*plain, *plain["costs"]}
    changed = written(folder.read({"passengers": {"bump": True}, "costs": {"stranded": 5}}))
    assert changed == plain | {"passengers": {"bump": True}, "costs": plain["costs"] | {"stranded": 5}}


def test_unused_itineraries_read_back_equal_though_they_are_incomplete(folder):
    day = folder.read({"passengers": {"rebook": False}}, itineraries="itinerary,flight,passengers\nA,ZZ9,")
    flightrec.write_scenario(day, folder.path / "out")
    assert flightrec.read_scenario(folder.path / "out").itineraries.to_pylist() == day.itineraries.to_pylist() != []


def test_inspect_shows_the_columns_and_counts_the_passengers(folder):
    found = flightrec.inspect(folder.write(itineraries="PNR,Flt,To,Pax\nA,ZZ1,ORD,3\nA,ZZ2,DEN,3\nB,ZZ2,DEN,2"))
    columns = [row for row in found.columns.to_pylist() if row["table"] == "itineraries"]
    assert [row["column"] for row in columns] == ["itinerary", "flight", None, "passengers"]
    assert "Passengers: 5 in 2 bookings, of whom 3 connect. Cabins, the best first: business, economy." in str(found)


def test_an_airport_may_give_only_its_connection_time(folder):
    day = folder.read({"timezone": "local"}, airports="airport,timezone,MCT\nORD,,50\nDEN,America/Denver,")
    assert day._day.passengers.connections == {"ORD": 50}
    assert str(day._day.clocks["ORD"]) == "America/Chicago"


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"passengers": "flight,pax\nZZ1,120"},
            "passengers.csv is not read as itineraries, since it has no column itin",
        ),
        ({"pnr": "pnr,name,flight\nA,Ann,ZZ1", "pax": "a,b\n1,2"}, "pnr.csv is not read as itineraries"),
        ({"pax": "id,flight,pax\n1,ZZ1,120"}, "pax.csv is not read as itineraries"),
        ({"seats": "tail,seats\nN1,150"}, "seats.csv is not read as cabins"),
        ({"cabins": "tail,J,Y\nN1,12,138"}, "cabins.csv is not read as cabins"),
        ({"compensation": "delay,cost\nlong,250"}, "compensation.csv is not read as compensation"),
        ({"ground": "airport,handler\nORD,Us"}, "ground.csv is not read as ground_transport"),
        ({"aircraft": "tail,model,Hourly Cost\nN1,A320,5000"}, 'To use it: --column hourly_cost="Hourly Cost"'),
    ],
)
def test_other_things_under_the_new_names_change_nothing(folder, files, words):
    day = folder.read(**NO_PASSENGERS | files)
    assert day == folder.read(**NO_PASSENGERS)
    assert any(words in warning for warning in day.warnings)


def test_columns_for_passengers_leave_a_day_without_them_as_it_was(folder):
    plain = folder.read(**NO_PASSENGERS, airports="airport,timezone\nORD,UTC")
    flights = folder.files["flights"].replace("tail", "tail,Haul").replace("N1", "N1,short")
    wider = folder.read(**NO_PASSENGERS, flights=flights, airports="airport,timezone,connection\nORD,UTC,rail")
    assert _digest(wider) == _digest(plain)
    assert wider.warnings == ('airports.csv: column "connection" is not used, since "rail" is not a number',)


def test_passengers_and_their_rules_change_the_digest(folder):
    days = [
        folder.read(),
        folder.read(**NO_PASSENGERS),
        folder.read({"passengers": {"bump": True}}),
        folder.read({"costs": {"stranded": 5}}),
        folder.read(airports="airport,connection\nORD,40"),
        folder.read(airports="airport,connection\nORD,45"),
    ]
    assert len(set(map(_digest, days))) == len(days)


def test_a_sheet_called_pax_may_be_the_flights(folder):
    path = workbook(folder.path / "day.xlsx", Notes="Made,on Monday", Pax=folder.files["flights"])
    assert flightrec.read_scenario(path).flights.num_rows == 4


def test_the_table_under_its_own_name_counts(folder):
    day = folder.read(bookings="pnr,flight,pax\nC,ZZ3,1")
    assert list(day._day.passengers.bookings) == ["A", "B"]
    assert day.warnings == ("bookings.csv is not read, since itineraries.csv is",)


def test_only_a_file_that_would_be_read_keeps_a_scenario_from_being_written(folder):
    day = folder.read(**NO_PASSENGERS, passengers="flight,pax\nZZ1,120")
    flightrec.write_scenario(day, folder.path)
    assert flightrec.read_scenario(folder.path) == day
    (folder.path / "passengers.csv").write_text(folder.files["itineraries"])
    with pytest.raises(flightrec.InputError, match=r"already holds passengers\.csv"):
        flightrec.write_scenario(day, folder.path)


def test_a_clean_flights_table_of_the_first_release_is_not_read_anew(folder):
    table = folder.read().flights.drop_columns(["haul", "flight_seats", "actual_destination", "recovers"])
    twin = table.slice(0, 1).set_column(0, "flight", [["YY1"]])
    assert flightrec.Scenario(pa.concat_tables([table, twin])).flights.num_rows == 5
