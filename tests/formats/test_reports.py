"""Printed reports, and text of any size. The files are invented."""

import gzip

import pytest

import flightrec
from flightrec.formats import text_blocks

TITLE = "ZZ Airways daily flight schedule\n14/05/2026 - 14/05/2026 (All times in UTC)\n"
HEADER = "DATE,REG,FLT,DEP,ARR,STD,STA,NOTE\n"


def leg(number, note=""):
    return f"14/05/26,9M-Z{number},{number},KUL,PEN,08:00,09:00,{note}\n"


@pytest.mark.parametrize(
    "footer",
    [
        "Total Record(s): 2\n",
        "Total Record(s):,2\n",
        "Totals,,2,,,,2:00\n",
        "2 flights\n,,,\nGenerated on 14/05/26 07:10,,,,,by OPS1,Page 1 of 1\n",
        "Page 1/1\n",
        "*** END OF REPORT ***\n",
        "Legend:\n,STD = scheduled time of departure\n",
        "Printed on May 14, 2026 07:10\n",
    ],
)
def test_a_footer(tmp_path, footer):
    (tmp_path / "a.csv").write_text(HEADER + leg(1) + leg(2) + footer)
    found = flightrec.inspect(tmp_path / "a.csv")
    assert (found.open, ["is taken as a footer" in warning for warning in found.warnings]) == (("1", "2"), [True])


@pytest.mark.parametrize("row", ["14/05/26,9M-ZZA,103\n", ",,103,KUL,PEN\n", "14/05/26,,TU 103\n"])
def test_a_flight_that_is_cut_short_is_no_footer(tmp_path, row):
    (tmp_path / "a.csv").write_text(HEADER + leg(1) + leg(2) + row)
    assert {fault.row for fault in flightrec.inspect(tmp_path / "a.csv").faults} == {4}


def test_every_row_of_a_report_of_two_pages_is_accounted_for(tmp_path):
    page_break = f"Page 1 of 2\n\n{TITLE}{HEADER}"
    (tmp_path / "a.csv").write_text(f"{TITLE}{HEADER}{leg(1)}Subtotal,,1\n{page_break}{leg(2)}Total: 2\n")
    found = flightrec.inspect(tmp_path / "a.csv")
    reasons = {row["row"]: row["reason"].split()[:2] for row in found.passed_over.to_pylist()}
    assert found.open == ("1", "2")
    assert sorted(reasons) == [1, 2, 5, 6, 7, 8, 9, 10, 12]
    assert [reasons[row] for row in (1, 6, 10, 12)] == [
        ["a", "title"],
        ["a", "note"],
        ["the", "header"],
        ["a", "footer"],
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_large_file_reads_as_a_small_one_does(tmp_path, monkeypatch, encoding, line_end):
    notes = ['"Café,\nthen ""more""\n\nlines"', "", '"a, b"']
    text = TITLE + HEADER + "".join(leg(number, notes[number % 3]) for number in range(900))
    text += leg(900).replace("09:00", "soon") + "Total Record(s): 901\n"
    (path := tmp_path / "a.csv.gz").write_bytes(gzip.compress(text.replace("\n", line_end).encode(encoding)))

    def outcome():
        found = flightrec.inspect(path)
        return found.faults, found.passed_over, found.warnings, str(found)

    whole = outcome()
    assert [(fault.row, fault.value) for fault in whole[0]] == [(904, "soon")]
    for size in (3001, 16_384):
        monkeypatch.setattr(text_blocks, "BLOCK_BYTES", size)
        assert outcome() == whole


def test_a_short_last_row_of_another_table_is_no_footer(tmp_path):
    (tmp_path / "flights.csv").write_text(HEADER + leg(1).replace("PEN", "The old field"))
    rows = "maintenance,9M-Z1,10:00,20:00,60,KUL\nclosure,The old field,,,,\n"
    (tmp_path / "disruptions.csv").write_text(f"kind,target,start,end,value,airport\n{rows}")
    assert flightrec.read_scenario(tmp_path).disruptions["kind"].to_pylist() == ["maintenance", "closure"]
