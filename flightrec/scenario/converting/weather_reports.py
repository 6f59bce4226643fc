"""A `weather` table: spells with a start and an end, or stations' observations, each of which holds until the next."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Layout
from flightrec.scenario.converting.convert import convert
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.matching import Header, find_headers, known_keys
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key, number_or_none
from flightrec.scenario.schema import NUMBER

_MILE = 1.609344
_HOUR = 60
# As the Iowa Environmental Mesonet and aviationweather.gov spell them, and some plainer ones.
_OBSERVED = {
    "airport": "station stationid icao icaoid",
    "start": "valid validutc observationtime obstime reporttime observed datetime timestamp time timeutc",
    "condition": "wxcodes wxstring wx presentweather weather metar rawtext rawob",
}
OBSERVATION_KEYS = {name for names in _OBSERVED.values() for name in names.split()}
_METAR_TIMES = ("valid", "observationtime", "obstime", "reporttime")  # always in UTC
_MEASUREMENTS: dict[str, tuple[str, Callable[[float], float]]] = {
    "tmpf": ("temperature_c", lambda degrees: (degrees - 32) / 1.8),
    **dict.fromkeys(("tmpc", "tempc"), ("temperature_c", float)),
    **dict.fromkeys(("sknt", "windspeedkt", "wspd"), ("wind_kt", float)),
    **dict.fromkeys(("vsby", "visibilitystatutemi", "visib"), ("visibility_km", lambda miles: miles * _MILE)),
}
_UNMEASURED = ("M", "T")  # missing, and a trace
_OF_THE_STATION = ("lat", "lon", "latitude", "longitude", "elev", "elevation", "elevationm")
_GROUP = re.compile(r"[-+]?(?:VC)?((?:MI|BC|PR|DR|BL|SH|TS|FZ|DZ|RA|SN|SG|IC|PL|GR|GS|UP|BR|FG|FU|VA|DU|SA|HZ|SQ)+)")
_WHOLE_METAR = re.compile(r"\b\d{6}Z\b")
_PHENOMENA = {"thunderstorm": "TS", "snow": "SN|SG|PL|FZRA|FZDZ", "fog": "FG|BR", "rain": "RA|DZ|SH|GR|GS"}


def convert_weather(sheet: Sheet, reading: Reading, faults: list[Fault]) -> Clean | None:
    """Every further column that holds mostly numbers is kept, as a measurement."""
    layout = LAYOUTS["weather"]
    match = find_headers(
        sheet, layout.columns, reading.mapping("weather", layout.columns), reading.ignored, is_schedule=False
    )
    headers = [header for header in match.headers if header not in match.ignored]
    if "end" in match.chosen or not headers:
        return convert(sheet, _with_measurements(layout, headers, reading), reading, faults)
    by_key = {header.key: header for header in headers}
    chosen = {
        column: by_key[name]
        for column, names in _OBSERVED.items()
        for name in reversed(names.split())
        if name in by_key
    } | match.chosen
    if "start" not in chosen and "date" in chosen:
        chosen["start"] = chosen.pop("date")
    return _observations(sheet, headers, chosen, reading, faults)


def _with_measurements(layout: Layout, headers: list[Header], reading: Reading) -> Layout:
    ours = known_keys(layout.columns, reading.columns)
    schema = layout.schema
    for header in headers:
        texts = [text for text in header.texts[:100] if text not in layout.blanks]
        if header.key and header.key not in ours and sum(map(_is_number, texts)) * 2 >= len(texts):
            schema = schema.append(pa.field("_".join(header.text.lower().split()), NUMBER))
            ours.add(header.key)
    return layout._replace(schema=schema)


def _is_number(text: str) -> bool:
    return number_or_none(text) is not None


def _observations(
    sheet: Sheet, headers: list[Header], chosen: dict[str, Header], reading: Reading, faults: list[Fault]
) -> Clean | None:
    named = {f"weather.{column}": header.text for column, header in chosen.items()}
    clocks = {header.key: "UTC" for header in chosen.values() if header.key in _METAR_TIMES}
    reading = replace(reading, columns={**reading.columns, **named}, clocks=clocks | dict(reading.clocks))
    # A visibility of 10+ miles is read without its sign.
    layout = LAYOUTS["weather"]._replace(required=("airport", "start"), blanks=_UNMEASURED)
    measured = [header for header in headers if header.key not in _OF_THE_STATION and _is_measurement(header)]
    clean = convert(sheet, _with_measurements(layout, measured, reading), reading, faults)
    if clean is None:
        return None
    if "condition" in chosen and chosen["condition"].key != "condition":
        clean = clean.with_column("condition", list(map(_condition, clean["condition"])))
    clean = _in_our_units(_until_the_next(clean))
    clean.accounts[0].remark_on("start", "each observation holds until its station's next")
    return clean


def _is_measurement(header: Header) -> bool:
    texts = [text for text in header.texts if text not in _UNMEASURED]
    return header.key in _MEASUREMENTS or (bool(texts) and all(map(_is_number, texts)))


def _condition(report: str | None) -> str:
    """A report that names no weather means that there is none."""
    words = re.split(r"\s(?:RMK|TEMPO|BECMG|NOSIG)\b", report or "")[0].split()
    groups = [found[1] for word in words if (found := _GROUP.fullmatch(word))]
    if report and not groups and not _WHOLE_METAR.search(report):
        return report  # in plain words
    pairs = " ".join(group[start : start + 4] for group in groups for start in range(0, len(group), 2))
    return next((name for name, codes in _PHENOMENA.items() if re.search(rf"\b(?:{codes})", pairs)), "clear")


def _until_the_next(clean: Clean) -> Clean:
    """A station's last one holds for as long as the one before it did, and at least an hour."""
    by_station = defaultdict(set)
    for airport, start in zip(clean["airport"], clean["start"], strict=True):
        if start is not None:
            by_station[airport].add(start)
    ends: dict[tuple[str, int], int] = {}
    for airport, starts in by_station.items():
        times = sorted(starts)
        times.append(times[-1] + max(_HOUR, times[-1] - times[max(0, len(times) - 2)]))
        ends |= {(airport, start): end for start, end in pairwise(times)}
    return clean.with_column("end", list(map(ends.get, zip(clean["airport"], clean["start"], strict=True))))


def _in_our_units(clean: Clean) -> Clean:
    table = clean.table
    for place, name in enumerate(table.column_names):
        ours, to_ours = _MEASUREMENTS.get(key(name), (name, float))
        if ours not in table.column_names:
            values = [None if value is None else round(to_ours(value), 2) for value in clean[name]]
            table = table.set_column(place, ours, make_array(values, NUMBER))
            clean.accounts[0].remark_on(name, f"as {ours}")
    return replace(clean, table=table, _lists={})
