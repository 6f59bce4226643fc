"""`flightrec batch`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from flightrec.cli.failures import BROKEN_RULE, INTERRUPTED, print_error
from flightrec.cli.options import Gap, MaxIterations, Seed, TimeLimit
from flightrec.cli.printing import gap_text, print_warnings
from flightrec.cli.progress import prepare_kernels
from flightrec.cli.reading_flags import takes_reading_flags
from flightrec.cli.scenario_options import takes_overrides
from flightrec.scenario.errors import Fault, InputError, printable

Row = dict[str, Any]


@takes_reading_flags
@takes_overrides
def batch(
    scenarios: Annotated[
        list[Path], typer.Argument(metavar="SCENARIO...", help="Folders, workbooks or flights tables.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Receives results.parquet, results.csv and each plan.")],
    close: Annotated[
        list[str] | None, typer.Option(metavar="AIRPORTS", help="What if each of these closes: ORD,DEN or hubs.")
    ] = None,
    ground: Annotated[
        list[str] | None, typer.Option(metavar="TAILS", help="What if each of these is grounded: N1,N2 or all.")
    ] = None,
    sick: Annotated[
        list[str] | None, typer.Option(metavar="CREWS", help="What if each of these falls sick: C1,C2 or all.")
    ] = None,
    minutes: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LENGTHS", help="For each of these lengths: 60,120. [default: closed 120, others for good]"
        ),
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="When those begin. [default: the start of recovery]")
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Local processes. [default: one a core]")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="For each scenario. [default: a worker's share of the cores]")
    ] = None,
    max_iterations: MaxIterations = None,
    seed: Seed = 0,
    *,
    overrides: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Solve many scenarios, or what-ifs of one. A rerun skips what is finished."""
    import flightrec

    overrides = reading | overrides
    _check_settings(overrides)
    listed: Any = scenarios
    if close or ground or sick or minutes or at:
        if len(scenarios) > 1:
            raise InputError(Fault("A what-if sweep varies one scenario", fix="Run a batch for each"))
        base = flightrec.read_scenario(scenarios[0], **overrides)
        overrides = {}
        lengths: list[Any] = [int(text) if text.isdecimal() else text for text in _items(minutes)]
        listed = flightrec.what_if(
            base, close=_items(close), ground=_items(ground), sick=_items(sick), minutes=lengths, start=at
        )
    if scheduler is None:
        prepare_kernels()
    rows: list[Row] = []
    limits: dict[str, Any] = {
        "time_limit": time_limit,
        "gap": gap,
        "threads": threads,
        "max_iterations": max_iterations,
        "seed": seed,
    }
    try:
        with _progress(len(listed), rows, is_sweep=listed is not scenarios) as show:
            flightrec.recover_many(
                listed, out, workers=workers, scheduler=scheduler, callback=show, overrides=overrides, **limits
            )
    except KeyboardInterrupt:
        print_error(f"Interrupted after {len(rows)} of {len(listed)}. The same command goes on from there.")
        raise typer.Exit(INTERRUPTED) from None
    failed = sum(row["status"] == "failed" for row in rows)
    reused = sum(row["reused"] for row in rows)
    typer.echo(f"{len(rows) - failed - reused} solved, {reused} kept from an earlier run, {failed} failed.")
    tables = f"{out / 'results.parquet'} and {out / 'results.csv'}"
    typer.echo(printable(f"The table is in {tables}, and the plans are in {out / 'plans'}."))
    if failed:
        raise typer.Exit(BROKEN_RULE)


def _check_settings(overrides: dict[str, Any]) -> None:
    """A bad flag fails once, not in every scenario."""
    from flightrec.scenario.conversion import Request
    from flightrec.scenario.settings import Settings

    request = Request(overrides)
    options = request.options()
    options.reading(options.settings(Settings()).timezone)
    if request.faults:
        raise InputError(request.faults)


def _items(values: list[str] | None) -> list[str]:
    return [item.strip() for value in values or () for item in value.split(",") if item.strip()]


@contextmanager
def _progress(total: int, rows: list[Row], *, is_sweep: bool) -> Iterator[Callable[[Row], None]]:
    """A line for each scenario, collected in `rows`, above a bar if there is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    told: set[str] = set()  # a sweep's scenarios share their warnings
    on_terminal = sys.stderr.isatty() and sys.stdout.isatty()
    with Progress(console=Console(stderr=True), transient=True, disable=not on_terminal) as bar:
        task = bar.add_task("Solving", total=total)

        def show(row: Row) -> None:
            rows.append(row)
            line = f"{len(rows):>{len(str(total))}}/{total}  {printable(row['scenario']):<24}  {_describe(row)}"
            if on_terminal:
                bar.console.out(line, highlight=False)
                bar.advance(task)
            else:
                typer.echo(line)
            print_warnings([f"{row['scenario']}: {text}" for text in row["warnings"] if text not in told])
            told.update(row["warnings"] if is_sweep else ())

        yield show


def _describe(row: Row) -> str:
    if row["status"] == "failed":
        return "failed: " + "\n    ".join(map(printable, row["error"].splitlines()))
    gap = "" if row["status"] == "optimal" or row["gap"] is None else f" (gap {gap_text(row['gap'], 2)})"
    took = "kept" if row["reused"] else f"{row['seconds']:.2f} s"
    stranded = "" if row["stranded"] is None else f"{row['stranded']:>5,} stranded  "
    crews = "" if row["crew_changes"] is None else f"{row['crew_changes']:>3} crew changes  "
    return f"cost {row['cost']:>11,.0f}  {row['cancelled']:>3} cancelled  {crews}{stranded}{row['status']}{gap}, {took}"
