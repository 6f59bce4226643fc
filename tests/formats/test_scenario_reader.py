import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time

import pyarrow.parquet as pq
import pytest
import xlsxwriter

from flightrec import InputError, Scenario, read_scenario
from flightrec.formats import workbooks

HEADER = "flight,origin,destination,departure,arrival,tail,cancel_cost"
ROWS = "0012,NAN,SYD,2026-03-14 08:05,2026-03-14 12:40,Né1,1250.5\n13,SYD,NAN,2026-03-14 22:00,2026-03-15 00:00,Né1,\n"
CLEAN = f"{HEADER}\n{ROWS}"
CHINESE = f"航班号,起飞机场,到达机场,起飞时间,到达时间,飞机尾号,cancel_cost\n{ROWS}"
EXPECTED = Scenario([dict(zip(HEADER.split(","), row.split(","), strict=True)) for row in ROWS.splitlines()])


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def grid(text):
    return [line.split(",") for line in text.splitlines()]


def faults(path, **settings):
    with pytest.raises(InputError) as caught:
        read_scenario(path, **settings)
    return caught.value.faults


SAVED = {
    **{code: CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "gbk": CHINESE.encode("gbk"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "declared": f"sep=|\n{CLEAN.replace(',', '|')}".encode(),
    "spaces": f"{HEADER.upper()}\n{ROWS}".replace(",", " , ").encode(),
    "title": f"Schedule, summer\n\n{CLEAN}\n,,,\nPrinted on Monday morning\n".encode(),
    "total": f"{CLEAN}Total,,,,,,1250.5\n".encode(),
    "header again": CLEAN.replace("\n13", f"\n{HEADER}\n13").encode(),
    "extra": "".join(f'"a, b",{line},\n' for line in CLEAN.splitlines()).encode(),
    "forced text": CLEAN.replace("0012", '="0012"').encode(),
    "aliases": f"Flt No,DEPSTN,ARRSTN,STD,STA,A/C Reg,Cancel cost (EUR)\n{ROWS}".encode(),
    "ICAO": CLEAN.replace("NAN", "NFFN").replace("SYD", "yssy").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it(tmp_path, form):
    (tmp_path / "export.csv").write_bytes(SAVED[form])
    assert read_scenario(tmp_path / "export.csv") == EXPECTED


def test_a_guessed_code_page_is_told_and_can_be_set(tmp_path):
    (path := tmp_path / "flights.csv").write_bytes(CLEAN.replace("é", "č").encode("cp1250"))
    assert "read as cp1252" in read_scenario(path).warnings[0]
    scenario = read_scenario(path, encoding="cp1250")
    assert (list(scenario._day.aircraft), scenario.warnings) == (["Nč1"], ())


def test_an_unclear_number_names_the_setting(tmp_path):
    (path := tmp_path / "flights.csv").write_text(CLEAN.replace(",", ";").replace("1250.5", "1.250"), "utf-8")
    assert "`decimal`" in faults(path)[0].fix
    assert read_scenario(path, decimal=",").flights["cancel_cost"][0].as_py() == 1250


def test_a_workbook_with_a_sheet_for_each_table(tmp_path):
    path = workbook(
        tmp_path / "day.xlsx",
        Notes=[["Ask operations"]],
        Export=[
            ["Summer schedule"],
            [],
            ["Date", "Flight", "From", "To", "STD", "STA", "Reg", "cancel_cost"],
            [date(2026, 3, 14), "0012", "NAN", "SYD", time(8, 5), datetime(2026, 3, 14, 12, 40), "Né1", 1250.5],
            [date(2026, 3, 14), 13, "SYD", "NAN", 2200, 2400, "Né1"],
        ],
        Disruptions=[["kind", "target", "value"], ["delay", 13, 30]],
        Closures=[["airport", "from", "to"], ["SYD", "12:00", "13:00"]],
        Settings=[["setting", "value"], ["Max delay", 60], ["costs.swap", 1.125], ["trust_schedule", False]],
    )
    scenario = read_scenario(path)
    expected = EXPECTED.disrupt("delay", "13", value=30).disrupt("closure", "SYD", start="12:00", end="13:00")
    assert scenario == expected.replace(max_delay=60, costs={"swap": 1.125}, trust_schedule=False)
    assert scenario.warnings == ("day.xlsx, sheet Notes is not read, since no table has that name",)


def test_a_folder_of_mixed_files(tmp_path, monkeypatch):
    pq.write_table(EXPECTED.flights, tmp_path / "Schedule.parquet")
    workbook(tmp_path / "Fleet.xlsx", Sheet1=[["Ship", "Equipment"], ["Né1", 738]])
    (tmp_path / "~$Fleet.xlsx").write_text("a lock")
    (tmp_path / "disruptons.csv").write_text("kind,target\n")
    (tmp_path / "own.model").write_text("")
    settings = 'turn = "own.model"\nmax_swaps = 4\n[costs]\ndelay = 2\n[columns.aircraft]\ntail = "Ship"\n'
    (tmp_path / "scenario.toml").write_text(settings)
    monkeypatch.chdir(tmp_path.parent)
    scenario = read_scenario(tmp_path.name, max_swaps=1, costs={"swap": 3})
    aircraft = [{"tail": "Né1", "type": "738"}]
    turn = tmp_path / "own.model"
    assert scenario == EXPECTED.replace(aircraft=aircraft, turn=turn, max_swaps=1, costs={"delay": 2, "swap": 3})
    assert 'Did you mean "disruptions"' in scenario.warnings[0]


@pytest.mark.parametrize("title", ["", "A title\n\n"])
def test_faults_give_the_files_own_rows_and_headers(tmp_path, title):
    text = title + CLEAN.replace("arrival", "STA").replace("\n13", "\n\n\n13").replace("03-15", "03-13")
    (tmp_path / "flights.csv").write_text(text, "utf-8")
    for path in (tmp_path / "flights.csv", workbook(tmp_path / "book.xlsx", Sheet1=grid(text))):
        assert [(f.file, f.row, f.column) for f in faults(path)] == [(path.name, 5 + title.count("\n"), "STA")]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("flights.csv", CLEAN.replace("origin", "orign"), 'column origin: is missing. Did you mean "orign"'),
        ("flights.csv", CLEAN.replace("cancel_cost", "tail"), "column tail: appears twice"),
        ("flights.csv", CLEAN.replace("1250.5", "1250,5"), "row 2: has more cells"),
        ("flights.csv", CLEAN.replace("0012", '"0012'), "row 2: opens a quotation mark"),
        ("flights.csv", HEADER, "has no flights"),
        ("flights.csv", "PAR1 and no more", "Parquet"),
        ("flights.csv", "PK\x03\x04 and no more", "workbook"),
        ("schedule.csv", CLEAN, "more than one flights table"),
        ("scenario.toml", "format = 2", "newer flightrec"),
        ("scenario.toml", "\nturn = predicted", "row 2: is not valid TOML"),
        ("scenario.toml", "max_swap = 2", 'scenario.toml: max_swap is not a setting. Did you mean "max_swaps"'),
    ],
)
def test_a_bad_file(tmp_path, name, content, words):
    (tmp_path / "flights.csv").write_text(CLEAN, "utf-8")
    (tmp_path / name).write_text(content, "utf-8")
    (fault,) = faults(tmp_path)
    assert words in str(fault)


def test_nothing_to_read(tmp_path):
    assert faults(tmp_path)[0].problem == "has no flights table"
    assert faults(tmp_path / "absent")[0].problem == "does not exist"


def test_a_cell_that_shows_an_error_is_told(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(grid(CLEAN)):
            sheet.write_row(number, 0, row)
        sheet.write_formula("G3", "=1/0", None, "#DIV/0!")
    assert read_scenario(tmp_path / "book.xlsx").warnings[0].endswith("read as blank: G3")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "flights.csv").open("wb") as file:
        file.truncate(201 * 2**20)
    assert "larger than 200 MB" in faults(tmp_path)[0].problem


def test_one_far_cell_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet().write("ZZ1048576", 1)
    assert "limit" in faults(tmp_path / "book.xlsx")[0].problem


@pytest.mark.parametrize("declared", [None, 100])
def test_a_workbook_that_unpacks_to_too_much(tmp_path, monkeypatch, declared):
    monkeypatch.setattr(workbooks, "MOST_FILE_BYTES", 2**20)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2**22)
        archive.infolist()[0].file_size = declared or 2**22
    (tmp_path / "book.xlsx").write_bytes(packed.getvalue())
    assert "unpacks to more than 1 MB" in faults(tmp_path / "book.xlsx")[0].problem


def test_a_long_text_counts_for_every_cell_that_shows_it(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_FILE_BYTES", 2**20)
    header, *rows = (line.split(",") for line in CLEAN.splitlines())
    for name, notes in {"once": ["x" * 30_000] + ["y"] * 49, "often": ["x" * 30_000] * 50}.items():
        workbook(tmp_path / f"{name}.xlsx", flights=[header, *rows], notes=[[note] for note in notes])
    assert read_scenario(tmp_path / "once.xlsx") == EXPECTED
    assert "unpacks to more than 1 MB" in faults(tmp_path / "often.xlsx")[0].problem


def test_a_clean_file_needs_no_heavy_library(tmp_path):
    (tmp_path / "flights.csv").write_text(CLEAN, "utf-8")
    heavy = {"pandas", "python_calamine", "charset_normalizer", "airportsdata"}
    code = f"import sys, flightrec; flightrec.read_scenario(sys.argv[1]); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path], text=True).strip() == "set()"
