"""Writing that leaves earlier files whole when it fails."""

import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from flightrec.scenario.errors import Fault, InputError


@contextmanager
def atomic_file(path: str | PathLike[str]) -> Iterator[Path]:
    """Yields a path to write to. It takes the place of `path` once the block succeeds."""
    target = Path(path)
    with atomic_folder(target.parent) as staging:
        yield staging / target.name


@contextmanager
def atomic_folder(folder: str | PathLike[str], *, stale: Iterable[str] = ()) -> Iterator[Path]:
    """Yields an empty folder to write to. Its files move into `folder` once the block succeeds.

    Files named in `stale` are removed unless they were written again. Anything else in `folder` is left alone.
    """
    target = Path(folder)
    staging = target / f".partial-{secrets.token_hex(6)}"
    is_new = False
    try:
        is_new = not target.exists()
        staging.mkdir(parents=True)
        yield staging
        _move_in(staging, target, stale)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror or error}", str(target))) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        if is_new and target.is_dir() and not any(target.iterdir()):
            target.rmdir()


def _move_in(staging: Path, target: Path, stale: Iterable[str]) -> None:
    written = sorted(path.relative_to(staging) for path in staging.rglob("*") if path.is_file())
    for name in written:
        if (target / name).is_dir():
            raise InputError(Fault("is a folder, where a file must be written", str(target / name)))
        (target / name).parent.mkdir(parents=True, exist_ok=True)
    for name in written:
        (staging / name).replace(target / name)
    for name in set(map(Path, stale)).difference(written):
        if (target / name).is_file():
            (target / name).unlink()
