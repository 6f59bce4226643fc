"""An `airports` table, for a scenario or for a history."""

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import convert
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.options import parse_zone
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import BadValue, key


def convert_airports(sheet: Sheet, reading: Reading, faults: list[Fault], *, has_passengers: bool) -> Clean | None:
    """As `convert` does. Without passengers, a `connection` column that holds something else is passed over."""
    found: list[Fault] = []
    airports = convert(sheet, LAYOUTS["airports"], reading, found)
    header = airports.headers.get("connection") if airports and not has_passengers else None
    harmless = [fault for fault in found if header and key(fault.column or "") == key(header)]
    faults += [fault for fault in found if fault not in harmless]
    if airports is None:
        return None
    bad_rows = {fault.row for fault in found if fault not in harmless}
    if harmless:
        warning = f'column "{header}" is not used, since "{harmless[0].value or header}" {harmless[0].problem}'
        airports = airports.with_column("connection", [None] * len(airports)).with_warning(warning)
    for index, cells in enumerate(zip(airports["timezone"], airports["connection"], strict=True)):
        if cells == (None, None) and airports.rows[index] not in bad_rows:
            faults.append(airports.fault(index, "timezone", "is blank", fix="Give it a timezone or a connection"))
    return with_proper_zones(airports, faults)


def zones_in(airports: Clean) -> dict[str, str]:
    return {airport: zone for airport, zone in airports.lookup("airport", "timezone").items() if zone}


def with_proper_zones(table: Clean, faults: list[Fault]) -> Clean:
    zones = []
    for index, text in enumerate(table["timezone"]):
        try:
            zones.append(text and parse_zone(text))
        except BadValue as error:
            faults.append(table.fault(index, "timezone", error.problem, text, error.fix))
            zones.append("UTC")
    return table.with_column("timezone", zones)
