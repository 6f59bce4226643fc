"""How every kernel is compiled and cached."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from flightrec_kernels.caching import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_cached_kernels: list[Any] = []


def kernel(function: Function) -> Function:
    """An entry point. It frees the GIL, so that plain threads run it in parallel and a fork is safe."""
    return _cached(function, frees_gil=True)


def brief_kernel(function: Function) -> Function:
    """One that keeps the GIL, since handing that to another thread and getting it back takes longer than it runs."""
    return _cached(function, frees_gil=False)


def _cached(function: Function, *, frees_gil: bool) -> Function:
    # Numba checks only the caller's own file for changes, but it names the cache after the function.
    function.__qualname__ += f"_{_digest(function.__module__.rpartition('.')[0])}"
    compiled: Any = numba.njit(nogil=frees_gil, error_model="numpy")(function)
    if compiled is not function:  # or else the JIT is off
        with suppress(RuntimeError):  # no cache folder is writable
            compiled._cache = KernelCache(function)  # what `cache=True` does, with our class
    _cached_kernels.append(compiled)
    return cast(Function, compiled)


@cache
def _digest(package: str) -> str:
    """Of all the code that the package's kernels can call: its own, and that of the packages around it."""
    names = package.split(".")[1:]
    folders = [Path(__file__).parent.joinpath(*names[:depth]) for depth in range(len(names) + 1)]
    sources = (path.read_bytes() for folder in folders for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]


def helper(function: Function) -> Function:
    """A step that only kernels call. It may not make or return an array.

    That lets it go without Numba's reference counts, which would take most of an inner loop's time.
    """
    return _uncached(function, counts_references=False, is_inlined=True)


def subroutine(function: Function) -> Function:
    """A `helper` that is too long to be copied into each of its callers. It takes all integers as int64.

    Otherwise it would be compiled once more for each mix of widths, and for each constant, that it is called with.
    """
    compiled: Any = _uncached(function, counts_references=False, is_inlined=False)
    if compiled is not function:  # or else the JIT is off
        template_for = compiled.get_call_template
        compiled.get_call_template = lambda arguments, named: template_for(tuple(map(_widened, arguments)), named)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    if isinstance(kind, numba.types.UniTuple | numba.types.Tuple):
        return numba.types.Tuple([_widened(part) for part in kind])
    return numba.int64 if isinstance(kind, numba.types.Integer) else kind


def allocating_helper(function: Function) -> Function:
    """A `helper` that may make arrays."""
    return _uncached(function, counts_references=True, is_inlined=True)


def _uncached(function: Function, *, counts_references: bool, is_inlined: bool) -> Function:
    options: dict[str, Any] = {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
        "forceinline": is_inlined,
        "_nrt": counts_references,
    }
    return cast(Function, numba.njit(**options)(function))


def is_cached() -> bool:
    """Whether the kernels imported so far can run without being compiled."""
    return all(_is_ready(compiled) for compiled in _cached_kernels)


def _is_ready(compiled: Any) -> bool:
    if getattr(compiled, "signatures", True):  # loaded already, or the JIT is off
        return True
    return isinstance(compiled._cache, KernelCache) and compiled._cache.holds_code_for(compiled.targetctx)
