"""The tutorial's commands run in order, and print what it shows. Three dots stand for any text."""

import re
import shlex
import shutil
from pathlib import Path

from typer.testing import CliRunner

from flightrec.cli.main import app

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)


def test_the_commands_print_what_is_shown(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/cases/day", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("rules.toml").write_text(*blocks("toml"))
    for shown, file in zip(blocks("text"), ("monday.csv", "actuals.csv"), strict=True):
        assert Path(file).read_text().startswith(shown)
    assert len(blocks("console")) == 6
    for block in blocks("console"):
        command, *lines = block.splitlines()
        done = CliRunner().invoke(app, shlex.split(command.removeprefix("$ flightrec ")))
        assert done.exit_code == 0, done.output
        for piece in (piece.strip() for line in lines for piece in line.split("...")):
            assert piece in done.output
