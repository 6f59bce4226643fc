import pytest

from flightrec.turns.aircraft_types import FoldedType, fold_type


@pytest.mark.parametrize(
    ("variant", "family", "spellings"),
    [
        ("737-700", "737NG", ["737-7H4", "B737", "73G", "73w", "Boeing 737-700", "B737700"]),
        ("737-800", "737NG", ["737-824", "B738", "73H", "737-800 #2"]),
        (None, "737NG", ["737NG", "CO-737NG"]),
        (None, "737C", ["737C", "WN-737C"]),
        ("A320", "A320", ["A320-232", "320", "UA-A320", "TU 320IMW", "TU 32AIMF", "Airbus A320neo"]),
        (None, "CRJ2", ["CRJ2", "CRJ-200", "CL-600-2B19", "CR2"]),
        ("CRJ-900", "CRJ7", ["CRJ-900", "CL600-2D24", "CRJ-1000"]),
        (None, "MD80", ["DC-9-82(MD-82)", "MD 83", "AA-MD80"]),
        (None, "DC9", ["DC-9-51"]),
        ("ERJ-145", "E145", ["EMB-145XR", "ERJ-145", "ER4"]),
    ],
)
def test_spellings_fold(variant, family, spellings):
    assert {fold_type(spelling)[:2] for spelling in spellings} == {(variant, family)}


def test_a_prefix_names_the_carrier():
    assert [fold_type(text).carrier for text in ("UA-A320", "B6-E190", "MD-88", "DC-9-51")] == ["UA", "B6", None, None]


def test_an_unknown_spelling_is_its_own_family_and_no_type_is_none():
    assert fold_type("Big one") == FoldedType(family="BIGONE")
    assert fold_type("any") == fold_type(None) == FoldedType()
