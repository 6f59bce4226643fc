"""The XML files of Sabre's 2016 aircraft recovery contest."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from flightrec.formats.files import read_bytes
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario

NOTE = "Imported from a scenario of Sabre's 2016 aircraft recovery contest, with its rules and costs."

_FLIGHT = {
    "flight": "id",
    "origin": "departureAirport",
    "destination": "arrivalAirport",
    "departure": "departureTime",
    "arrival": "arrivalTime",
    "tail": "tailNumber",
}
_AIRCRAFT = {
    "tail": "tailNumber",
    "airport": "startAvailableAirport",
    "available_from": "startAvailableTime",
    "available_until": "endAvailableTime",
    "end_airport": "endAvailableAirport",
}
_MAINTENANCE = {"target": "tailNumber", "start": "startTime", "end": "endTime", "airport": "airport"}
_CLOSURE = {"target": "code", "start": "startTime", "end": "endTime"}
_DURATIONS = {"turn": "turnTime", "max_delay": "maxDelayTime"}
_COSTS = {
    "delay": "weightFlightDelay",
    "cancel": "weightCancelFlight",
    "swap": "weightFlightSwap",
    "imbalance": "weightViolateBalance",
    "position": "weightViolatePositioning",
    "maintenance": "weightCancelMaintenance",
}


def read_sabre(folder: Path) -> Scenario:
    flights = _records(folder / "Schedule.xml", "flightInfo", _FLIGHT)
    aircraft = _records(folder / "Aircraft.xml", "aircraft", _AIRCRAFT)
    maintenance = _records(folder / "Schedule.xml", "mtcInfo", _MAINTENANCE)
    closures = _records(folder / "AirportClosure.xml", "flow", _CLOSURE)
    parameters = _records(folder / "Parameters.xml", "parameters", _DURATIONS | _COSTS)
    if not (flights and aircraft and parameters):
        raise InputError(Fault("needs flights, aircraft and parameters", str(folder)))
    return Scenario(
        [_with_moments(row, "departure", "arrival") for row in flights],
        aircraft=[_with_moments(row, "available_from", "available_until") | {"type": "any"} for row in aircraft],
        disruptions=[
            _with_moments(row, "start", "end") | {"kind": kind}
            for kind, rows in (("closure", closures), ("maintenance", maintenance))
            for row in rows
        ],
        start=_moment(min(row["departure"] for row in flights)),
        end=_moment(max(row["available_until"] for row in aircraft)),
        trust_schedule=False,
        costs={name: parameters[0][name] for name in _COSTS},
        **{name: parameters[0][name] / 60 for name in _DURATIONS},
    )


def _records(path: Path, element: str, tags: Mapping[str, str]) -> list[dict[str, Any]]:
    try:
        root = ElementTree.fromstring(read_bytes(path))
    except (ElementTree.ParseError, LookupError, UnicodeError) as error:
        raise InputError(Fault(f"is not XML: {error}", path.name)) from error
    records = []
    faults = []
    for number, node in enumerate((node for node in root.iter() if _name(node) == element), 1):
        texts = {_name(child): (child.text or "").strip() for child in node}
        record: dict[str, Any] = {}
        for column, tag in tags.items():
            text = texts.get(tag)
            is_time = tag.endswith("Time")
            if not text:
                faults.append(Fault(f"<{element}> number {number} has no <{tag}>", path.name))
            elif is_time and not (text.isdecimal() and len(text) <= 10):
                faults.append(
                    Fault(f"is not seconds, in <{tag}> of <{element}> number {number}", path.name, value=text)
                )
            else:
                record[column] = int(text) if is_time else text
        records.append(record)
    if faults:
        raise InputError(faults)
    return records


def _name(node: ElementTree.Element) -> str:
    return node.tag.rpartition("}")[2]


def _moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _with_moments(row: dict[str, Any], *columns: str) -> dict[str, Any]:
    return row | {column: _moment(row[column]) for column in columns}
