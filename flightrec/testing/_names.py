"""Checks the names that a test asks for."""

from collections.abc import Collection
from difflib import get_close_matches

from hypothesis.errors import InvalidArgument


def require_known(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        close = get_close_matches(str(name), known, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(known)}."
        raise InvalidArgument(f"{name!r} is no {what}. {hint}")
