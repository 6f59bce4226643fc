import threading
from contextlib import closing

import pytest

from flightrec.solver.support.workers import Workers


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_nested_calls_are_each_made_once(threads):
    made = []
    with closing(Workers(threads)) as workers:
        workers.each(lambda outer: workers.each(lambda inner: made.append((outer, inner)), range(7)), range(9))
    assert sorted(made) == [(outer, inner) for outer in range(9) for inner in range(7)]


def test_a_caller_that_has_run_out_of_work_helps_with_the_calls_that_it_waits_for():
    caller, both_started, both_inside = threading.current_thread(), threading.Barrier(2), threading.Barrier(2)

    def outer(_):
        both_started.wait(30)
        if threading.current_thread() is not caller:
            workers.each(lambda _: both_inside.wait(30), range(2))  # breaks unless the caller joins in

    with closing(Workers(2)) as workers:
        workers.each(outer, range(2))
    assert not both_inside.broken


@pytest.mark.parametrize("threads", [1, 3])
def test_an_error_reaches_the_caller_and_leaves_no_thread(threads):
    before = threading.active_count()
    with closing(Workers(threads)) as workers, pytest.raises(ZeroDivisionError):
        workers.each(lambda outer: workers.each(lambda inner: outer / (inner - 2), range(4)), range(4))
    assert threading.active_count() == before
