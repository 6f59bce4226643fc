"""What a turn model says about its own training."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from flightrec.scenario.errors import printable


class Score(NamedTuple):
    predictor: str
    mae: float
    rmse: float
    met: float  # the share of turns that took no longer than predicted


class Period(NamedTuple):
    first: date
    last: date
    turns: int


@dataclass(frozen=True)
class Record:
    protocol: str
    credit: str | None
    rows: int
    dropped: Mapping[str, int]
    training: Period
    test: Period
    scores: Sequence[Score]

    def lines(self) -> list[str]:
        width = max(len(score.predictor) for score in self.scores)
        lines = [
            f"Read {self.rows:,} legs, and dropped:" if self.dropped else f"Read {self.rows:,} legs.",
            *(f"  {count:>11,}  {reason}" for reason, count in self.dropped.items()),
            *(
                f"{verb} on {period.turns:,} turns, {period.first} to {period.last}."
                for verb, period in (("Trained", self.training), ("Tested", self.test))
            ),
            "",
            f"  {'':{width}}     MAE    RMSE  Turns met",
            *(f"  {name:{width}}  {mae:6.2f}  {rmse:6.2f}  {met:9.1%}" for name, mae, rmse, met in self.scores),
            "",
            self._verdict(),
        ]
        return [printable(line) for line in lines]

    def _verdict(self) -> str:
        model = self.scores[0]
        rival = min((score for score in self.scores if not score.predictor.startswith("model")), key=lambda s: s.mae)
        if model.mae >= rival.mae:
            return f"The model does no better than the {rival.predictor}. More history may help."
        return f"The model's error is {1 - model.mae / rival.mae:.1%} below that of the {rival.predictor}."
