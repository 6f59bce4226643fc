"""Cells that hold two things, as tracking apps write them: Mumbai (BOM), A20N (VT-ZZA), Landed 8:04 AM."""

import re

_CODE = r"[A-Z][A-Z\d]{2,3}"
_NAMED_AIRPORT = [
    re.compile(rf".*\S\s*[(\[]\s*({_CODE})(?:\s*/\s*{_CODE})?\s*[)\]]"),
    re.compile(r"([A-Z]{3,4})(?:\s*\(.+\)|\s+[-–]\s+.*[a-z].*|\s*/\s*[A-Z]{3,4})"),
]
_ROUTE = re.compile(rf"({_CODE})\s*(?:[-–—/>→ ]|->|to)\s*({_CODE})|([A-Z]{{3}})([A-Z]{{3}})")
_REGISTRATION = re.compile(
    r"(?:[A-Z]{1,2}|\d[A-Z]|[A-Z]\d|A[49][OC])-(?:[A-Z]{3,4}|[A-Z]{2}(?<=\w{3}-..))|B-[A-Z\d]{3,5}|R[AP]-C?\d{3,5}"
    r"|N[1-9]\d{0,4}[A-Z]{0,2}|(?:JA|HL|HK-?|HP-?|YV)\d[A-Z\d]{3,6}|VN-A\d{3}|UK\d{5}"
)
_MAKER = r"(?:AIRBUS|BOEING|EMBRAER|BOMBARDIER|MITSUBISHI|DE HAVILLAND(?: CANADA)?|MCDONNELL DOUGLAS|SAAB|COMAC)"
_AIRCRAFT_TYPE = re.compile(
    rf"{_MAKER} .+|(?:A?3[0-8][\dA-Z]|A22[013]|A[12]\dN|B?7[0-8][\dA-Z]|7M\d|B3\dM|BCS\d|(?:E|ERJ|EMB)[- ]?[12]\d[05]"
    r"|E[79]\d[LSW]?|CR[J279K][- ]?(?:\d{1,4}|X)?|ATR?[- ]?[47]\d?|DH[C1-48][- ]?[8A-D]?|DASH ?8|Q[234]00|MD-?\d\d"
    r"|SF34?|F100|C919)(?:[- ]?(?:\d[\dA-Z]\d|MAX ?\d*|NEO|ER|LR))*"
)
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]\s*([^()\[\]]*\S)\s*[)\]]|(\S+)\s+/\s+(\S+)")
_REPORT = re.compile(
    r"((?:landed|arrived|departed|airborne|estimated|expected|delayed|est)[a-z .]*?)(?:\s+(?:at|to|until))?:?\s+(\d.*)",
    re.IGNORECASE,
)
_LONGEST = 200


def airport_in(text: str) -> str:
    """The code that stands beside an airport's name; failing that, the whole text."""
    if 4 < len(text) <= _LONGEST:
        for pattern in _NAMED_AIRPORT:
            if found := pattern.fullmatch(text):
                return found[1]
    return text


def split_route(text: str) -> tuple[str, str] | None:
    found = _ROUTE.fullmatch(text)
    return (found[1] or found[3], found[2] or found[4]) if found else None


def is_registration(text: str) -> bool:
    return bool(_REGISTRATION.fullmatch(text.upper()) or split_aircraft(text))


def is_aircraft_type(text: str) -> bool:
    return bool(_AIRCRAFT_TYPE.fullmatch(text[:_LONGEST].upper()))


def may_hold_two(text: str) -> bool:
    """A quick look, which spares most tails and types `split_aircraft`."""
    return text[-1] in ")]" or " / " in text


def split_aircraft(text: str) -> tuple[str, str] | None:
    """The registration and the type, in whichever order they were written."""
    found = _BRACKETED.fullmatch(text[:_LONGEST])
    first, second = (found[1] or found[3], found[2] or found[4]) if found else ("", "")
    for tail, kind in ((first, second), (second, first)):
        if tail and is_aircraft_type(kind) and not is_aircraft_type(tail):
            return tail, kind
    if _REGISTRATION.fullmatch(second):
        return second, first
    return None


def split_report(text: str) -> tuple[str, str | None]:
    """The words, and the time that follows them if one does."""
    found = _REPORT.fullmatch(text[:_LONGEST]) if text[0].isalpha() else None
    return (found[1], found[2]) if found else (text, None)
