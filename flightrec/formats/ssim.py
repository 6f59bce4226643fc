"""IATA SSIM chapter 7 schedules, as a timetable with a row for each leg and period."""

import re
from collections import defaultdict
from collections.abc import Iterator

import pyarrow as pa

from flightrec.formats.sources import Source
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.account import PassedOver, spell_rows
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.reading import spell_day
from flightrec.scenario.parsing.sheet import Sheet, text_column
from flightrec.scenario.parsing.stamps import Habits
from flightrec.scenario.parsing.values import BadValue

_RECORD_LENGTH = 200
# By their first and last byte in the standard, which counts from 1.
_FIELDS = {
    "suffix": (2, 2),
    "carrier": (3, 5),
    "number": (6, 9),
    "service": (14, 14),
    "period_start": (15, 21),
    "period_end": (22, 28),
    "days": (29, 35),
    "every": (36, 36),  # so many weeks
    "origin": (37, 39),
    "departure": (44, 47),  # of the aircraft; the passengers' may differ
    "departure_offset": (48, 52),
    "destination": (55, 57),
    "arrival": (58, 61),
    "arrival_offset": (66, 70),
    "type": (73, 75),
    "onward_carrier": (138, 140),
    "onward_number": (141, 144),
    "layover": (145, 145),  # whole days before the onward flight
    "onward_suffix": (146, 146),
    "disclosure": (149, 149),
}
_COLUMNS = (
    "flight",
    "carrier",
    "origin",
    "destination",
    "departure",
    "arrival",
    "type",
    "period_start",
    "period_end",
    "days",
    "onward",
)
_SURFACE = ("BUS", "TRN", "TRS", "RFS", "LMO", "LCH", "HOV")
_OPERATED_BY_ANOTHER = "050"  # the data element that names the operating flight
_LONGEST_PERIOD = 800  # days for which an open-ended fortnightly leg is spelt out

Leg = dict[str, str]


def read_ssim(source: Source) -> Sheet:
    file = source.name
    legs = _read_records(source.content().decode("latin-1").removeprefix("\xef\xbb\xbf"), file)
    left_out = defaultdict(list)
    rows = []
    cells = []
    is_all_marketed = all(leg["disclosure"] in ("L", "Z") for leg in legs.values())
    for row, leg in legs.items():
        if leg["service"] in ("U", "V") or leg["type"] in _SURFACE:
            left_out["by road, rail or water"].append(row)
        elif leg["disclosure"] in ("L", "Z") and not is_all_marketed:
            left_out["a codeshare that another airline operates"].append(row)
        else:
            for first, last in _periods(leg):
                rows.append(row)
                cells.append(_timetable_row(leg) | {"period_start": first, "period_end": last})
    table = pa.Table.from_arrays([text_column(each[name] for each in cells) for name in _COLUMNS], names=_COLUMNS)
    return Sheet(
        file,
        table,
        rows,
        None,
        warnings=tuple(f"{file}, {spell_rows(found)}: left out, as {reason}" for reason, found in left_out.items()),
        passed_over=tuple(PassedOver(*each) for each in left_out.items()),
        shown_clock="local" if {leg["mode"] for leg in legs.values()} == {"L"} else "UTC",
    )


def _read_records(text: str, file: str) -> dict[int, Leg]:
    """The legs by their line, each with its carrier's time mode."""
    lines = re.split(r"\r\n?|\n", text.rstrip("\x1a\r\n"))
    if len(lines) == 1:
        lines = [text[start : start + _RECORD_LENGTH] for start in range(0, len(lines[0]), _RECORD_LENGTH)]
    legs: dict[int, Leg] = {}
    faults: list[Fault] = []
    mode = last_kind = ""
    for row, line in enumerate(lines, 1):
        kind = line[:1].strip()
        line = line.ljust(_RECORD_LENGTH)
        if kind == "2":
            mode = line[1]
        elif kind == "3":
            legs[row] = {name: line[first - 1 : last].strip() for name, (first, last) in _FIELDS.items()}
            legs[row]["mode"] = mode
            faults += _leg_faults(legs[row], file, row)
        elif kind == "4" and legs and line[30:33] == _OPERATED_BY_ANOTHER:
            legs[next(reversed(legs))]["disclosure"] = "L"
        elif kind not in ("", "0", "1", "4", "5") or (not kind and line.strip()):
            faults.append(
                Fault("is not a record of SSIM", file, row, value=line.strip(), fix="Each starts with 1 to 5")
            )
        last_kind = kind if kind not in ("", "0") else last_kind
    if any(leg["mode"] not in ("L", "U") for leg in legs.values()):
        fix = "Its carrier record, before the legs, starts with 2U for UTC or 2L for local times"
        faults.append(Fault("does not say which clock its times are on", file, fix=fix))
    if faults:
        raise InputError(faults[:100])
    if last_kind != "5":
        raise InputError(
            Fault(
                "has no trailer record, so it may be cut short",
                file,
                fix="If it is whole, add a line that starts with 5",
            )
        )
    return legs


def _leg_faults(leg: Leg, file: str, row: int) -> Iterator[Fault]:
    forms = {"departure": r"\d{4}", "arrival": r"\d{4}", "days": r"[1-7 ]+", "every": r"[1-9]?"}
    if leg["mode"] == "L":
        forms |= dict.fromkeys(("departure_offset", "arrival_offset"), r"[-+]\d{4}")
    for name, form in forms.items():
        if not re.fullmatch(form, leg[name]):
            first, last = _FIELDS[name]
            yield Fault(
                f"is not what belongs in bytes {first} to {last}",
                file,
                row,
                name,
                leg[name],
                "Check that no space was lost",
            )


def _timetable_row(leg: Leg) -> Leg:
    """An arrival is the first such time after the departure, so its date variation is not needed."""
    row = leg | {"flight": _name(leg, ""), "onward": "" if leg["layover"].strip("0") else _name(leg, "onward_")}
    for end in ("departure", "arrival"):
        row[end] = f"{leg[end][:2]}:{leg[end][2:]}{leg[f'{end}_offset'] if leg['mode'] == 'L' else 'Z'}"
    return row | {"days": "".join(day if day in leg["days"] else "." for day in "1234567")}


def _name(leg: Leg, prefix: str) -> str:
    number = leg[f"{prefix}number"].lstrip("0")
    return number and leg[f"{prefix}carrier"] + number + leg[f"{prefix}suffix"]


def _periods(leg: Leg) -> list[tuple[str, str]]:
    """A leg that operates every other week has a period for each such week."""
    whole = [(leg["period_start"], leg["period_end"])]
    if leg["every"] in ("", "1"):
        return whole
    try:
        first = parse_date(leg["period_start"], Habits())
        last = first + _LONGEST_PERIOD if "XXX" in leg["period_end"] else parse_date(leg["period_end"], Habits())
    except BadValue:
        return whole  # reported as any timetable's is
    starts = range(first, min(last, first + _LONGEST_PERIOD) + 1, 7 * int(leg["every"]))
    return [(spell_day(start), spell_day(min(start + 6, last))) for start in starts]
