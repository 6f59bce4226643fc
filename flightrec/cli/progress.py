"""What a long run is doing: one line on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flightrec.cli.failures import print_error
from flightrec.cli.printing import gap_text


def prepare_kernels(*, passengers: bool = False, crews: bool = False, only_rebooking: bool = False) -> None:
    from flightrec.api.kernels import are_kernels_cached, warm_up

    if not are_kernels_cached(passengers=passengers, crews=crews, only_rebooking=only_rebooking):
        print_error("Compiling the solver for this machine. This takes a little while, once: later runs reuse it.")
        with status_line("Compiling"):
            warm_up(passengers=passengers, crews=crews, only_rebooking=only_rebooking)


@contextmanager
def status_line(text: str) -> Iterator[Callable[[Any], None] | None]:
    """Yields a callback for `recover`, or None with no terminal to show it on."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True, highlight=False).status(text) as status:
        yield lambda progress: status.update(_describe(progress))


def _describe(progress: Any) -> str:
    figures = [f"Solving, {progress.seconds:.0f} s"]
    if progress.cost < float("inf"):
        figures += [
            f"cost {progress.cost:,.0f}",
            f"bound {progress.lower_bound:,.0f}",
            f"gap {gap_text(progress.gap, 2)}",
        ]
    return "  ".join([*figures, "(Ctrl-C keeps the best plan)"])
