import pytest

import flightrec


@pytest.fixture(scope="module")
def day():
    return flightrec.generate_scenario(50, seed=1).replace(turn=40)


def count(result, against):
    rows = result.plan.to_pylist()
    if against == "swaps":
        return sum(row["tail"] not in (None, row["planned_tail"]) for row in rows)
    return sum(row["status"] == "cancelled" or row["delay"] > 15 for row in rows)


def front_by_separate_solves(day, against):
    measure = "swapped" if against == "swaps" else "late"
    front, result = {}, flightrec.recover(day, gap=0)
    flights = result.plan["flight"].to_pylist()
    while True:
        front[result.cost] = count(result, against)
        try:
            result = flightrec.recover(
                day.constrain("cap", at_most=front[result.cost] - 1, **{measure: flights}), gap=0
            )
        except flightrec.InputError:
            return list(front.items())


@pytest.mark.parametrize("against", ["on_time", "swaps"])
def test_the_front_is_that_of_separate_solves(day, against):
    expected = front_by_separate_solves(day, against)
    found = flightrec.tradeoff(day, against=against, gap=0, max_points=100, time_limit=None)
    assert [(result.cost, count(result, against)) for result in found] == expected and len(expected) > 1
    assert all(flightrec.check(day, result.plan).cost == result.cost for result in found)
    ends = flightrec.tradeoff(day, against=against, gap=0, max_points=2, time_limit=None)
    assert [(result.cost, count(result, against)) for result in ends] == [expected[0], expected[-1]]
