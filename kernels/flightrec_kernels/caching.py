"""Numba's cache, made to survive damage. It has no public way to do that, so CI tries its oldest and newest release."""

from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache


class KernelCache(FunctionCache):
    """A damaged entry is compiled again, and one that cannot be stored is used all the same."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a file that was cut short can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # the disk is full, or the damaged index could not be replaced
            super().save_overload(sig, data)

    def holds_code_for(self, target_context: Any) -> bool:
        """Whether there is an entry for this CPU, Python and Numba, and it can be read."""
        machine = target_context.codegen().magic_tuple()
        try:
            keys = [key for key in self._cache_file._load_index() if key[1] == machine]
            return bool(keys) and all(self._cache_file.load(key) is not None for key in keys)
        except Exception:
            return False
