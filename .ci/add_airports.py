"""Adds to flightrec's airport tables the codes that they lack: python .ci/add_airports.py AIRPORTSDATA_CSV

No code that is there changes, since stored scenarios and invented days rest on it.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

from flightrec.geography import airports

_SAME_PLACE_KM = 100


def add_airports(source: Path) -> None:
    airfields = defaultdict[str, list[str]](list)
    for line in airports.AIRFIELDS_FILE.read_text(encoding="ascii").splitlines():
        zone, *codes = line.split()
        airfields[zone] += codes
    lines = []
    with source.open(encoding="utf-8") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["iata"])
    for row in rows:
        icao = row["icao"] if len(row["icao"]) == 4 and not airports.airport_zone(row["icao"], {}) else ""
        listed = airports.Airport(row["iata"], row["tz"], round(float(row["lat"]), 1), round(float(row["lon"]), 1))
        known = airports.find_airport(listed.iata)
        # An IATA code that is known may since have passed to an airport elsewhere.
        is_further_code = icao and known and airports.distance_km(known, listed) < _SAME_PLACE_KM
        if is_further_code or (len(listed.iata) == 3 and listed.zone and not known):
            iata, zone, latitude, longitude = known or listed
            lines.append(f"{iata},{icao},{zone},{latitude},{longitude}\n")
        elif icao and listed.zone:
            airfields[listed.zone].append(icao)
    with airports.AIRPORTS_FILE.open("a", encoding="ascii") as file:
        file.writelines(lines)
    text = "".join(f"{zone} {' '.join(sorted(codes))}\n" for zone, codes in sorted(airfields.items()))
    airports.AIRFIELDS_FILE.write_text(text, encoding="ascii")


if __name__ == "__main__":
    add_airports(Path(sys.argv[1]))
