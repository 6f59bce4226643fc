"""The records here are invented."""

import bz2
import zipfile

import pyarrow as pa
import pyarrow.parquet
import pytest

from flightrec import InputError, inspect, read_scenario
from flightrec.formats.datasets.bts_records import read_bts_legs
from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.scenario.parsing.reading import Reading

DOWNLOAD = (
    "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,CRS_ARR_TIME,ARR_TIME,"
    "CANCELLED,DIVERTED\n"
)
SPELLINGS = [
    DOWNLOAD + "3/8/2008 12:00:00 AM,ZZ,7,N1,LAX,JFK,2330,2400,0830,0855,0.00,0.00\n",
    '"FlightDate","Reporting_Airline","Flight_Number_Reporting_Airline","Tail_Number","Origin","Dest","CRSDepTime",'
    '"DepDelay","CRSElapsedTime","ActualElapsedTime",\n2008-03-08,"ZZ","7","N1","LAX","JFK","2330",30.00,300.00,295.00,\n',
    DOWNLOAD + '8 Mar 2008,ZZ,7,N1,LAX,JFK,"2,330","2,400",830,855,0,0\n',
    "Year,Month,DayofMonth,UniqueCarrier,FlightNum,TailNum,Origin,Dest,CRSDepTime,DepDelay,CRSElapsedTime,ArrDelay\n"
    "2008,3,8,ZZ,7,n1,LAX,JFK,2330,30,300,25\n",
    "YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,TAIL_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,SCHEDULED_DEPARTURE,"
    "DEPARTURE_TIME,SCHEDULED_TIME,ELAPSED_TIME\n2008,3,8,ZZ,7,N1,LAX,JFK,2330,2400,300,295\n",
    "FL_DATE,AIRLINE,AIRLINE_CODE,FL_NUMBER,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,CRS_ARR_TIME,ARR_TIME\n"
    "2008-03-08,Invented Air,ZZ,7.0,N1,LAX,JFK,2330,2400.0,830,855.0\n",
    "FlightDate,Marketing_Airline_Network,Flight_Number_Marketing_Airline,Operating_Airline ,Tail_Number,"
    "Flight_Number_Operating_Airline,Origin,Dest,CRSDepTime,DepTime,CRSArrTime,ArrTime\n"
    "2008-03-08,YY,4007,ZZ,N1,7,LAX,JFK,2330,2400,0830,0855\n",
    "year,month,day,dep_time,sched_dep_time,arr_time,sched_arr_time,carrier,flight,tailnum,origin,dest\n"
    "2008,3,8,2400,2330,855,830,ZZ,7,N1,LAX,JFK\n",
]
TIMES = ("departure", "arrival", "actual_departure", "actual_arrival")
# A night flight across the change to summer time.
EXPECTED = [
    "2008-03-08",
    "ZZ",
    "7",
    "N1",
    "LAX",
    "JFK",
    "09 07:30",
    "09 12:30",
    "09 08:00",
    "09 12:55",
    "False",
    "False",
]


def only_leg(source):
    (leg,) = read_bts_legs(source).table.drop_columns(["type", "row"]).to_pylist()
    return [f"{value:%d %H:%M}" if name in TIMES else str(value) for name, value in leg.items()]


@pytest.mark.parametrize("text", SPELLINGS)
@pytest.mark.parametrize("name", ["a.csv", "a.csv.bz2", "a.zip"])
def test_every_spelling_and_packing_gives_the_same_leg(tmp_path, text, name):
    if name.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("readme.html", "")
            archive.writestr("records.csv", text)
    else:
        (tmp_path / name).write_bytes(bz2.compress(text.encode()) if name.endswith(".bz2") else text.encode())
    assert only_leg(tmp_path / name) == EXPECTED


def test_a_folder_gives_year_and_month_and_may_hold_other_tables(tmp_path):
    (month := tmp_path / "year=2008/month=3").mkdir(parents=True)
    names = {"uniqueCarrier": "ZZ", "flightNum": "7", "tailNum": "N1", "origin": "LAX", "destination": "JFK"}
    numbers = {"dayOfMonth": 8, "crsDepTime": 2330, "depDelay": 30, "crsElapsedTime": 300, "actualElapsedTime": 295}
    pa.parquet.write_table(pa.Table.from_pylist([names | numbers | {"cancelled": "\\N"}]), month / "part.parquet")
    (tmp_path / "carriers.csv").write_text("Code,Description\nZZ,Invented\n")
    assert only_leg(tmp_path) == EXPECTED


def test_marks_cancelled_and_diverted_legs_and_counts_unusable_rows(tmp_path):
    rows = [
        "2008-03-01,ZZ,1,,LAX,JFK,0800,,1600,,1,0",
        "2008-03-01,ZZ,2,N1,LAX,JFK,0800,0755,1600,NA,0,",
        "2008-02-30,ZZ,3,N1,LAX,JFK,0800,0800,1600,1600,0,0",
        "2008-03-01,ZZ,4,N1,LAX,JFK,0875,0800,1600,1600,0,0",
        "2008-03-01,ZZ,5,N1,QQQQQ,JFK,0800,0800,1600,1600,0,0",
    ]
    (tmp_path / "a.csv").write_text(DOWNLOAD + "\n".join(rows) + "\n\n,,,\n")
    legs = read_bts_legs(tmp_path / "a.csv")
    assert legs.table.select(["tail", "cancelled", "diverted"]).to_pydict() == {
        "tail": [None, "N1"],
        "cancelled": [True, False],
        "diverted": [False, True],
    }
    assert f"{legs.table['actual_departure'][1].as_py():%d %H:%M}" == "01 15:55"
    assert (legs.rows, list(legs.dropped.values())) == (5, [1, 1, 1])
    assert read_bts_legs(tmp_path / "a.csv", Reading(zones={"QQQQQ": "America/Denver"})).table.num_rows == 3


def test_names_missing_columns(tmp_path):
    (tmp_path / "a.csv").write_text("ORIGIN,DEST,CRS_DEP_TIME\nLAX,JFK,800\n")
    with pytest.raises(InputError) as raised:
        read_bts_legs(tmp_path)
    assert [fault.column for fault in raised.value.faults] == ["FL_DATE", "CRS_ARR_TIME"]


def test_a_registers_model_is_the_type(tmp_path):
    (tmp_path / "planes.csv").write_text("tailnum,type,model\nN1,Corporation,737-7H4\nN2\n")
    assert read_tail_types(tmp_path / "planes.csv") == {"N1": "737-7H4"}


@pytest.mark.parametrize("text", SPELLINGS)
def test_every_spelling_can_be_solved_as_it_is(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    scenario = read_scenario(tmp_path / "a.csv").disrupt("delay", "7", value=5)
    (flight,) = scenario.flights.to_pylist()
    assert ([f"{flight[name]:%d %H:%M}" for name in TIMES[:2]], len(scenario._day.open)) == (EXPECTED[6:8], 1)


def test_no_row_is_left_out_unnamed(tmp_path):
    rows = ["1,N1,LAX,JFK", "1,N1,LAX,JFK", "2,N2,QQQ,JFK", ",N3,LAX,JFK", ",N4,LAX,JFK"]
    (tmp_path / "a.csv").write_text(DOWNLOAD + "".join(f"2008-03-01,ZZ,{row},0800,,1600,,0,0\n" for row in rows))
    found = inspect(tmp_path / "a.csv")
    assert (len(found.open), sorted(found.passed_over["row"].to_pylist())) == (3, [2, 4])
    assert "a.csv, row 4: left out for origin with no known time zone (QQQ)" in found.warnings[0]
    (tmp_path / "airports.csv").write_text("airport,timezone\nQQQ,America/Denver\n")
    assert len(inspect(tmp_path / "a.csv").open) == 4


def test_numbers_under_an_ordinary_header_stay_the_flights_names(tmp_path):
    (tmp_path / "a.csv").write_text(SPELLINGS[3])
    (tmp_path / "b.csv").write_text(SPELLINGS[0])
    (tmp_path / "airports.csv").write_text("iata,name\nLAX,Los Angeles\n")
    named = [inspect(tmp_path / "a.csv"), inspect(tmp_path / "b.csv", columns={"flight": "OP_CARRIER_FL_NUM"})]
    assert [found.open for found in (*named, inspect(tmp_path / "b.csv"))] == [("7",), ("7",), ("ZZ7-LAX",)]
    assert "the airports beside the records are not used" in named[0].warnings[0]
