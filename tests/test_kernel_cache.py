"""On a kernel of its own, which compiles in a moment."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
from flightrec_kernels.compiling import is_cached, kernel

@kernel
def double(number):
    return 2 * number

print(is_cached(), double(21), bool(double.stats.cache_hits))
"""
COMPILED, LOADED = "False 42 False", "True 42 True"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def run(**variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables
        return subprocess.check_output([sys.executable, tmp_path / "program.py"], env=environment, text=True).strip()

    assert run() == COMPILED
    return run


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 100)])
def test_a_damaged_cache_is_noticed_and_mended(run, tmp_path, suffix, kept):
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [run(), run()] == [COMPILED, LOADED]


def test_code_for_another_cpu_does_not_count(run):
    assert [run(NUMBA_CPU_NAME="generic"), run()] == [COMPILED, LOADED]
