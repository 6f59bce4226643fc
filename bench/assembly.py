"""Counts the packed floating-point instructions in the compiled sweeps: `python -m bench.assembly`."""

import os
import re
import tempfile
from collections import Counter

# x86 packed doubles by register width, and Arm's two-lane doubles.
_PACKED = re.compile(r"^\s*(v?(?:add|min|mul|max)pd)\s.*%([xyz]mm)|^\s*(fadd|fmin\w*|fcmgt)\s.*\.(2d)", re.MULTILINE)


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache  # Numba cannot show the assembly of code that it loaded from a cache
        from flightrec_kernels import duals, marking, pricing

        from flightrec.solver import warm_up

        warm_up()
    scalar_only = []
    for kernel in (pricing.sweep_back, marking.mark_copies, duals.improve_duals):
        (assembly,) = kernel.inspect_asm().values()  # type: ignore[union-attr]
        found = Counter(" ".join(filter(None, match)) for match in _PACKED.findall(assembly))
        print(f"{kernel.__name__}: {', '.join(f'{count} x {name}' for name, count in found.most_common()) or 'none'}")
        scalar_only += [] if found else [kernel.__name__]
    if scalar_only:
        raise SystemExit(f"No vector instructions in {', '.join(scalar_only)}")


if __name__ == "__main__":
    main()
