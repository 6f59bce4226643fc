"""Writing that leaves earlier files whole when it fails, and never a mix of two runs' files when it is killed."""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from flightrec.scenario.errors import Fault, InputError

NOTICE = "INCOMPLETE.txt"  # stands in a folder while its files are exchanged
_NOTICE_TEXT = "flightrec was stopped while it moved files into this folder, so some are missing. Run it again.\n"
_WORK_FOLDER = re.compile(r"\.(partial|earlier)-[0-9a-f]{12}")
_SECONDS_TO_LOCK = 60  # an empty work folder younger than this may be about to be locked
_SECONDS_WITHOUT_LOCKS = 24 * 3600  # where nothing can be locked, one this old counts as abandoned


@contextmanager
def atomic_file(path: str | PathLike[str]) -> Iterator[Path]:
    """Yields a path to write to. It takes the place of `path` once the block succeeds."""
    target = Path(path)
    with atomic_folder(target.parent) as staging:
        yield staging / target.name


@contextmanager
def atomic_folder(folder: str | PathLike[str], *, stale: Iterable[str] = (), seal: str = "") -> Iterator[Path]:
    """Yields an empty folder to write to. Its files move into `folder` once the block succeeds.

    Files named in `stale` are removed unless they were written again. Anything else in `folder` is left alone. The
    file `seal` is the first to go and the last to come, so whoever finds it finds all the others.
    """
    target = Path(folder)
    work = target / f".partial-{os.urandom(6).hex()}"
    made: list[Path] = []
    try:
        tidy_up(target)
        _make_folder(work, made)
        with _locked(work):
            try:
                (work / "new").mkdir()
                yield work / "new"
                _move_in(work, target, stale, seal, made)
            finally:
                if not (work / "journal").exists():  # or else undoing failed too, and `tidy_up` will finish the job
                    shutil.rmtree(work, ignore_errors=True)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror or error}", str(target))) from error
    finally:
        for new_folder in reversed(made):
            with suppress(OSError):  # it holds files
                new_folder.rmdir()


def refuse_incomplete(path: Path) -> None:
    """For a file or a folder that is about to be read. A result keeps its scenario one level down."""
    for folder in (path, path.parent):
        with suppress(OSError):
            if (folder / NOTICE).is_file() and any(folder.glob(".partial-*/journal")):
                problem = "lacks some files, since the run that wrote it was stopped"
                raise InputError(Fault(problem, str(folder), fix="Run that command again"))


def tidy_up(folder: Path) -> None:
    """Finishes the moves of a run that was killed among them, and removes what any killed run left."""
    for work in folder.glob(".*-*"):
        with suppress(OSError):  # it is another user's, or another run has just removed it
            if _WORK_FOLDER.fullmatch(work.name) and not work.is_symlink():
                _clear_if_abandoned(work, folder)


def _clear_if_abandoned(work: Path, target: Path) -> None:
    age = time.time() - work.stat().st_mtime
    if age < _SECONDS_TO_LOCK and not any(work.iterdir()):
        return
    with _locked(work) as is_locked:
        if not is_locked and age < _SECONDS_WITHOUT_LOCKS:
            return
        if (work / "journal").exists():
            _finish(work, target)
        shutil.rmtree(work)


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Yields whether the lock was had. The system frees it when its process dies, however that happens."""
    if sys.platform == "win32":
        yield False
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        is_locked = False
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_locked = True
        yield is_locked
    finally:
        os.close(descriptor)


def _make_folder(folder: Path, made: list[Path]) -> None:
    made += [path for path in (*reversed(folder.parents), folder) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)


def _files_in(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _move_in(work: Path, target: Path, stale: Iterable[str], seal: str, made: list[Path]) -> None:
    written = sorted(_files_in(work / "new"), key=lambda name: name == Path(seal))
    for name in written:
        if (target / name).is_dir():
            raise InputError(Fault("is a folder, where a file must be written", str(target / name)))
        _make_folder((target / name).parent, made)
    removed = [name for name in sorted(set(map(Path, stale)).difference(written)) if (target / name).is_file()]
    if len(written) <= 1 and not removed:
        for name in written:
            (work / "new" / name).replace(target / name)
        return
    # Every earlier file goes before any new one comes.
    moves = [(target / name, work / "earlier" / name) for name in [*reversed(written), *removed]]
    moves = [move for move in moves if os.path.lexists(move[0])]
    moves += [(work / "new" / name, target / name) for name in written]
    _make_moves(moves, work, target, removed)


def _make_moves(moves: list[tuple[Path, Path]], work: Path, target: Path, removed: list[Path]) -> None:
    begun = []
    try:
        (work / "journal").write_text(json.dumps(list(map(str, removed))), encoding="utf-8")
        (target / NOTICE).write_text(_NOTICE_TEXT, encoding="utf-8")
        for source, destination in moves:
            destination.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, destination))
            source.replace(destination)
        _close_journal(work, target)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.replace(source)
        _close_journal(work, target)
        raise


def _finish(work: Path, target: Path) -> None:
    if (target / NOTICE).exists():  # or else no move was made, or all were
        for name in json.loads((work / "journal").read_text(encoding="utf-8")):
            if (target / name).resolve().is_relative_to(target.resolve()):
                (target / name).unlink(missing_ok=True)
        for name in _files_in(work / "new"):
            (work / "new" / name).replace(target / name)
    _close_journal(work, target)


def _close_journal(work: Path, target: Path) -> None:
    (target / NOTICE).unlink(missing_ok=True)
    (work / "journal").unlink(missing_ok=True)
