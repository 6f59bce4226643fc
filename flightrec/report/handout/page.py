"""`handout.html`: the same table for paper. It has no script."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

from markupsafe import Markup, escape

from flightrec.report.handout.contents import Cell, Column, Handout, as_text
from flightrec.report.templates import read_assets, template
from flightrec.scenario.parsing.values import some

_LONG_TEXT = 20  # characters; longer text may wrap
_GAP = 2  # characters between columns
_PAPER = 1300  # characters in a line of Letter or A4, times their size in points
_LARGEST_PRINT = 9  # points
_SMALLEST_PRINT = 6


def handout_page(handout: Handout) -> str:
    dates, *others = handout.columns
    days = set(dates.cells)
    own = others if len(days) == 1 and handout.start_date in days else handout.columns  # the title has that date
    wanted = [*own, *handout.extras]
    widths = list(accumulate(column.width(_LONG_TEXT) + _GAP for column in wanted))
    shown = max(len(own), sum(width * _SMALLEST_PRINT <= _PAPER for width in widths))
    columns = wanted[:shown]
    left_out = [column.header for column in wanted[shown:]]
    # Joined here: a template takes several times as long over the cells of a large day.
    cells = zip(*(_cells(column, handout.cancelled) for column in columns), strict=True)
    return template("handout.html").render(
        title=handout.title,
        notes=[*handout.notes, *([f"Only handout.xlsx has room for {some(left_out)}."] if left_out else [])],
        clock_notes=handout.clock_notes,
        headers=[(column.header, any(isinstance(cell, int) for cell in column.cells)) for column in columns],
        rows=Markup("\n".join(f"<tr>{''.join(row)}</tr>" for row in cells)),
        points=round(min(_LARGEST_PRINT, _PAPER / widths[shown - 1]), 1),
        style=Markup(read_assets("handout.css")),
    )


def _cells(column: Column, cancelled: Sequence[bool]) -> Iterator[str]:
    markup = cache(_cell)
    for index, cell in enumerate(column.cells):
        yield markup(cell, bool(column.changed and column.changed[index]), column.is_struck and cancelled[index])


def _cell(cell: Cell, is_changed: bool, is_struck: bool) -> str:
    if cell is None:
        return "<td></td>"
    text = as_text(cell)
    looks = {
        "changed": is_changed,
        "struck": is_struck,
        "number": isinstance(cell, int),
        "long": len(text) > _LONG_TEXT,
    }
    look = " ".join(name for name, applies in looks.items() if applies)
    return f'<td class="{look}">{escape(text)}</td>' if look else f"<td>{escape(text)}</td>"
