"""Time zones, by the newer of the system's rules and the `tzdata` package's. `zoneinfo` alone prefers the system's."""

import re
import zoneinfo
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import tzdata

_PACKAGE = Path(tzdata.__file__).parent
_VERSION = re.compile(r"(?:# version )?(\d{4}[a-z]+)")


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Any, ...]:
        return load_zone, (self.key,)  # a zone that was read from a file refuses to be pickled


@cache
def load_zone(name: str) -> ZoneInfo:
    """Raises what `ZoneInfo` does for a name that is no zone."""
    if name in _packaged_names() and _system_version() < tzdata.IANA_VERSION:
        with (_PACKAGE / "zoneinfo" / name).open("rb") as file:
            return _PackagedZone.from_file(file, key=name)
    return ZoneInfo(name)


@cache
def _packaged_names() -> frozenset[str]:
    return frozenset((_PACKAGE / "zones").read_text(encoding="ascii").split())


@cache
def _system_version() -> str:
    """Such as 2025b. Empty, and so the oldest, where the system does not say."""
    folder = next((Path(folder) for folder in zoneinfo.TZPATH if Path(folder).is_dir()), None)
    for name in ("tzdata.zi", "+VERSION") if folder else ():
        with suppress(OSError, UnicodeError), Path(folder or "", name).open(encoding="ascii") as file:
            if version := _VERSION.match(file.readline()):
                return version[1]
    return ""
