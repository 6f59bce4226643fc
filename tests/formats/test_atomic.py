import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from flightrec import InputError, read_scenario
from flightrec.formats.atomic import atomic_file, atomic_folder


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_failure_leaves_earlier_files_whole(tmp_path):
    (tmp_path / "a").write_text("old")
    for folder in (tmp_path, tmp_path / "new" / "deeper"):
        with pytest.raises(KeyboardInterrupt), atomic_folder(folder, stale=["a"]) as staging:
            (staging / "a").write_text("half")
            raise KeyboardInterrupt
    assert contents(tmp_path) == {"a": "old"}


def test_only_stale_files_are_removed(tmp_path):
    for name in "abc":
        (tmp_path / name).write_text("old")
    with atomic_folder(tmp_path, stale="ab") as staging:
        (staging / "a").write_text("new")
    assert contents(tmp_path) == {"a": "new", "c": "old"}


def test_a_place_that_cannot_be_written_is_bad_input(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(InputError, match="cannot be written"), atomic_file(tmp_path / "file" / "plan.csv") as path:
        path.write_text("new")
    assert contents(tmp_path) == {"file": "old"}


def fail_once(monkeypatch, step, error):
    steps = count()

    def failing(original):
        def call(*arguments, **options):
            if next(steps) == step:
                raise error
            return original(*arguments, **options)

        return call

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, failing(getattr(Path, name)))


def write_new_files(folder):
    with atomic_folder(folder, stale="ef", seal="a") as staging:
        (staging / "c").mkdir()
        for name in ("a", "b", "c/inner", "d"):
            (staging / name).write_text("new")


@pytest.mark.parametrize("step", range(10))
@pytest.mark.parametrize(("error", "raised"), [(PermissionError, InputError), (KeyboardInterrupt, KeyboardInterrupt)])
def test_a_failure_among_the_last_moves_is_undone(tmp_path, monkeypatch, step, error, raised):
    for name in "adef":
        (tmp_path / name).write_text("old")
    fail_once(monkeypatch, step, error)
    with pytest.raises(raised):
        write_new_files(tmp_path)
    assert contents(tmp_path) == dict.fromkeys("adef", "old")


KILLED = """
import itertools, os, pathlib, sys
from flightrec.formats.atomic import atomic_folder
moves, replace = itertools.count(), pathlib.Path.replace
pathlib.Path.replace = lambda *paths: os._exit(9) if next(moves) == int(sys.argv[2]) else replace(*paths)
with atomic_folder(sys.argv[1], stale="e", seal="a") as staging:
    for name in "abd":
        (staging / name).write_text("new")
    if sys.argv[2] == "-1":
        os._exit(9)
"""


def kill_at(step, folder):
    for name in "ade":
        (folder / name).write_text("old")
    assert subprocess.run([sys.executable, "-c", KILLED, folder, str(step)]).returncode == 9


@pytest.mark.parametrize("step", range(6))
def test_a_kill_among_the_last_moves_mixes_nothing_and_is_noticed(tmp_path, step):
    kill_at(step, tmp_path)
    left = {path.name: path.read_text() for path in tmp_path.glob("?")}
    assert len(set(left.values())) <= 1
    assert ("a" in left) == (step == 0)
    for path in (tmp_path, tmp_path / "d"):
        with pytest.raises(InputError, match="the run that wrote it was stopped"):
            read_scenario(path)
    with atomic_file(tmp_path / "z") as path:
        path.write_text("new")
    assert contents(tmp_path) == dict.fromkeys("abdz", "new")


def test_what_a_killed_run_left_is_cleared_but_a_live_runs_work_is_not(tmp_path):
    with atomic_file(tmp_path / "y") as live:
        live.write_text("new")
        kill_at(-1, tmp_path)
        assert len(list(tmp_path.glob(".partial-*"))) == 2
        with atomic_file(tmp_path / "z") as path:
            path.write_text("new")
    assert contents(tmp_path) == dict.fromkeys("ade", "old") | dict.fromkeys("yz", "new")
