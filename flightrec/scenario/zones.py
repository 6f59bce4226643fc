"""Airport codes and their time zones."""

from collections.abc import Mapping
from functools import cache
from zoneinfo import ZoneInfo

# Closed since, so airportsdata has dropped them, but on-time records still hold them.
_RETIRED = {"PFN": "America/Chicago"}


@cache
def _known() -> dict[str, tuple[str, str]]:
    """The preferred code and the zone of each IATA and ICAO code."""
    import airportsdata

    known = {code: (code, zone) for code, zone in _RETIRED.items()}
    for icao, airport in airportsdata.load().items():
        entry = (airport["iata"] or icao, airport["tz"])
        if len(icao) == 4:
            known[icao] = entry
        if airport["iata"]:
            known[airport["iata"]] = entry
    return known


def airport_code(code: str) -> str:
    """The IATA code for a known ICAO one; any other code as it is."""
    return _known()[code][0] if len(code) == 4 and code in _known() else code


def airport_zone(code: str, overrides: Mapping[str, str]) -> ZoneInfo | None:
    """The airport's local zone, from `overrides` or else from airportsdata."""
    name = overrides.get(code) or _known().get(code, ("", ""))[1]
    return ZoneInfo(name) if name else None
