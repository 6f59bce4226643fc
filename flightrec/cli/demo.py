"""`flightrec demo`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flightrec.cli.options import Gap, Out, Threads, TimeLimit
from flightrec.cli.printing import print_lines, print_warnings
from flightrec.cli.solve import solve_and_write

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario

_COMMENT = "An invented day, written by `flightrec demo`. Edit it, or copy it as a template for your own."
_AIRCRAFT_ONLY = "Find a robust plan for a larger day with no crews or passengers. It has far less to compile."


def demo(
    out: Out = Path("demo"),
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
    aircraft_only: Annotated[bool, typer.Option("--aircraft-only", help=_AIRCRAFT_ONLY)] = False,
) -> None:
    """Solve an invented day with aircraft, crews and passengers, and leave it as a template."""
    import flightrec
    from flightrec.api.output import try_folder

    try_folder(out)
    folder = out / "scenario"
    scenario = _invented_day(aircraft_only)
    found = flightrec.read_scenario(folder) if folder.is_dir() and any(folder.iterdir()) else None
    if found is None or found == _invented_day(not aircraft_only):
        flightrec.write_scenario(scenario, folder, comment=_COMMENT)
    elif found != scenario:
        print_warnings([f"{folder} is not the demo's own day, so it is kept and solved as it stands", *found.warnings])
        scenario = found
    solve_and_write(scenario, out, time_limit=time_limit, gap=gap, threads=threads)
    print_lines([f"The scenario is in {folder}. Edit it, then run: flightrec solve {folder} --out {out}"])


def _invented_day(aircraft_only: bool) -> "Scenario":
    import flightrec

    if aircraft_only:
        return flightrec.generate_scenario(800).replace(robust=True)
    # Chosen for a narrow gap, which most days with all three do not have. With crews the bound lets any passenger be
    # bumped, so it is close only where the plan may too. `robust` would widen the gap.
    return flightrec.generate_scenario(200, seed=5, crews=True, passengers=True).replace(passengers={"bump": True})
