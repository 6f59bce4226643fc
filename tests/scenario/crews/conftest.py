import pytest

import flightrec

FILES = {
    "flights": """flight,origin,destination,departure,arrival,tail
        ZZ1,BOS,ORD,2026-03-02 13:00,2026-03-02 15:00,N1
        ZZ2,ORD,DEN,2026-03-02 16:00,2026-03-02 18:00,N1
        ZZ3,DEN,ORD,2026-03-02 19:00,2026-03-02 21:00,N1
        ZZ4,ORD,BOS,2026-03-02 22:00,2026-03-02 23:50,N1
        ZZ5,ORD,MSP,2026-03-02 17:00,2026-03-02 18:00,N2""",
    "aircraft": "tail,type,family,airport\nN1,A320,Airbus,\nN2,E175,,\nN3,A319,Airbus,ORD",
    "crews": "crew,type,base\nA,A320,BOS\nB,A320,ORD\nR,Airbus,ORD",
    "pairings": """crew,flight,role
        A,ZZ1,operate
        A,ZZ2,operate
        B,ZZ2,deadhead
        B,ZZ3,operate
        B,ZZ4,operate""",
}


class Folder:
    """An invented day with crews for one of its fleets. Any file can be replaced, or left out with None."""

    def __init__(self, path):
        self.path = path
        self.files = {name: "\n".join(map(str.strip, text.splitlines())) for name, text in FILES.items()}

    def write(self, **files):
        for old in self.path.glob("*.csv"):
            old.unlink()
        for name, text in (self.files | files).items():
            if text is not None:
                (self.path / f"{name}.csv").write_text("\n".join(map(str.strip, text.splitlines())), encoding="utf-8")
        return self.path

    def read(self, settings=None, **files):
        return flightrec.read_scenario(self.write(**files), **settings or {})

    def crews(self, settings=None, **files):
        return self.read(settings, **files)._day.crews

    def legs(self, settings=None, **files):
        """Such as {"B": "(ZZ2) ZZ3"}, with deadheads in brackets."""
        return {
            name: " ".join(leg.flight if leg.operates else f"({leg.flight})" for leg in crew.planned)
            for name, crew in self.crews(settings, **files).by_name.items()
            if crew.planned
        }

    def warnings(self, settings=None, **files):
        return "\n".join(self.read(settings, **files).warnings)

    def faults(self, settings=None, **files):
        with pytest.raises(flightrec.InputError) as caught:
            self.read(settings, **files)
        return [str(fault) for fault in caught.value.faults]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
