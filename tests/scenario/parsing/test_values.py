import pytest

from flightrec.scenario.parsing.values import BadValue, Undecided, parse_number, parse_whole


@pytest.mark.parametrize(
    "text", ["1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "1'234.5", "$1,234.5", "1.2345e3"]
)
def test_numbers_that_show_their_own_decimal_mark(text):
    assert parse_number(text, None) == 1234.5


def test_one_mark_before_three_digits_needs_the_setting():
    assert (parse_number("1,234", "."), parse_number("1,234", ",")) == (1234, 1.234)
    with pytest.raises(Undecided):
        parse_number("1,234", None)


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1,2,3", "1.2.3,4,5", "12 34", "about 5", "1_000"])
def test_not_numbers(text):
    with pytest.raises(BadValue):
        parse_number(text)


def test_minutes():
    assert [parse_whole(text) for text in ("90", "90.0", "1:30", "01:30:00", "90 min")] == [90] * 5
    with pytest.raises(BadValue):
        parse_whole("90.5")
