"""What news does to the earlier disruptions: ends them early, sets another rate, or adds nothing. Unix minutes."""

from collections.abc import Iterable, Iterator

from flightrec.plan.next_wave import Row
from flightrec.scenario.clocks import clock_text, from_until, on_clock, until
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
            known = some(from_until(self._day, self._place(news), *self._interval(row)) for row in own)
            fix = f"It is {state} {known}" if own else "Leave it out. What repeats daily is not ended this way"
            problem = f"is not {state} at {clock_text(self._day, self._place(news), minute)}"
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
            if row["kind"] in _SPELLS:
                yield from self._idle_spell(row)
            elif row["kind"] in LIMIT_KINDS:
                yield from self._idle_limit(row)
            elif row["kind"] == "delay":
                held = max((old["value"] for old in self._like(row)), default=0)
                if held > row["value"]:
                    yield f"the new delay of {row['target']} changes nothing, since it is already held {held} minutes"

    def _covered_until(self, news: Row, earlier: Iterable[Row]) -> int:
        intervals = [self._interval(row) for row in earlier if row["daily_start"] is None]
        return first_open(intervals, max(self._interval(news)[0], self._day.start))

    def _idle_spell(self, news: Row) -> Iterator[str]:
        day = self._day
        target = news["target"]
        place = self._place(news)
        start, end = self._interval(news)
        state, word = _SPELLS[news["kind"]]
        lasts = self._covered_until(news, self._like(news))
        if day.start < end <= lasts:
            idle = f"the new {news['kind']} of {target} {from_until(day, place, start, end)} changes nothing"
            sooner = f". To end it sooner: --{word} {target} {self._as_typed(news, end)}" if end < lasts else ""
            yield f"{idle}, since it is already {state} {until(day, place, lasts)}{sooner}"

    def _idle_limit(self, news: Row) -> Iterator[str]:
        alike = (row for row in self.rows if row["kind"] in (news["kind"], "movement_limit"))
        same = (row for row in alike if (row["target"], row["period"]) == (news["target"], news["period"]))
        lower = [row for row in same if row["value"] < news["value"]]
        if self._day.start < self._interval(news)[1] <= self._covered_until(news, lower):
            yield (
                f"the new {news['kind']} of {news['value']} at {news['target']} lies inside a lower one, which still "
                f"holds. A --limit takes the place of a {lower[0]['kind']} only if it is of that kind"
            )

    def _place(self, news: Row) -> str:
        """The airport on whose clock its times are told."""
        target = news["target"]
        if news["kind"] == "crew_outage" and self._day.crews:
            return self._day.crews.by_name[target].airport
        return self._day.aircraft[target].airport if news["kind"] == "outage" else target

    def _as_typed(self, news: Row, minute: int) -> str:
        """So that a flag reads it back as the same minute."""
        place = self._place(news)
        moment = on_clock(self._day, place, minute)
        has_clock = self._day.settings.timezone != "local" or place == news["target"]
        is_today = moment.date() == on_clock(self._day, place, self._day.start).date()
        return f"{moment:%H:%M}" if has_clock and is_today else moment.isoformat(timespec="minutes")
