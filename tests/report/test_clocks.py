from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from flightrec.report.clocks import offset_changes


def minute(*moment):
    return int(datetime(*moment, tzinfo=UTC).timestamp()) // 60


def test_each_change_of_the_clocks_is_found_to_the_minute():
    start = minute(2026, 1, 1, 0, 7)
    assert offset_changes(ZoneInfo("America/New_York"), start, minute(2026, 12, 1)) == [
        (start, -300),
        (minute(2026, 3, 8, 7), -240),
        (minute(2026, 11, 1, 6), -300),
    ]
