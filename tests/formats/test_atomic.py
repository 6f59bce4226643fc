import pytest

from flightrec import InputError
from flightrec.formats.atomic import atomic_file, atomic_folder


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_failure_leaves_earlier_files_whole(tmp_path):
    (tmp_path / "a").write_text("old")
    for folder in (tmp_path, tmp_path / "new"):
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
