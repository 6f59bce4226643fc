"""The two copies of flightrec that are compared. They share this environment's libraries, and no compiled kernel."""

import io
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

from bench.options import CHECKOUT


class Side(NamedTuple):
    root: Path  # holds flightrec/ and kernels/
    kernel_cache: Path

    def python(self, *arguments: object, timeout: float | None = None) -> str:
        """Standard output. Raises CalledProcessError or TimeoutExpired."""
        # The checkout comes last, for `bench` alone.
        path = dict.fromkeys([self.root, self.root / "kernels", self.root / "libraries", CHECKOUT])
        environment = {"PYTHONPATH": os.pathsep.join(map(str, path)), "NUMBA_CACHE_DIR": str(self.kernel_cache)}
        command = [sys.executable, "-P", *map(str, arguments)]
        return subprocess.run(
            command, env=os.environ | environment, capture_output=True, text=True, check=True, timeout=timeout
        ).stdout


def commit_of(revision: str) -> str:
    try:
        return (
            _git("rev-parse", "--verify", "--short=12", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"--against: {revision} is no revision of the repository in {CHECKOUT}")


def working_tree(folder: Path) -> Side:
    return Side(CHECKOUT, folder / "tree-kernels")


def install(commit: str, folder: Path) -> Side:
    """Unpacks it once, with any library that it needs and this environment lacks."""
    root = folder / "revision"
    finished = root / "installed"
    if not finished.exists():
        archive = _git("archive", "--format=zip", commit, "flightrec", "kernels", "pyproject.toml")
        zipfile.ZipFile(io.BytesIO(archive)).extractall(root)
        needed = tomllib.loads((root / "pyproject.toml").read_text())["project"]["dependencies"]
        present = {_project(each.name) for each in distributions()}
        if missing := [requirement for requirement in needed if _project(requirement) not in present]:
            subprocess.run(
                [sys.executable, "-m", "pip", "install", "--target", root / "libraries", *missing], check=True
            )
        finished.touch()
    return Side(root, folder / "revision-kernels")


def _project(requirement: str) -> str:
    return re.sub(r"[_.]", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=CHECKOUT, capture_output=True, check=True).stdout
