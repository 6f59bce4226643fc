"""A small invented instance in the challenge's format. Recovery runs from 10:00 on 7 January to 06:00 on the 10th."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared"
REFEREE = SHARED / "referee_roadef.py"
needs_the_referee = pytest.mark.skipif(not REFEREE.is_file(), reason="needs the referee and the public data sets")

DATES = ("07/01/06", "08/01/06", "09/01/06")
JET = "J#1 J Jets 2/10/90 600 1000 40 20 AAA NULL"
DENSE_JET = "J#2 J Jets 0/0/120 600 1100 40 20 AAA NULL"
SMALL_JET = "K#1 K Jets 0/5/40 200 700 30 50 BBB NULL"
PROP = "P#1 P Props 0/0/30 100 300 20 20 CCC NULL"
SHUTTLE = "TranspCom#1 TranspCom TranspCom -1/-1/-1 120 0 10 10 AAA NULL"
_FLIGHTS = {
    "1 AAA BBB 08:00 09:00 0": "J#1",
    "2 BBB CCC 12:00 13:10 0": "J#1",
    "3 CCC AAA 13:40 15:40 2": "J#1",
    "4 AAA FAR 11:00 17:00 0": "J#2",
    "5 FAR AAA 19:00 01:00+1 0": "J#2",
    "6 BBB AAA 14:00 15:00 0": "K#1",
    "7 AAA BBB 18:00 19:00 0": "K#1",
    "8 CCC BBB 15:00 16:10 0": "P#1",
    "9 BBB CCC 20:00 21:10 0": "P#1",
    "10 AAA BBB 16:30 17:30 0": "TranspCom#1",
    "11 BBB AAA 21:00 22:00 0": "TranspCom#1",
}
_MINUTES = {"AAA BBB": "60 D", "BBB CCC": "70 D", "AAA CCC": "120 C", "AAA FAR": "360 I"}


def _rates(scale):
    return " ".join(f"{c} {h} {scale * (3 - i) * (j + 1)}" for i, c in enumerate("FBE") for j, h in enumerate("DCI"))


FILES = {
    "config": [
        "07/01/06 10:00 10/01/06 06:00",
        _rates(0.25),
        _rates(100),
        _rates(300),
        "F B D 10 F E D 30 B E D 20 B E C 40 F E I 90 B E I 80",
        "20000 5000 1000",
        "1 1 1",
    ],
    "aircraft": [JET, DENSE_JET, SMALL_JET, PROP, SHUTTLE],
    "airports": ["AAA 0 0 02:00 05:00 2 3 05:00 00:00", "BBB 2 2 00:00 00:00", "CCC 2 2 00:00 00:00"],
    "dist": [f"{' '.join(pair.split()[::way])} {rest}" for pair, rest in _MINUTES.items() for way in (1, -1)],
    "flights": list(_FLIGHTS),
    "rotations": [f"{flight.split()[0]} {date} {tail}" for date in DATES for flight, tail in _FLIGHTS.items()],
    "itineraries": [
        "1 A 100.5 4 1 07/01/06 E 2 07/01/06 B",  # under way
        "2 A 200 6 4 07/01/06 E",  # intercontinental
        "3 R 50 5 6 07/01/06 B",
        "4 A 80 3 6 07/01/06 E 10 07/01/06 E",  # out, and back by shuttle
        "5 A 90 2 2 08/01/06 F 3 08/01/06 F",
        "6 A 60 7 8 07/01/06 E",
        "7 A 70 2 1 07/01/06 E 6 07/01/06 E",  # out and back, and under way
        "8 R 300 2 6 08/01/06 B 4 09/01/06 E",
        "9 A 40 9 1 07/01/06 E",  # arrived
    ],
    "position": ["AAA J 2/10/90 1 J 0/0/120 1 #", "BBB K 0/5/40 1 #", "CCC P 0/0/30 1 #"],
    "alt_flights": [],
    "alt_aircraft": [],
    "alt_airports": [],
}


def write_instance(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, lines in (FILES | files).items():
        (folder / f"{name}.csv").write_text("\n".join([*lines, "#\n"]))
    return folder


def with_maintenance(plane, text):
    return [line.replace("NULL", text) if line == plane else line for line in FILES["aircraft"]]
