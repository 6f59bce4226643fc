"""What news does to the earlier disruptions: ends them early, sets another rate, or adds nothing. Unix minutes."""

from collections.abc import Iterator

from flightrec.plan.next_wave import Row
from flightrec.scenario.clocks import clock_text, from_until, until
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.values import some
from flightrec.scenario.resolve_airports import first_open
from flightrec.scenario.resolve_rows import given
from flightrec.scenario.schema import LIMIT_KINDS

# What such a disruption makes its target, and the word that ends it early.
_SPELLS = {
    "closure": ("closed", "reopen"),
    "outage": ("out of service", "release"),
    "crew_outage": ("off duty", "release"),
}


class NextDisruptions:
    """`rows` begin as the earlier disruptions, each with its `start` written down. `day` is that of the new wave."""

    def __init__(self, day: Day, earlier: list[Row]) -> None:
        self._day = day
        self.rows = earlier

    def _interval(self, row: Row) -> tuple[int, int]:
        return given(row["start"], self._day.start), given(row["end"], FOREVER)

    def _like(self, news: Row) -> list[Row]:
        return [row for row in self.rows if (row["kind"], row["target"]) == (news["kind"], news["target"])]

    def end_early(self, news: Row) -> None:
        """Each closure or outage of the target that holds at `end` of the news stops then. Later ones stay."""
        target = news["target"]
        minute = news["end"]
        own = [row for row in self._like(news) if row["daily_start"] is None]
        holding = [row for row in own if row["start"] <= minute <= given(row["end"], FOREVER)]
        if not holding:
            state, word = _SPELLS[news["kind"]]
            known = some(from_until(self._day, target, *self._interval(row)) for row in own)
            fix = f"It is {state} {known}" if own else "Leave it out. What repeats daily is not ended this way"
            problem = f"is not {state} at {clock_text(self._day, target, minute)}"
            raise InputError(Fault(problem, word, value=target, fix=fix))
        for row in holding:
            row["end"] = minute
        self.rows = [row for row in self.rows if not (row in holding and row["start"] == minute)]

    def set_rate(self, news: Row) -> None:
        """The airport's earlier limits of that kind give way for the time of the new one."""
        start, end = self._interval(news)
        rows = []
        for row in self.rows:
            opens = given(row["start"], -FOREVER)  # a daily one may have none
            closes = given(row["end"], FOREVER)
            if row in self._like(news) and opens < end and start < closes:
                rows += [row | {"end": start}] if opens < start else []
                rows += [row | {"start": end}] if end < closes else []
            else:
                rows.append(row)
        self.rows = [*rows, news]

    def idle_news(self, news: list[Row]) -> Iterator[str]:
        """Whoever gives a disruption that lies inside an earlier one may have meant it to take that one's place."""
        for row in (row for row in news if row["daily_start"] is None):
            target = row["target"]
            start, end = self._interval(row)
            earlier = [old for old in self._like(row) if old["daily_start"] is None]
            if row["kind"] in _SPELLS:
                state, word = _SPELLS[row["kind"]]
                lasts = first_open(list(map(self._interval, earlier)), max(start, self._day.start))
                if self._day.start < end <= lasts:
                    sooner = f". To end it sooner: --{word} {target} {clock_text(self._day, target, end)[:5]}"
                    when = from_until(self._day, target, start, end)
                    yield (
                        f"the new {row['kind']} of {target} {when} changes nothing, "
                        f"since it is already {state} {until(self._day, target, lasts)}{sooner if end < lasts else ''}"
                    )
            elif row["kind"] in LIMIT_KINDS:
                yield from self._idle_limit(row, earlier)
            elif row["kind"] == "delay" and (held := max((old["value"] for old in earlier), default=0)) > row["value"]:
                yield f"the new delay of {target} changes nothing, since it is already held for {held} minutes"

    def _idle_limit(self, news: Row, earlier: list[Row]) -> Iterator[str]:
        start, end = self._interval(news)
        tighter = [row for row in earlier if row["period"] == news["period"] and row["value"] < news["value"]]
        if first_open(list(map(self._interval, tighter)), max(start, self._day.start)) >= end > self._day.start:
            yield (
                f"the new {news['kind']} of {news['value']} at {news['target']} lies inside a lower one, which still "
                "holds. To set a new rate in its place, use --limit"
            )
