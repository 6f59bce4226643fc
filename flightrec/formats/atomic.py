"""Writing that leaves earlier files whole when it fails."""

import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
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
    made: list[Path] = []
    try:
        _make_folder(staging, made)
        yield staging
        _move_in(staging, target, stale, made)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror or error}", str(target))) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for new_folder in reversed(made):
            with suppress(OSError):  # it holds files
                new_folder.rmdir()


def _make_folder(folder: Path, made: list[Path]) -> None:
    made += [path for path in (*reversed(folder.parents), folder) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)


def _move_in(staging: Path, target: Path, stale: Iterable[str], made: list[Path]) -> None:
    written = sorted(path.relative_to(staging) for path in staging.rglob("*") if path.is_file())
    for name in written:
        if (target / name).is_dir():
            raise InputError(Fault("is a folder, where a file must be written", str(target / name)))
        _make_folder((target / name).parent, made)
    removed = [name for name in sorted(set(map(Path, stale)).difference(written)) if (target / name).is_file()]
    earlier = target / staging.name.replace("partial", "earlier")
    begun: list[Path] = []
    try:
        for name in written + removed:
            _keep(target / name, earlier / name)
            begun.append(name)
            if (staging / name).exists():
                (staging / name).replace(target / name)
            else:
                (target / name).unlink()
    except BaseException:
        # Should this fail too, `earlier` stays, with the files that could not be put back.
        for name in begun:
            if not (staging / name).exists():
                _put_back(earlier / name, target / name)
        shutil.rmtree(earlier, ignore_errors=True)
        raise
    shutil.rmtree(earlier, ignore_errors=True)


def _keep(path: Path, copy: Path) -> None:
    """A link or a copy, not a move, so that a reader never finds the file missing."""
    if path.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        try:
            copy.hardlink_to(path)
        except OSError:
            shutil.copy2(path, copy)


def _put_back(copy: Path, path: Path) -> None:
    if copy.exists():
        copy.replace(path)
    else:
        path.unlink(missing_ok=True)
