"""Whatever is done to an export, it is read or refused, and the account of it can be printed."""

from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

import flightrec

FILES = sorted(path for path in Path(__file__).with_name("files").glob("*/*") if path.is_file())
TEXTS = [path.read_text() for path in FILES if path.suffix == ".csv"]
HEADERS = (
    "ETD ETA ATD ATA Status Cancelled Diverted Days Date Day Year Month Route Aircraft Type Block Onward Airline ID"
    " Period Until Mon Dep Arr STD_UTC STD_LT Date_LT Delay through_from actual_tail Arr_Date CRS_DEP_TIME Fleet"
)
CELLS = [
    *("", "0", "1", "-", "9999", "24:30", "23:59+9", "01:00Z", "Landed 8:04 AM", "Estimated 25:00", "Diverted", "CNL"),
    *(
        "1.3.5..",
        "X7",
        "01JUN26-30JUN26",
        "03/04/26",
        "2026-11-01 01:30",
        "9999-12-31",
        "A320 (N1)",
        "X (Y)",
        "JFK-LAX",
    ),
    *("SYD", "QQQ", "²", "1e999", "\x1b", "Total", "All times local", "x" * 300),
]
CELL = st.sampled_from(CELLS)
EDITS = st.lists(st.tuples(st.integers(0, 8), st.integers(0, 11), CELL | st.sampled_from(HEADERS.split())), max_size=4)
COLUMNS = st.lists(st.tuples(st.sampled_from(HEADERS.split()), st.lists(CELL, min_size=1, max_size=2)), max_size=3)
SETTINGS = st.fixed_dictionaries(
    {},
    optional={
        "date": st.just("2026-06-02"),
        "timezone": st.sampled_from(["local", "Asia/Tokyo"]),
        "carrier": st.just("ZZ"),
        "ignore_columns": st.sampled_from(["Reg", "tail", "From"]),
    },
)
OFTEN = settings(max_examples=8 * settings.default.max_examples)


def holds(path, options):
    found = flightrec.inspect(path, **options)
    return (found.scenario is None) == bool(found.faults) and all(map(str.isprintable, str(found).split("\n")))


@OFTEN
@given(st.sampled_from(TEXTS), EDITS, COLUMNS, SETTINGS)
def test_odd_cells_and_columns(tmp_path_factory, text, edits, columns, options):
    rows = [line.split(",") for line in text.splitlines()]
    for header, cells in columns:
        for number, row in enumerate(rows):
            row.append(cells[number % len(cells)] if number else header)
    for row, column, cell in edits:
        cells = rows[row % len(rows)]
        cells[column % len(cells)] = cell
    (path := tmp_path_factory.getbasetemp() / "odd.csv").write_text("\n".join(map(",".join, rows)), "utf-8")
    assert holds(path, options)


@OFTEN
@given(st.sampled_from(FILES), st.floats(0, 1), st.integers(0, 30), st.binary(max_size=4), SETTINGS)
def test_damaged_bytes(tmp_path_factory, file, share, lost, inserted, options):
    content = file.read_bytes()
    place = int(share * len(content))
    (path := tmp_path_factory.getbasetemp() / file.name).write_bytes(
        content[:place] + inserted + content[place + lost :]
    )
    assert holds(path, options)
