"""What a header says, word by word: "Gate Departure (Scheduled)" and SOBT say the same."""

import re
import unicodedata
from functools import lru_cache

UNKNOWN = "?"

_WORDS = {
    "departure": "dep depart departs departure departures departing dpt dept abflug salida partida partenza vertrek",
    "arrival": "arr arrive arrives arrival arrivals arriving ankunft arrivee llegada chegada arrivo aankomst",
    "origin": "origin orig org source origen origem origine von",
    "destination": "destination dest dst des destino destinazione ziel nach",
    "from": "from",
    "to": "to",
    "airport": "airport apt ap arpt aerodrome station stn port flughafen aeropuerto aeroport aeroporto",
    "code": "code cd designator",
    "code iata": "iata",
    "code icao": "icao",
    "id": "id identifier",
    "name": "name city description",
    "scheduled": "scheduled schedule sched sch schd skd sked planned plan filed published crs timetable original"
    " prevista previsto programada geplant prevue",
    "estimated": "estimated estimate est estd expected exp revised new latest forecast predicted estimada",
    "actual": "actual actuals act real",
    "time": "time times tm datetime timestamp hora heure zeit uhrzeit",
    "date": "date dates dt datum fecha data",
    "gate": "gate",
    "block": "block blocks blk chocks blh",
    "runway": "runway wheels",
    "departure gate": "out pushback offblock offblocks obt",
    "arrival gate": "in onblock onblocks inblock ibt",
    "departure runway": "off takeoff tkof airborne",
    "arrival runway": "on landing landed touchdown tdwn",
    "scheduled departure time": "std ptd",
    "scheduled arrival time": "sta pta",
    "estimated departure time": "etd",
    "estimated arrival time": "eta",
    "actual departure time": "atd",
    "actual arrival time": "ata",
    "scheduled departure gate time": "sobt",
    "scheduled arrival gate time": "sibt",
    "estimated departure gate time": "eobt tobt",
    "estimated arrival gate time": "eibt",
    "actual departure gate time": "aobt",
    "actual arrival gate time": "aibt",
    "estimated departure runway time": "etot ctot",
    "estimated arrival runway time": "eldt",
    "actual departure runway time": "atot",
    "actual arrival runway time": "aldt",
    "flight": "flight flights flt fl leg flug vuelo voo vol volo vlucht",
    "flight code": "ident",
    "number": "number num no nr nbr nummer numero",
    "aircraft": "aircraft ac acft aircraf plane airplane airframe flugzeug avion aeronave",
    "tail": "tail reg regn rego registration registry tailsign kennzeichen matricula immatriculation immat",
    "type": "type typ tipo model variant subtype",
    "aircraft type": "equipment equip eqp eqpt eqt fleet subfleet",
    "carrier": "carrier airline operator",
    "operating": "op ops operating operation operations operated operates operational reporting unique",
    "marketing": "marketing mkt marketed codeshare codeshares codeshared",
    "status": "status state",
    "cancel": "cancel cancels cancelled canceled cancellation cancelation cnl cnx cxl cxld canx cncl"
    " annulliert annule cancelado cancellato",
    "divert": "divert diverted diversion div",
    "reason": "reason",
    "duration": "duration dur elapsed length",
    "delay": "delay delays delayed dly",
    "cost": "cost costs penalty",
    "swap": "swap swaps",
    "most": "max maximum",
    "passengers": "pax passenger passengers",
    "route": "route routing sector segment pair",
    "onward": "onward next onwards",
    "year": "year yr",
    "month": "month",
    "day": "day",
    "days": "days frequency freq dow doop dops weekday weekdays",
    "week": "week weekly",
    "period": "period valid validity",
    "period effective": "eff effective",
    "first": "start begin first",
    "last": "end until till last thru through",
    "period last": "disc discontinue discontinued discontinuation expiry expires",
    "bookkeeping": "created updated modified printed exported loaded booked boarding checkin taxi seen",
    "": "of the de at by is sign flag ind indicator total count min mins minutes hhmm hh mm ss dd yy yyyy h hrs hours"
    " utc gmt z zulu lt local loc lcl l",
}
_MEANINGS = {word: frozenset(meaning.split()) for meaning, words in _WORDS.items() for word in words.split()}
# Words that mean something else together than apart.
_PHRASES = [
    (re.compile(pattern), words)
    for pattern, words in (
        (r"\boff (blocks?|chocks|gate)\b|\b(blocks?|chocks) (off|out|away)\b|\bpush back\b", "offblock"),
        (r"\b(on|in) (blocks?|chocks|gate)\b|\b(blocks?|chocks) (on|in)\b", "onblock"),
        (r"\btake off\b", "takeoff"),
        (r"\btouch down\b", "touchdown"),
        (r"\ba c\b", "ac"),
        (r"\bcode share\b", "codeshare"),
        (r"\bcity pair\b", "pair"),
        (r"\bin (?=min|hours|utc|gmt|local|lt\b)", ""),
        (r"\b(dep|arr)[a-z]* (gate|runway)$", "stand"),  # which one, not when
    )
]
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)|[\W_]+")
_LONGEST_HEADER = 100


def split_words(header: str) -> list[str]:
    """In small letters and without accents. CRSDepTime and crsdeptime both give three words."""
    decomposed = unicodedata.normalize("NFKD", header[:_LONGEST_HEADER].replace("#", " number ").replace("º", "o"))
    text = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    if text.casefold() in _MEANINGS:
        return [text.casefold()]
    return [word for run in _WORD_BREAK.split(text) if run for word in _unglue(run.casefold()) or [run.casefold()]]


@lru_cache(maxsize=4096)
def meanings_of(header: str) -> frozenset[str]:
    """Holds UNKNOWN where a word is not in the vocabulary, unless it is a number or stands in brackets."""
    meanings: set[str] = set()
    outside = set(split_words(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", header[:_LONGEST_HEADER])))
    text = " ".join(split_words(header))
    for phrase, words in _PHRASES:
        text = phrase.sub(words, text)
    for word in text.split():
        if word in _MEANINGS:
            meanings |= _MEANINGS[word]
        elif not word.isdecimal() and (word in outside or word == "stand"):
            meanings.add(UNKNOWN)
    return frozenset(meanings)


@lru_cache(maxsize=4096)
def _unglue(run: str) -> tuple[str, ...]:
    """Known words that make up the run, or none. Short ones are too common inside other words to count."""
    if run in _MEANINGS:
        return (run,)
    for length in range(len(run) - 1, 1, -1):
        first = run[:length]
        rest = run[length:]
        if first in _MEANINGS and first not in ("in", "on", "at", "de", "is", "to", "no") and (others := _unglue(rest)):
            return (first, *others)
    return ()
