"""Whatever a reader is fed, the outcome is an InputError or a scenario that can be written and read again."""

import io

import pyarrow.csv
import pyarrow.parquet
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from flightrec import InputError, Scenario, read_scenario, write_scenario
from flightrec.scenario.schema import DISRUPTION_KINDS, SCHEMAS

QUICK = settings(max_examples=100, deadline=None, derandomize=True)
TABLES = {
    "flights": "flight,origin,destination,departure,arrival,tail\n"
    "F1,ORD,DEN,2026-03-02 08:00,10:00,N1\nF2,DEN,ORD,2026-03-02 11:00,2026-03-02 13:00Z,N1\n",
    "aircraft": "tail,type,airport\nN1,A,ORD\nN2,A,DEN\n",
    "disruptions": "kind,target,start,end,value,airport\narrival_limit,ORD,09:00,12:00,1,\n"
    "maintenance,N1,,23:00,60,ORD\n",
    "turns": "minutes\n30\n",
    "weather": "airport,start,end,wind\nORD,08:00,09:00,3\n",
    "airports": "airport,timezone\nORD,UTC\n",
    "restrictions": "tail,airport\nN2,ORD\n",
    "ferries": "origin,destination,minutes\nORD,DEN,100\n",
    "locks": "flight\nF2\n",
    "announced": "flight,status\nF2,flown\n",
    "constraints": "constraint,flight,measure,at_most\nc,F1,late,1\n",
    "itineraries": "itinerary,flight,passengers,cabin\nA,F1,3,Y\nA,F2,3,J\nB,F2,1,Y\n",
    "cabins": "type,cabin,seats\nA,J,4\nA,Y,40\n",
    "compensation": "delay,cost\n120,250\n",
    "downgrades": "booked,cabin,cost\nJ,Y,50\n",
    "ground_transport": "service,origin,destination,departure,arrival\nBus,ORD,DEN,09:00,23:00\n",
    "crews": "crew,type,base\nC1,A,ORD\nC2,A,DEN\n",
    "pairings": "crew,flight,role\nC1,F1,operate\nC1,F2,deadhead\n",
    "duty_limits": "report_from,legs,minutes\n06:00,1,780\n06:00,3,720\n",
}
SETTINGS = "start end timezone turn confidence max_delay max_swaps ferry_routes costs columns date date_order encoding"
SETTINGS += " passengers billing_minutes crew crew_column"
WORDS = ["F1", "F2", "N1", "N2", "N3", "ORD", "Field", "local", "flown", "cancelled", "landed", "-", "2400", "01:00+1"]
CELLS = st.one_of(
    st.none(),
    st.sampled_from([*WORDS, *DISRUPTION_KINDS, "0001-01-01", "9999-12-31 23:59", "03/04/26", "2026-03-02 12:00"]),
    st.text("0123456789:+-./, TZe²٣", max_size=18),
    st.text(max_size=5),
    st.integers(-5, 3000),
    st.integers() | st.floats() | st.booleans() | st.datetimes() | st.times() | st.timedeltas() | st.binary(max_size=3),
    st.lists(st.integers(), max_size=1) | st.dictionaries(st.sampled_from(["delay", "tail", 1]), st.floats()),
)
PLACES = [(name, column) for name, schema in SCHEMAS.items() for column in [*schema.names, "date"]]
EDITS = st.lists(st.tuples(st.sampled_from(PLACES), st.integers(0, 1), CELLS), max_size=2)
SPLICES = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.binary(max_size=4)), min_size=1, max_size=3)


def rows_of(text):
    header, *rows = (line.split(",") for line in text.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def holds(build, folder):
    try:
        scenario = build()
    except InputError as error:
        return bool(error.faults) and all(line.isprintable() for line in str(error).split("\n"))
    write_scenario(scenario, folder / "again")
    return read_scenario(folder / "again") == scenario


@QUICK
@given(EDITS, st.dictionaries(st.sampled_from(SETTINGS.split()), CELLS, max_size=1))
def test_junk_in_cells_and_settings(tmp_path_factory, edits, options):
    tables = {name: rows_of(text) for name, text in TABLES.items()}
    for (name, column), row, value in edits:
        tables[name][-row][column] = value
    assert holds(lambda: Scenario(**tables, **options), tmp_path_factory.mktemp("junk"))


def sound_files():
    flights = TABLES["flights"].encode()
    parquet, book = io.BytesIO(), io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.csv.read_csv(io.BytesIO(flights)), parquet, compression="none")
    with xlsxwriter.Workbook(book, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, line in enumerate(TABLES["flights"].splitlines()):
            sheet.write_row(number, 0, line.split(","))
    return [
        *(("flights.csv", content) for content in (flights, TABLES["flights"].encode("utf-16"), b"")),
        *(("flights.csv", content.getvalue()) for content in (parquet, book)),
        ("scenario.toml", b'format = 1\nstart = 2026-03-02T09:00:00Z\nturn = "40"\n[costs]\ndelay = 1.5\n'),
    ]


FILES = sound_files()


@QUICK
@given(st.integers(0, len(FILES) - 1), SPLICES)
def test_damaged_files(tmp_path_factory, which, splices):
    folder, (name, content) = tmp_path_factory.mktemp("junk"), FILES[which]
    for share, lost, inserted in splices:
        place = int(share * len(content))
        content = content[:place] + inserted + content[place + lost :]
    (folder / "flights.csv").write_text(TABLES["flights"])
    (folder / name).write_bytes(content)
    assert holds(lambda: read_scenario(folder), folder)
