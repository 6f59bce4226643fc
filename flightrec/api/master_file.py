"""The master problem as a file for another solver."""

import shutil
import tempfile
from os import PathLike
from pathlib import Path

from flightrec.api.result import Result
from flightrec.formats.atomic import atomic_file
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import write_program


def write_master(result: Result, path: str | PathLike[str]) -> None:
    """Write as MPS the integer program over the routes of the root's last master and of the result's plan.

    The credit for the schedule's own operating cost is the objective's constant.

    Args:
        result: What `recover` returned.
        path: The file to write or replace. It is MPS whatever its name.

    Raises:
        InputError: The file cannot be written, or the scenario has crews or rebooks passengers, whom the file would
            leave out.
        TypeError: `result` is not a `Result`.
        RuntimeError: HiGHS refuses to write the program.
    """
    if not isinstance(result, Result):
        raise TypeError(f"expected the Result of flightrec.recover, not {type(result).__name__}")
    require_only_aircraft(result.scenario)
    with tempfile.TemporaryDirectory() as folder, atomic_file(Path(path)) as target:
        written = Path(folder) / "master.mps"  # HiGHS takes the format from the name
        write_program(result._master, result.scenario._day, str(written))
        shutil.copyfile(written, target)


def require_only_aircraft(scenario: Scenario) -> None:
    if scenario._day.crews:
        problem = "The master file is about aircraft, so it cannot stand for a scenario with crews"
        raise InputError(Fault(problem, fix="Solve without the `pairings` and `crews` tables to get it"))
    if scenario._day.passengers:
        problem = "The master problem is about aircraft, so it cannot stand for a scenario that rebooks passengers"
        raise InputError(Fault(problem, fix="Solve with `rebook = false` under [passengers] to get it"))
