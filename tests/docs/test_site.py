"""The site is built once, from a copy of the pages with two broken links added."""

import html
import re
import shutil
import subprocess
import sys
from inspect import isclass
from pathlib import Path

import pytest

import flightrec
import flightrec.testing

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "docs", folder / "docs")
    for name in ("mkdocs.yml", "README.md", "CONTRIBUTING.md", "CHANGELOG.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for name in ("bench", "flightrec"):
        (folder / name).symlink_to(ROOT / name)
    with (folder / "README.md").open("a", encoding="utf-8") as readme:
        readme.write("\n[A](docs/nowhere.md) [B](bench/README.md#no-such-heading) `[C](LICENSE)`\n")
    done = subprocess.run([sys.executable, "-m", "mkdocs", "build"], cwd=folder, capture_output=True, text=True)
    return done, {page.stem: page.read_text(encoding="utf-8") for page in (folder / "site").glob("*.html")}


def test_a_broken_link_or_anchor_fails_the_build(built):
    done, _ = built
    warnings = "\n".join(line for line in done.stderr.splitlines() if "WARNING" in line)
    assert done.returncode and "nowhere.md" in warnings and "#no-such-heading" in warnings


def test_links_to_and_from_the_outside_pages_are_rewritten(built):
    _, pages = built
    assert '<a href="licence.html">MIT' in pages["index"]
    assert "<code>[C](LICENSE)</code>" in pages["index"]
    assert '<a href="method.html">the method' in pages["contributing"]
    assert '<a href="contributing.html#the-code">' in pages["method"]


def test_the_reference_has_every_public_name(built):
    _, pages = built
    headings = set(re.findall(r'id="(flightrec[\w.]+)"', pages["api"]))
    missing = []
    for module in (flightrec, flightrec.testing):
        for name in module.__all__:
            path = f"{module.__name__}.{name}"
            if path not in headings:
                missing.append(path)
            elif isclass(public := getattr(module, name)):
                section = pages["api"].split(f'id="{path}"')[1].split("<h3")[0]
                listed = re.findall(r"<code>(\w+)</code>", section)
                missing += [f"{path}.{m}" for m in members(public) if m not in listed and f"{path}.{m}" not in headings]
    assert missing == []


def members(public):
    """Inherited ones too, but not those of Python's own classes."""
    own = [base for base in public.__mro__ if base.__module__.startswith("flightrec")]
    names = {name for base in own for name in (*vars(base), *getattr(base, "__dataclass_fields__", ()))}
    return sorted(name for name in names if not name.startswith("_"))


def test_nothing_is_loaded_from_another_host(built):
    _, pages = built
    loaded = [url for page in pages.values() for url in re.findall(r'(?:\bsrc|<link[^>]*\bhref)="([^"]*)', page)]
    assert loaded and [url for url in loaded if re.match(r"(\w+:)?//", url)] == []


def test_formulas_and_cells_read_as_in_the_repository(built):
    _, pages = built
    assert '<math xmlns="http://www.w3.org/1998/Math/MathML" display="block"' in pages["formulation"]
    for name in ("formulation", "robust"):
        assert not re.search(r"\\[a-z]+|\$", html.unescape(pages[name]))
    assert "<code>A319|A320</code>" in pages["crews"]
