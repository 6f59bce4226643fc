import pickle
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pytest

from flightrec import InputError, Scenario
from flightrec.scenario.schema import SCHEMAS

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)


def shuttle(legs=2, **changes):
    return [
        {
            "flight": f"F{n}",
            "origin": ("ORD", "DEN")[n % 2],
            "destination": ("DEN", "ORD")[n % 2],
            "departure": NOON + timedelta(hours=3 * n),
            "arrival": NOON + timedelta(hours=3 * n + 2),
            "tail": "N1",
            **{column: values[n] for column, values in changes.items()},
        }
        for n in range(legs)
    ]


def test_every_table_is_clean():
    scenario = Scenario(shuttle())
    assert {name: getattr(scenario, name).schema for name in SCHEMAS} == SCHEMAS
    assert scenario.flights["arrival"].to_pylist() == [NOON + timedelta(hours=2), NOON + timedelta(hours=5)]


@pytest.mark.parametrize("library", ["dict", "pyarrow", "pandas", "polars", "duckdb"])
def test_any_table_gives_the_same_scenario(library):
    rows = shuttle(passengers=[120, None], tail=["N1", None])
    table = pa.Table.from_pylist(rows)
    convert = {
        "dict": table.to_pydict,
        "pyarrow": lambda: pa.concat_tables([table[:1], table[1:]]),
        "pandas": lambda: pytest.importorskip("pandas").DataFrame(rows).astype({"origin": "category"}),
        "polars": lambda: (pl := pytest.importorskip("polars")).DataFrame(rows).cast({"origin": pl.Categorical}),
        "duckdb": lambda: pytest.importorskip("duckdb").from_arrow(table),
    }
    assert Scenario(convert[library]()) == Scenario(rows)


@pytest.mark.parametrize("table", ["flights.csv", 5, [1], {"flight": "F1"}, {"flight": ["F1"], "tail": []}, [], None])
def test_what_is_no_table(table):
    with pytest.raises(InputError, match="flights"):
        Scenario(table)


def test_pandas_blanks_and_mixed_columns():
    rows = shuttle(flight=[7, "F1"], status=["scheduled", None], actual_arrival=[None, NOON])
    frame = pytest.importorskip("pandas").DataFrame(rows)
    assert Scenario(frame) == Scenario(frame.to_dict("records")) == Scenario(rows)


def test_replace_merges_costs_and_keeps_the_rest():
    first = Scenario(shuttle(), costs={"delay": 5}, max_swaps=3, turns=[{"minutes": 30}])
    second = first.replace(costs={"swap": 7}, max_swaps=None, turns=None)
    assert (second.settings.costs.delay, second.settings.costs.swap, second.settings.max_swaps) == (5, 7, None)
    assert (first.turns.num_rows, second.turns.num_rows) == (1, 0)
    assert second.flights is first.flights
    assert first != second


def test_replace_checks_the_tables_that_stay():
    with pytest.raises(InputError, match="not a known flight"):
        Scenario(shuttle()).disrupt("cancel", "F1").replace(flights=shuttle(1))


def test_disrupt_and_constrain_add_rows():
    scenario = Scenario(shuttle()).disrupt("delay", "F0", value=20).disrupt("cancel", "F1")
    scenario = scenario.constrain("few", cancelled="F0", delay={"F1": 0.5}, at_most=1)
    assert (scenario._day.flights["F0"].held, scenario._day.flights["F1"].must_cancel) == (20, True)
    assert scenario._day.constraints[0].terms == [("F0", "cancelled", 1), ("F1", "delay", 0.5)]
    with pytest.raises(InputError, match="already"):
        scenario.constrain("few", late=["F1"], at_most=1)


def test_a_long_rotation_pickles():
    scenario = Scenario(shuttle(2000), max_swaps=1)
    copy = pickle.loads(pickle.dumps(scenario))
    assert (copy, hash(copy), len(copy._day.open)) == (scenario, hash(scenario), 2000)


def test_it_cannot_be_changed():
    with pytest.raises(AttributeError):
        Scenario(shuttle()).flights = None


def test_repeated_numbers_get_names_of_their_own():
    scenario = Scenario(shuttle(3, flight=["UA1", "UA1", "UA2"], through_from=[None, "UA1", None]))
    assert scenario.flights["flight"].to_pylist() == ["UA1-ORD", "UA1-DEN", "UA2"]
    assert scenario.flights["through_from"].to_pylist() == [None, "UA1-ORD", None]
    with pytest.raises(InputError, match="Use one of UA1-DEN, UA1-ORD"):
        scenario.disrupt("cancel", "UA1")
    names = Scenario(shuttle(5, flight=["7"] * 5)).flights["flight"].to_pylist()
    assert names[::2] == ["7-ORD-20260302", "7-ORD-20260302-2", "7-ORD-20260303"]


def test_names_match_whatever_their_case_and_code():
    scenario = Scenario(shuttle(origin=["kord", "DEN "], tail=["N1", "n 1"]), aircraft=[{"tail": "N1", "type": "A"}])
    assert scenario.flights == Scenario(shuttle()).flights
    disrupted = scenario.disrupt("Closed", "KDEN").disrupt("AOG", "n1").disrupt("cancel", "f1")
    assert disrupted.disruptions["target"].to_pylist() == ["DEN", "N1", "F1"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"origin": ["ORD", "SFO"]}, "N1 does not chain: F0 lands at DEN, but F1 leaves SFO"),
        ({"departure": [NOON, NOON + timedelta(hours=1)]}, "F1 leaves before F0 lands"),
        ({"tail": ["N1", "TBA"]}, "no tail is planned for: F1"),
        ({"cancel_cots": [1, 2]}, 'Did you mean "cancel_cost"'),
        ({"status": ["ATA", "RTR"]}, 'column "status" is not used'),
        ({"tail": ["TU 320IMW", "TU 736IOK"]}, "320 from TU 320IMW"),
        ({"flight": ["\x1b[2J", "F1"], "tail": [None, "N1"]}, "\\x1b[2J"),
    ],
)
def test_oddities_are_warnings(changes, words):
    (warning,) = Scenario(shuttle(**changes)).warnings
    assert words in warning
