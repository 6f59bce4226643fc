from itertools import count
from pathlib import Path

import pytest

from flightrec import InputError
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


def no_links(*_):
    raise PermissionError


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("step", range(6))
@pytest.mark.parametrize(("error", "raised"), [(PermissionError, InputError), (KeyboardInterrupt, KeyboardInterrupt)])
def test_a_failure_among_the_last_moves_is_undone(tmp_path, monkeypatch, links, step, error, raised):
    for name in "adef":
        (tmp_path / name).write_text("old")
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    fail_once(monkeypatch, step, error)
    with pytest.raises(raised), atomic_folder(tmp_path, stale="ef") as staging:
        (staging / "c").mkdir()
        for name in ("a", "b", "c/inner", "d"):
            (staging / name).write_text("new")
    assert contents(tmp_path) == dict.fromkeys("adef", "old")
