"""A page's `python` blocks run in order, as one program. A fragment that cannot run alone is fenced as `py`."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def program_of(page):
    """The blocks on their own lines, so that a traceback points into the page."""
    text, program = page.read_text(encoding="utf-8"), ""
    for block in BLOCK.finditer(text):
        program += "\n" * (text.count("\n", 0, block.start(1)) - program.count("\n")) + block[1]
    return program


PAGES = [page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))] if program_of(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec(compile(program_of(page), str(page), "exec"), names)
    for name, test in list(names.items()):
        if name.startswith("test_"):
            test()


def test_blocks_keep_their_line_numbers(tmp_path):
    (tmp_path / "page.md").write_text("Text\n```python\na = 1\n```\n```py\nb\n```\n```python\nc = 2\n```\n")
    assert program_of(tmp_path / "page.md").splitlines() == ["", "", "a = 1", "", "", "", "", "", "c = 2"]
    assert ROOT / "docs" / "levers.md" in PAGES
