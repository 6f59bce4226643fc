"""Folds the many spellings of an aircraft type into a variant, a family and a body."""

import re
from functools import lru_cache
from typing import NamedTuple

from flightrec.scenario.parsing.values import plain
from flightrec.scenario.schema import ONE_FLEET


class FoldedType(NamedTuple):
    """Each part is None where the spelling does not say."""

    variant: str | None = None
    family: str | None = None
    body: str | None = None
    carrier: str | None = None


# By body and family: each variant's pattern, which must match the start of a spelling without its punctuation.
# They cover makers' model numbers and ICAO and IATA codes. The first match wins; None stands for any variant.
_KNOWN: dict[str, dict[str, dict[str | None, str]]] = {
    "narrow": {
        "737NG": {
            "737-MAX": r"B?737\d?MAX|B?737[789]$|B3[789X]M|7M[789J]",
            "737-600": r"B?7376|B?736",
            "737-700": r"B?7377|B737$|73[GW]",
            "737-800": r"B?7378|B?738|73H",
            "737-900": r"B?7379|B?739|73J",
            None: r"B?737NG|B?737NEXT|737$",
        },
        "737C": {
            "737-200": r"B?737[12]|B?732",
            "737-300": r"B?7373|B?733|73C",
            "737-400": r"B?7374|B?734",
            "737-500": r"B?7375|B?735|73E",
            None: r"B?737C",
        },
        "A320": {
            "A318": r"A?318",
            "A319": r"A?319|A19N|31[ABN]",
            "A321": r"A?321|A21N|32[BQ]",
            "A320": r"A?320|A20N|32[AN]",
            None: r"A32[SXF]|32S",
        },
        "757": {"757-200": r"B?7572|B?752|75W", "757-300": r"B?7573|B?753|75T", None: r"B?757"},
        "717": {None: r"B?71[27]"},
        "MD80": {"MD-88": r"MD?88", "MD-90": r"MD?90", None: r"MD?8\d|DC98"},
        "DC9": {None: r"DC9|D9[1-5S]"},
        "A220": {None: r"A?22[013]|BCS[13]|CS[13]00|BD500"},
    },
    "regional": {
        "CRJ2": {None: r"CRJ?[12](00)?(?!\d)|CL6002B|CRJ440"},
        "CRJ7": {
            "CRJ-700": r"CRJ700|CR7|CRJ550|CL6002C",
            "CRJ-900": r"CRJ?9|CRJ1000|CRJX|CRK|CL6002[DE]",
            None: "CRJ7",
        },
        "E145": {
            "ERJ-135": r"(E|ERJ|EMB)?1(35|40)|ER[3D]",
            "ERJ-145": r"(ERJ|EMB)?145|E145.|ER4|E45X",
            None: "E145|ERJ$",
        },
        "E190": {"E170": r"(E|ERJ|EMB)?17[05]|E7[05W]", "E190": r"(E|ERJ|EMB)?19[05]|E9[05]|E29[05]"},
        "F100": {None: r"F(OKKER)?(100|70)|100$"},
        "BAE146": {None: r"BAE(146|[123]00)|B46[123]|(AVRO)?RJ(70|85|1H|100)|14[1236]$"},
    },
    "turboprop": {
        "E120": {None: r"(E|EMB)?120|EM2"},
        "SF340": {None: r"SAAB340|SF3|340B"},
        "ATR": {None: r"ATR|AT[457]"},
        "DHC8": {None: r"DHC8|DH[12348]|DASH8|Q[234]00"},
    },
    "wide": {
        "767": {
            "767-200": r"B?7672|B?762",
            "767-300": r"B?7673|B?763|76W",
            "767-400": r"B?7674|B?764",
            None: r"B?767",
        },
        "777": {None: r"B?77[237LWX]"},
        "747": {None: r"B?74[1-8H]"},
        "787": {None: r"B?78[1789X]"},
        "A300": {None: r"A3[01]0|A306|AB[46]|31[03]$"},
        "A330": {None: r"A?33[02389]"},
        "A340": {None: r"A?34[02356]"},
        "A350": {None: r"A?35[019K]"},
        "A380": {None: r"A?38[08]"},
        "MD11": {None: r"MD?11|DC10"},
    },
}
_MAKERS = re.compile(r"^(BOEING|AIRBUS( INDUSTRIE)?|EMBRAER|BOMBARDIER|CANADAIR|(MCDONNELL )?DOUGLAS|DE HAVILLAND)\W*")
_CARRIER_FIRST = re.compile(r"([A-Z][A-Z\d]|\d[A-Z])[ _/-]+(.+)")


@lru_cache(maxsize=4096)
def fold_type(spelling: str | None) -> FoldedType:
    """A spelling that is not recognised is a family of its own, with no body."""
    text = plain(spelling or "").partition(" #")[0].strip().upper()
    if not text or spelling == ONE_FLEET:
        return FoldedType()
    if folded := _recognise(text):
        return folded
    if (parts := _CARRIER_FIRST.fullmatch(text)) and (folded := _recognise(parts[2])):
        return folded._replace(carrier=parts[1])
    return FoldedType(family=_bare(text) or text)


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _recognise(text: str) -> FoldedType | None:
    found = _every_pattern().match(_bare(_MAKERS.sub("", text)))
    return _MEANINGS[int(found.lastgroup[1:])][1] if found and found.lastgroup else None


_MEANINGS = [
    (pattern, FoldedType(variant, family, body))
    for body, families in _KNOWN.items()
    for family, variants in families.items()
    for variant, pattern in variants.items()
]


@lru_cache(maxsize=1)
def _every_pattern() -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<n{index}>{pattern})" for index, (pattern, _) in enumerate(_MEANINGS)))
