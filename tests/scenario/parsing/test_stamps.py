from datetime import datetime, timedelta

import pytest

from flightrec.scenario.parsing.stamps import Habits, find_habits, parse_stamp
from flightrec.scenario.parsing.values import BadValue, Undecided


def utc(text, order=None):
    stamp = parse_stamp(text, find_habits([text], order))
    minutes = (stamp.minute or 0) - (stamp.offset or 0)
    return f"{datetime(1970, 1, 1) + timedelta(days=stamp.day + (stamp.shift or 0), minutes=minutes):%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T14:30Z",
        "2026-03-14 14:30:00",
        "2026-03-14 14:30:20",
        "2026-03-14T14:29:59.999",
        "2026-03-14T09:30:00-05:00",
        "2026-03-14 20:00+0530",
        "2026-03-14 14:30:00+00",
        "2026-03-14 22:30 UTC+8",
        "2026-03-14 14.30.00",
        "2026-03-13 14:30+1",
        "2026/3/14 14:30",
        "20260314T1430Z",
        "202603141430",
        "20260314143000",
        "14/03/2026 14:30",
        "3/14/26 2:30 PM",
        "14.03.2026 14h30",
        "14MAR26 1430",
        "Sat, 14 March 2026 14:30 GMT",
        "Mar 14, 2026 2:30 p.m.",
        "2026年3月14日 下午2:30",
        "２０２６-０３-１４ １４：３０",
        "46095.60417",
        "46095,604166",
        "1773498600",
        "1773498600000",
    ],
)
def test_forms_of_one_moment(text):
    assert utc(text) == "2026-03-14 14:30"


@pytest.mark.parametrize(
    ("text", "minute", "shift"),
    [
        ("5", 5, None),
        ("730", 450, None),
        ("730.0", 450, None),
        ("0730Z", 450, None),
        ("07.30.00", 450, None),
        ("12:10 am", 10, None),
        ("2400", 1440, None),
        ("01:30+1", 90, 1),
        ("0130 (+2)", 90, 2),
    ],
)
def test_times_with_no_date(text, minute, shift):
    stamp = parse_stamp(text, Habits())
    assert (stamp.day, stamp.minute, stamp.shift) == (None, minute, shift)


def test_2400_is_the_end_of_its_day():
    assert utc("2026-03-14 24:00") == "2026-03-15 00:00"


def test_other_cells_tell_a_fraction_of_a_day_from_a_dotted_time():
    assert parse_stamp("0.25", find_habits(["0.25", "0.604166"], None)).minute == 360
    assert parse_stamp("0.25", find_habits(["0.25", "14.30"], None)).minute == 25


@pytest.mark.parametrize(
    ("text", "order", "day"),
    [("03/04/2026", "dmy", "2026-04-03"), ("03/04/2026", "mdy", "2026-03-04"), ("26-03-04", "ymd", "2026-03-04")],
)
def test_the_order_of_a_date_is_never_guessed(text, order, day):
    with pytest.raises(Undecided) as caught:
        utc(text)
    assert "date_order" in caught.value.fix
    assert utc(text, order) == f"{day} 00:00"


@pytest.mark.parametrize("text", ["2026-02-30 10:00", "2026-03-14 24:01", "1261", "soon", "0026-03-14 10:00", "1e9"])
def test_impossible_times(text):
    with pytest.raises(BadValue):
        parse_stamp(text, Habits())
