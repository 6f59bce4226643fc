"""The master problem as a file for another solver."""

import shutil
import tempfile
from os import PathLike
from pathlib import Path

from flightrec.api.result import Result
from flightrec.formats.atomic import atomic_file
from flightrec.solver import write_program


def write_master(result: Result, path: str | PathLike[str]) -> None:
    """Write as MPS the integer program over the routes of the root's last master and of the result's plan.

    Args:
        result: What `recover` returned.
        path: The file to write or replace. It is MPS whatever its name.

    Raises:
        InputError: The file cannot be written.
        TypeError: `result` is not a `Result`.
        RuntimeError: HiGHS refuses to write the program.
    """
    if not isinstance(result, Result):
        raise TypeError(f"expected the Result of flightrec.recover, not {type(result).__name__}")
    with tempfile.TemporaryDirectory() as folder, atomic_file(Path(path)) as target:
        written = Path(folder) / "master.mps"  # HiGHS takes the format from the name
        write_program(result._master, str(written))
        shutil.copyfile(written, target)
