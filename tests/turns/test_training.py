import logging
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app
from flightrec.scenario.parsing.reading import Reading
from flightrec.turns.history import read_history

NOON = "2025-06-20T12:00Z"
ACTUALS = ("actual_departure", "actual_arrival")
TYPICAL_EXTRA = 6  # the median of the invented history's random minutes


def turn(model, origin, kind="A320", **options):
    destination = "OPO" if origin == "LIS" else "LIS"
    flight = {"origin": origin, "destination": destination, "departure": NOON, "type": kind}
    return model.predict([flight], **options)[0].as_py()


def with_column(table, name, values):
    return table.set_column(table.column_names.index(name), name, pa.array(values))


@pytest.mark.parametrize(("origin", "kind", "true"), [("LIS", "A320", 45), ("FAO", "320", 30), ("LIS", "A332", 65)])
def test_learns_the_turn_of_each_airport_and_type(model, origin, kind, true):
    assert turn(model, origin, kind, confidence=50) == pytest.approx(true + TYPICAL_EXTRA, abs=3)


def test_learns_the_weather(model):
    def under(condition):
        weather = [
            {"airport": "LPPR", "start": "2025-06-20T00:00Z", "end": "2025-06-21T00:00Z", "condition": condition}
        ]
        return turn(model, "OPO", weather=weather, confidence=50)

    assert under("Fog") - under("sunny") == pytest.approx(15, abs=3)


def test_scores_beside_baselines_on_later_dates(model):
    assert model.training_period == (date(2025, 6, 2), date(2025, 7, 1))
    assert model.test_period == (date(2025, 7, 2), date(2025, 7, 11))
    scores = {score["predictor"]: score for score in model.scores.to_pylist()}
    assert scores["model at 50%"]["mae"] < 0.6 * scores["median by carrier and airport"]["mae"]
    for level in (50, 80, 90):
        assert scores[f"model at {level}%"]["met"] == pytest.approx(level / 100, abs=0.08)  # of only 400 turns


def test_the_test_dates_teach_nothing(model, history, weather):
    is_test = pc.greater(history["departure"], pa.scalar(date(2025, 7, 2)).cast(history["departure"].type))
    sooner = pc.subtract(history["actual_arrival"], timedelta(minutes=7))
    changed = with_column(history, "actual_arrival", pc.if_else(is_test, sooner, history["actual_arrival"]))
    other = flightrec.train(changed, weather=weather, threads=1)
    assert other._predictor == model._predictor
    assert other.scores != model.scores


def test_every_row_is_dropped_for_a_reason_or_used(model, history):
    record = model._record
    assert sum(model.dropped.values()) + record.training.turns + record.test.turns == history.num_rows


def test_the_papers_protocol_learns_the_mean_of_turns_of_30_to_75_minutes(history):
    model = flightrec.train(history, protocol="paper", test_from="2025-07-05", threads=1)
    assert {"turn under 30 minutes", "turn over 75 minutes"} <= model.dropped.keys()
    assert model.test_period[0] == date(2025, 7, 5)
    low, middle, high = (turn(model, "LIS", confidence=level) for level in (50, 80, 90))
    assert low == pytest.approx(45 + 7.5, abs=2)
    assert low < middle < high


def test_the_command_reads_a_folder_with_its_types_and_weather(model, history, weather, tmp_path):
    legs = history.drop_columns("type")
    pa.csv.write_csv(legs.slice(0, 1000), tmp_path / "june.csv")
    pa.parquet.write_table(legs.slice(1000), tmp_path / "july.parquet")
    pa.csv.write_csv(history.group_by(["tail", "type"]).aggregate([]), tmp_path / "aircraft.csv")
    pa.csv.write_csv(weather, tmp_path / "weather.csv")
    run = CliRunner().invoke(app, ["train", str(tmp_path), "--out", str(tmp_path / "m"), "--threads", "1"])
    assert run.exit_code == 0, run.output
    assert "median by carrier and airport" in run.output
    assert flightrec.TurnModel.load(tmp_path / "m").scores == model.scores


def test_local_times_under_other_headers_are_read(history):
    rows = history.slice(0, 60).to_pylist()
    for row in rows:
        for name in ("departure", "arrival", "actual_departure", "actual_arrival"):
            row[name] = f"{row[name].astimezone(ZoneInfo('Europe/Lisbon')):%d/%m/%Y %H:%M}"
        row["Chocks away"] = row.pop("actual_departure")
    reading = Reading(timezone="local", date_order="dmy", columns={"actual_departure": "Chocks away"})
    assert read_history(rows, reading, {}) == read_history(history.slice(0, 60), Reading(), {})


def test_a_few_unreadable_cells_are_dropped_and_many_are_an_error(history, caplog):
    times = [time.isoformat() for time in history["departure"].to_pylist()]
    with caplog.at_level(logging.WARNING):
        read = read_history(with_column(history, "departure", ["soon", *times[1:]]), Reading(), {})
    assert read.dropped == {"no readable airports or scheduled times": 1}
    assert "row 2: left out for no readable" in caplog.text
    with pytest.raises(flightrec.InputError, match="soon"):
        flightrec.train(with_column(history, "departure", times[:900] + ["soon"] * 1020))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda legs: legs.slice(0, 100), r"Too little history: 100 legs give \d+ turns to learn from \(300 needed\)"),
        (lambda legs: legs.slice(0, 0), "Too little history: 0 legs"),
        (lambda legs: legs.drop_columns("tail"), "column tail: is missing"),
        (lambda legs: with_column(legs, "tail", [""] * len(legs)), "has no tails"),
        (lambda legs: legs.drop_columns("actual_arrival"), "column actual_arrival: is missing"),
        (lambda legs: with_column(legs, "actual_departure", [""] * len(legs)), "1,920 no actual departure"),
    ],
)
def test_says_what_a_history_lacks(history, spoil, message):
    with pytest.raises(flightrec.InputError, match=message):
        flightrec.train(spoil(history))


def test_lists_every_bad_option(history):
    with pytest.raises(flightrec.InputError) as raised:
        flightrec.train(history, protocol="best", test_from="April", threads=0)
    assert {fault.file for fault in raised.value.faults} == {"protocol", "test_from", "threads"}


def test_a_history_is_read_as_a_scenarios_flights_are(history, tmp_path, monkeypatch, caplog):
    """In many parts, on local clocks that only its title names, with a footer and line breaks in its cells."""
    lines = ["All times local", "Date,Flight,Sector,Aircraft,STD,STA,Off block actual,On block actual,Note"]
    for row in history.to_pylist():
        times = [row[name].astimezone(ZoneInfo("Europe/Lisbon")) for name in ("departure", "arrival", *ACTUALS)]
        names = f"{times[0]:%d%b%y},{row['flight']},{row['origin']}-{row['destination']},{row['type']} ({row['tail']})"
        lines.append(f'{names},{",".join(f"{time:%H:%M}" for time in times)},"two\nlines"')
    (tmp_path / "history.csv").write_text("\n".join([*lines, "Total Record(s): 1920"]))
    monkeypatch.setattr("flightrec.formats.text_blocks.BLOCK_BYTES", 30_000)
    with caplog.at_level(logging.WARNING):
        assert read_history(tmp_path / "history.csv", Reading(), {}) == read_history(history, Reading(), {})
    assert "row 1923" in caplog.text


def test_training_takes_the_reading_flags(history, model, weather):
    other = with_column(history, "tail", [f"X{tail}" for tail in history["tail"].to_pylist()])
    both = pa.concat_tables([history, other]).append_column("Airline", [["ZZ"] * len(history) + ["YY"] * len(other)])
    trained = flightrec.train(both, weather=weather, carrier="ZZ", ignore_columns=["flight"], threads=1)
    assert trained.dropped == model.dropped | {"of another carrier": len(other)}
    with pytest.raises(flightrec.InputError, match="is not a header"):
        flightrec.train(history, ignore_columns=["nothing"])
    with pytest.raises(TypeError, match="max_delay"):
        flightrec.train(history, max_delay=5)
