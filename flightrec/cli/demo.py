"""`flightrec demo`."""

from pathlib import Path

from flightrec.cli.options import Gap, Out, Threads, TimeLimit
from flightrec.cli.printing import print_lines, print_warnings
from flightrec.cli.solve import solve_and_write

_FLIGHTS = 800
_COMMENT = "An invented day, written by `flightrec demo`. Edit it, or copy it as a template for your own."


def demo(out: Out = Path("demo"), time_limit: TimeLimit = 60, gap: Gap = 1e-4, threads: Threads = None) -> None:
    """Solve an invented day, and leave it as a template."""
    import flightrec
    from flightrec.api.output import try_folder

    try_folder(out)
    folder = out / "scenario"
    scenario = flightrec.generate_scenario(_FLIGHTS).replace(robust=True)
    if not folder.is_dir() or not any(folder.iterdir()):
        flightrec.write_scenario(scenario, folder, comment=_COMMENT)
    elif (found := flightrec.read_scenario(folder)) != scenario:
        print_warnings([f"{folder} is not the demo's own day, so it is kept and solved as it stands", *found.warnings])
        scenario = found
    solve_and_write(scenario, out, time_limit=time_limit, gap=gap, threads=threads)
    print_lines([f"The scenario is in {folder}. Edit it, then run: flightrec solve {folder} --out {out}"])
