import pytest

import flightrec
from flightrec.cli.printing import summary_lines
from tests.plan.shuttle import shuttle


@pytest.mark.parametrize(
    ("status", "bound", "advice"),
    [
        ("time_limit", 600, "but another may cost up to 400 less. Raise --time-limit,"),
        ("iteration_limit", 0, "but there was no time to bound the cheapest. Raise --max-iterations,"),
        ("time_limit", 995, None),
        ("gap_reached", 600, None),
    ],
)
def test_advice_follows_a_limit_that_left_a_large_gap(status, bound, advice):
    stopped = {"status": status, "cost": 1000, "lower_bound": bound, "gap": 1 - bound / 1000}
    text = " ".join(summary_lines(flightrec.recover(shuttle()).summary() | stopped, 1))
    assert advice in text if advice else "Raise" not in text
