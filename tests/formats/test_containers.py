"""One invented day in every kind of file."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from flightrec import InputError, Scenario, read_scenario, write_scenario

ROWS = [
    {
        "flight": "ZZ1",
        "origin": "LHR",
        "destination": "DUB",
        "departure": "2026-03-09 06:00",
        "arrival": "2026-03-09 07:20",
        "tail": "Né1",
    },
    {
        "flight": "ZZ2",
        "origin": "DUB",
        "destination": "LHR",
        "departure": "2026-03-09 23:10",
        "arrival": "2026-03-10 00:30",
        "tail": "Né1",
    },
]
EXPECTED = Scenario(ROWS)
HEADER, CELLS = list(ROWS[0]), [list(row.values()) for row in ROWS]
CSV = "".join(",".join(row) + "\n" for row in [HEADER, *CELLS]).encode()
NESTED = [
    {
        "flight": {"iata": row["flight"], "codeshared": None},
        "departure": {"iata": row["origin"], "terminal": "2", "scheduled": row["departure"]},
        "arrival": {"iata": row["destination"], "scheduled": row["arrival"], "actual": None},
        "aircraft": {"registration": row["tail"]},
    }
    for row in ROWS
]


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def parquet(table=None, **options):
    content = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(ROWS) if table is None else table, content, **options)
    return content.getvalue()


def as_json(value):
    return json.dumps(value).encode()


def typed(kind):
    return pa.Table.from_pylist(ROWS).cast(pa.schema(dict.fromkeys(HEADER, kind)))


FILES = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zstandard": pa.compress(CSV, "zstd", asbytes=True),
    "zip": zipped(**{"export/day.csv": CSV, "__MACOSX/._day.csv": b"\0", "readme.html": b"<p>"}),
    "gzip in a zip": zipped(**{"day.csv.gz": gzip.compress(CSV.decode().encode("utf-16"))}),
    "records": as_json(ROWS),
    "records in UTF-16": json.dumps(ROWS, ensure_ascii=False).encode("utf-16"),
    "lines": b"\r\n\r\n".join(map(as_json, ROWS)),
    "packed lines": gzip.compress(b"\n".join(map(as_json, ROWS))),
    "an answer of a web service": as_json({"pagination": {"total": 2}, "errors": [], "data": NESTED}),
    "columns": as_json({name: [row[name] for row in ROWS] for name in HEADER}),
    "pandas' columns": as_json({name: {str(n): row[name] for n, row in enumerate(ROWS)} for name in HEADER}),
    "pandas' index": as_json({str(n): row for n, row in enumerate(ROWS)}),
    "pandas' split": as_json({"columns": HEADER, "index": [0, 1], "data": CELLS}),
    "rows under a header": as_json([HEADER, *CELLS]),
    **{
        encoding: parquet(use_dictionary=False, column_encoding=encoding)
        for encoding in ("PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY")
    },
    **{f"Parquet of {kind}": parquet(typed(kind)) for kind in (pa.large_string(), pa.binary())},
    "Parquet of small groups": parquet(row_group_size=1, compression="zstd", data_page_version="2.0"),
    "Parquet of old timestamps": parquet(EXPECTED.flights, use_deprecated_int96_timestamps=True),
    "Parquet of records": parquet(pa.Table.from_pylist(NESTED)),
    "packed Parquet": gzip.compress(parquet()),
}


@pytest.mark.parametrize("form", FILES)
def test_a_file_is_known_by_its_content(tmp_path, form):
    (tmp_path / "export").write_bytes(FILES[form])
    scenario = read_scenario(tmp_path / "export")
    assert (scenario, scenario.warnings) == (EXPECTED, ())


def test_parquet_as_duckdb_writes_it(tmp_path):
    duckdb = pytest.importorskip("duckdb")
    many = pa.Table.from_pylist([ROWS[0] | {"flight": f"ZZ{n}", "tail": f"N{n}"} for n in range(3000)])
    duckdb.from_arrow(many).create_view("many").query(
        "many", f"copy many to '{tmp_path}/a.parquet' (parquet_version v2)"
    )
    assert "DELTA" in str(pq.read_metadata(tmp_path / "a.parquet").row_group(0).column(0).encodings)
    assert read_scenario(tmp_path / "a.parquet") == Scenario(many)


def test_a_whole_scenario_in_an_archive_a_json_document_or_a_folder_of_such(tmp_path):
    expected, outage = EXPECTED.disrupt("outage", "Né1").replace(turn=30), [{"kind": "outage", "target": "Né1"}]
    write_scenario(expected, tmp_path / "day")
    (tmp_path / "a.zip").write_bytes(
        zipped(**{f"day/{file.name}": file.read_bytes() for file in (tmp_path / "day").iterdir()})
    )
    (tmp_path / "a.json").write_bytes(as_json({"flights": ROWS, "disruptions": outage, "settings": {"turn": 30}}))
    for name in ("flights.csv", "disruptions.csv"):
        (tmp_path / "day" / name).unlink()
    (tmp_path / "day/flights.csv.gz").write_bytes(FILES["gzip"])
    (tmp_path / "day/disruptions.jsonl").write_bytes(as_json(outage[0]))
    assert [read_scenario(tmp_path / name) for name in ("a.zip", "a.json", "day")] == [expected] * 3


def test_a_plain_file_counts_before_a_packed_copy(tmp_path):
    (tmp_path / "flights.csv").write_bytes(CSV)
    (tmp_path / "flights.csv.gz").write_bytes(gzip.compress(CSV.replace(b"ZZ", b"YY")))
    scenario = read_scenario(tmp_path)
    assert (scenario, scenario.warnings) == (
        EXPECTED,
        ("flights.csv.gz is not read, since another file holds that table",),
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (FILES["gzip"][:-20], "cannot be read"),
        (zipped(**{"monday.csv": CSV, "tuesday.csv": CSV}), "holds 2 tables rather than one: monday.csv, tuesday.csv"),
        (as_json(ROWS)[:-9], "is not valid JSON"),
        (b'[{"flight": "ZZ1", "flight": "ZZ2"}]', 'has "flight" twice'),
        (as_json([*ROWS, 7]), "row 3: is not a record"),
        (as_json(ROWS[0]) + b"\n\n" + as_json(ROWS[1] | {"arrival": "soon"}), 'row 3, column arrival: "soon"'),
        (b"[" * 100_000, "cannot be read as JSON"),
    ],
    ids=range(7),
)
def test_a_bad_file(tmp_path, content, words):
    (tmp_path / "export").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_scenario(tmp_path / "export")


def test_a_small_file_that_unpacks_to_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr("flightrec.formats.tables.MOST_FILE_BYTES", 2**16)
    (tmp_path / "a.gz").write_bytes(gzip.compress(CSV + CSV[-60:] * 10_000))
    with pytest.raises(InputError, match="which is the limit"):
        read_scenario(tmp_path / "a.gz")


def workbook(path, fill, **options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *CELLS]):
            sheet.write_row(number, 0, row)
        fill(book, sheet)
    return path


@pytest.mark.parametrize("date_1904", [False, True])
@pytest.mark.parametrize("form", ["hh:mm", "[h]:mm"])
def test_a_time_cell_past_midnight(tmp_path, form, date_1904):
    def fill(book, sheet):
        for cell, minutes in {"D2": 360, "E2": 440, "D3": 24 * 60, "E3": 25 * 60 + 20}.items():
            sheet.write_number(cell, minutes / 1440, book.add_format({"num_format": form}))

    flights = read_scenario(workbook(tmp_path / "a.xlsx", fill, date_1904=date_1904), date="2026-03-09").flights
    assert [f"{flights[column][1].as_py():%d %H:%M}" for column in ("departure", "arrival")] == ["10 00:00", "10 01:20"]


def test_a_tail_that_is_merged_over_its_rows(tmp_path):
    def fill(book, sheet):
        sheet.merge_range("F2:F3", "Né1", book.add_format())

    assert read_scenario(workbook(tmp_path / "a.xlsx", fill)) == EXPECTED


def test_a_formula_counts_only_once_it_is_computed(tmp_path):
    def costs(value):
        def fill(book, sheet):
            sheet.write("G1", "swap_cost")
            sheet.write_formula("G2", "=2*3", None, value)

        return workbook(tmp_path / "a.xlsx", fill)

    assert read_scenario(costs(6)).flights["swap_cost"].to_pylist() == [6, None]
    for value in (0, ""):
        with pytest.raises(InputError, match="cell G2 holds a formula"):
            read_scenario(costs(value))
    with zipfile.ZipFile(costs(0)) as archive:  # as a spreadsheet saves a true 0
        saved = {name: archive.read(name).replace(b' fullCalcOnLoad="1"', b"") for name in archive.namelist()}
    (tmp_path / "b.xlsx").write_bytes(zipped(**saved))
    assert read_scenario(tmp_path / "b.xlsx").flights["swap_cost"].to_pylist() == [0, None]


def test_a_number_that_a_workbook_holds_as_text_is_told_and_can_be_decided(tmp_path):
    path = workbook(tmp_path / "a.xlsx", lambda _, sheet: sheet.write_column("G1", ["cancel_cost", "30.000", 1.125]))
    assert '"30.000" is text, and is read as 30.' in read_scenario(path).warnings[0]
    decided = read_scenario(path, decimal=",")
    assert (decided.flights["cancel_cost"].to_pylist(), decided.warnings) == ([30_000, 1.125], ())
