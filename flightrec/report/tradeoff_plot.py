"""Cost against punctuality or swaps, as an SVG that needs no other file."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import NamedTuple

_WIDTH = 760
_HEIGHT = 460
_LEFT = 100
_RIGHT = _WIDTH - 36
_TOP = 72
_BOTTOM = _HEIGHT - 60
_TICKS = 6
_LABEL_ROOM = 16
_STYLE = (
    "text{font:13px system-ui,sans-serif;fill:#333}.title{font-size:17px;font-weight:600}.grid{stroke:#e3e3e3}"
    ".front{fill:none;stroke:#8db4d8;stroke-width:1.5}circle{stroke:#1c5d99;stroke-width:2;fill:#1c5d99}"
    ".unproven{fill:#fff}"
)


class Point(NamedTuple):
    name: str
    measure: float  # the on-time rate, or the number of swaps
    cost: float
    proven: bool


class _Axis(NamedTuple):
    ticks: list[float]
    place: Callable[[float], float]


def render_tradeoff(points: Sequence[Point], against: str) -> str:
    """`points` are in order of cost, and are numbered in that order."""
    by_swaps = against == "swaps"
    subject = "swaps" if by_swaps else "punctuality"
    measures = [point.measure * (1 if by_swaps else 100) for point in points]
    across = _axis(measures, _LEFT, _RIGHT, least_step=1 if by_swaps else 0.01)
    up = _axis([point.cost for point in points], _BOTTOM, _TOP, least_step=0.01)
    unit = "" if by_swaps else "%"
    places = [(across.place(measure), up.place(point.cost)) for measure, point in zip(measures, points, strict=True)]
    hollow = "" if all(point.proven for point in points) else " A hollow one is not proven optimal."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" role="img">',
        f"<title>Cost against {subject}</title><style>{_STYLE}</style>",
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/>',
        f'<text class="title" x="{_LEFT}" y="26">Cost against {subject}</text>',
        _text(_LEFT, 46, f"Each point is a plan, numbered as its folder is.{hollow}", "start"),
        *_grid(across, up, unit),
        _text((_LEFT + _RIGHT) / 2, _HEIGHT - 16, "Flights on another tail" if by_swaps else "Flights on time"),
        f'<text transform="translate(22 {(_TOP + _BOTTOM) / 2}) rotate(-90)" text-anchor="middle">Cost</text>',
        f'<polyline class="front" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in places)}"/>',
    ]
    labelled = (-math.inf, -math.inf)
    for number, (point, measure, (x, y)) in enumerate(zip(points, measures, places, strict=True), 1):
        about = escape(f"{point.name}: cost {_figure(point.cost)}, {subject} {_figure(measure)}{unit}")
        kind = "proven" if point.proven else "unproven"
        parts.append(f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="4"><title>{about}</title></circle>')
        if math.dist(labelled, (x, y)) >= _LABEL_ROOM:
            parts.append(_text(x, y - 11, str(number)))
            labelled = x, y
    return "\n".join([*parts, "</svg>\n"])


def _axis(values: Sequence[float], first: float, last: float, *, least_step: float) -> _Axis:
    low = min(values, default=0)
    high = max(values, default=0)
    rough = max((high - low) / _TICKS or abs(high) / 20, least_step)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    lowest = math.floor(low / step)
    highest = math.ceil(high / step)
    if lowest == highest:
        lowest, highest = (lowest - 1, highest) if lowest else (0, 1)
    ticks = [count * step for count in range(lowest, highest + 1)]
    return _Axis(ticks, lambda value: first + (last - first) * (value - ticks[0]) / (ticks[-1] - ticks[0]))


def _grid(across: _Axis, up: _Axis, unit: str) -> Iterator[str]:
    for tick in across.ticks:
        x = across.place(tick)
        yield f'<path class="grid" d="M{x:.1f} {_TOP}V{_BOTTOM}"/>' + _text(x, _BOTTOM + 20, _figure(tick) + unit)
    for tick in up.ticks:
        y = up.place(tick)
        yield f'<path class="grid" d="M{_LEFT} {y:.1f}H{_RIGHT}"/>' + _text(_LEFT - 10, y + 4, _figure(tick), "end")


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").removesuffix(".")
