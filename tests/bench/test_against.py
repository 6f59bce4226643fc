import pytest

import flightrec
from bench.against import days, ratios, sides
from bench.against.alternating import TREE, Contender, alternate
from bench.options import CHECKOUT, parse_options
from bench.records import Records


def solve(seconds, status="optimal", cost=100, **more):
    figures = {"cost": cost, "lower_bound": 100, "plans": [(seconds / 10, 150), (seconds / 2, cost)], "peak_mb": 300}
    return [{"seconds": seconds, "status": status, "time_limit": 120, "plan": "a"} | figures | more]


def stored(folder, part, names, **solves):
    records = Records(folder)
    for name in names:
        records.add({"part": part, "scenario": name, "method": "flightrec", "solves": solves})
    return records


def verdicts(records):
    return {row.what: (row.measured, row.met) for row in ratios.targets(records, 200)}


def test_a_miss_counts_as_its_limit(tmp_path):
    found = verdicts(stored(tmp_path, "hard", days.HARD_DAYS, tree=solve(10), revision=solve(125, "time_limit", 102)))
    assert found["Time to a proof"] == ("12.00x; 10 proven", True)
    assert found["Time to a plan within 1% of the best known"] == ("24.00x", True)
    assert found["wn-2026-one-fleet"] == ("12.0x", False)


def test_a_target_with_a_day_missing_has_no_verdict(tmp_path):
    found = verdicts(stored(tmp_path, "hard", days.HARD_DAYS[:3], tree=solve(1), revision=solve(9)))
    assert found["Time to a proof"] == ("9.00x; 3 proven, on 3 of 10 days", None)


@pytest.mark.parametrize(("plan", "met"), [("a", True), ("b", False)])
def test_two_threads_must_give_the_plan_of_one(tmp_path, plan, met):
    records = stored(tmp_path, "others", ["f800"], tree=solve(2), revision=solve(1), one_thread=solve(4, plan=plan))
    assert verdicts(records)["Two threads against one, on solves over 2 s"][1] is met
    assert verdicts(records)["Any other scenario without crews"][1] is False


def test_a_bound_above_the_other_sides_plan_is_a_fault(tmp_path):
    records = stored(tmp_path, "others", ["f50"], tree=solve(1, cost=110, lower_bound=110), revision=solve(1))
    assert list(ratios.faults(records)) == ["f50, tree: its bound is above the cost of a checked plan"]


def test_the_larger_fleet_has_ten_times_the_aircraft_and_the_same_disruptions(tmp_path):
    small, large = map(flightrec.read_scenario, days.fleets(8, tmp_path))
    assert (len(small.aircraft), len(large.aircraft)) == (8, 80)
    assert small.disruptions == large.disruptions and len(small.disruptions) == 6


def test_a_side_that_would_import_the_others_code_is_an_error(tmp_path):
    options = parse_options([], ["--against", "HEAD", "--repeats", "1"])
    empty = Contender(sides.Side(tmp_path, tmp_path / "kernels"), options.time_limit, options.threads)
    solves = alternate(CHECKOUT, {TREE: empty}, options)
    assert (solves[TREE][0]["status"], solves[TREE][0]["time_limit"]) == ("error", 120)
    assert "was imported from" in solves[TREE][0]["note"]


def test_an_unknown_revision_is_named():
    with pytest.raises(SystemExit, match="no-such-revision is no revision"):
        sides.commit_of("no-such-revision")
