"""Features that give people notice, and that space the movements on a runway."""

from flightrec.testing._disruptions import crowd, outage
from flightrec.testing._draft import Draft


def notice(draft: Draft) -> None:
    """With an outage, so that another tail is wanted."""
    outage(draft)
    draft.settings["notice"] = draft.some_flight()["departure"] + draft.number(1, 4)


def reopening_rate(draft: Draft) -> None:
    airport, first, last = crowd(draft, "movement_limit")
    draft.disrupt("closure", airport, start=min(first, 0), end=max(1, draft.number(first + 1, last)))
    draft.settings["reopening_rate"] = draft.pick(10, 6, 20, 25, 70)
    draft.settings["reopening_minutes"] = draft.pick(120, 4, 9)


def even_spread(draft: Draft) -> None:
    airport, first, _ = crowd(draft, "movement_limit")
    rate = {"value": draft.pick(3, 2, 4, 7), "period": draft.pick(30, 11, 5, None)}
    draft.disrupt("movement_limit", airport, start=first - draft.number(0, 1), **rate)
    draft.settings["even_spread"] = True
