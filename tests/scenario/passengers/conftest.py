import pytest

import flightrec

FILES = {
    "flights": """flight,origin,destination,departure,arrival,tail
        ZZ1,BOS,ORD,2026-03-02 08:00,2026-03-02 10:00,N1
        ZZ2,ORD,DEN,2026-03-02 11:00,2026-03-02 13:00,N1
        ZZ3,DEN,ORD,2026-03-02 16:00,2026-03-02 18:00,N1
        ZZ4,ORD,BOS,2026-03-02 19:00,2026-03-02 21:00,N1""",
    "aircraft": "tail,type\nN1,A320",
    "itineraries": "itinerary,flight,passengers,cabin\nA,ZZ1,3,economy\nA,ZZ2,3,economy\nB,ZZ2,2,business",
    "cabins": "type,cabin,seats\nA320,business,4\nA320,economy,20",
}


class Folder:
    """An invented day with bookings, in which any file can be replaced, or left out with None."""

    def __init__(self, path):
        self.path = path
        self.files = FILES

    def write(self, **files):
        for old in self.path.glob("*.csv"):
            old.unlink()
        for name, text in (FILES | files).items():
            if text is not None:
                lines = "".join(f"{line.strip()}\n" for line in text.splitlines())
                (self.path / f"{name}.csv").write_text(lines, encoding="utf-8")
        return self.path

    def read(self, settings=None, **files):
        return flightrec.read_scenario(self.write(**files), **settings or {})

    def trips(self, settings=None, **files):
        bookings = self.read(settings, **files)._day.passengers.bookings
        return {name: [leg.flight for leg in booking.legs] for name, booking in bookings.items()}

    def faults(self, settings=None, **files):
        with pytest.raises(flightrec.InputError) as caught:
            self.read(settings, **files)
        return [str(fault) for fault in caught.value.faults]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
