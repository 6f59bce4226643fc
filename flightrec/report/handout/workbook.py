"""`handout.xlsx`: one table that can be filtered and printed as it is."""

import io
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from typing import Any

from xlsxwriter import Workbook

from flightrec.formats.plan_writing import write_text
from flightrec.report.handout.contents import Column, Handout
from flightrec.report.handout.times import LocalTime

_WIDEST_COLUMN = 45  # characters; longer text wraps
_FILTER_BUTTON = 3  # characters
_MOST_COLUMNS = 2**14
_LONGEST_FOOTER = 245  # characters; a workbook allows 255, codes included
_A4 = 9  # printers that hold Letter scale it
_DATE = "ddd d mmm"
_HEADER = {"bold": True, "text_wrap": True, "valign": "top", "bottom": 2}
_CHANGED = {"bold": True, "bg_color": "#E0E0E0"}


def handout_workbook(handout: Handout) -> bytes:
    """Text is written as text, so none of it becomes a formula or a link."""
    columns = [*handout.columns, *handout.extras][:_MOST_COLUMNS]
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": handout.title})
        sheet = workbook.add_worksheet("Flights")
        style = cache(partial(_style, workbook))
        heading = workbook.add_format(_HEADER)
        for place, column in enumerate(columns):
            sheet.set_column(place, place, column.width(_WIDEST_COLUMN) + _FILTER_BUTTON)
            write_text(sheet, 0, place, column.header, heading)
            _write_cells(sheet, place, column, handout.cancelled, style)
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, len(handout.cancelled), len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        _set_up_printing(sheet, handout)
        # On a sheet of their own, so that sorting and filtering leave them alone.
        notes = workbook.add_worksheet("Notes")
        notes.set_column(0, 0, 120)
        for row, text in enumerate([handout.title, *handout.notes, *handout.clock_notes]):
            notes.write_string(row, 0, text)
    return content.getvalue()


def _write_cells(sheet: Any, place: int, column: Column, cancelled: list[bool], style: Callable[..., Any]) -> None:
    for index, cell in enumerate(column.cells):
        if cell is None:
            continue
        look = bool(column.changed and column.changed[index]), column.is_struck and cancelled[index]
        if isinstance(cell, str):
            write_text(sheet, index + 1, place, cell, style("@", *look, wraps=len(cell) > _WIDEST_COLUMN))
        elif isinstance(cell, LocalTime):
            sheet.write_datetime(index + 1, place, cell.wall, style(_time_format(cell.mark), *look))
        elif isinstance(cell, date):
            sheet.write_datetime(index + 1, place, cell, style(_DATE, *look))
        else:
            sheet.write_number(index + 1, place, cell, style("0", *look))


def _time_format(mark: str) -> str:
    """The cell holds the date too, and shows only how it differs."""
    return f'hh:mm"{mark}"' if mark else "hh:mm"


def _style(workbook: Workbook, number_format: str, is_changed: bool, is_struck: bool, *, wraps: bool = False) -> Any:
    layout = {"align": "right" if number_format == "0" else "left", "valign": "top", "text_wrap": wraps}
    emphasis = (_CHANGED if is_changed else {}) | {"font_strikeout": is_struck}
    return workbook.add_format({"num_format": number_format, **layout, **emphasis})


def _set_up_printing(sheet: Any, handout: Handout) -> None:
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)  # which prints them
    sheet.set_margins(left=0.4, right=0.4)
    sheet.set_header(f"&L&B{handout.title}&RPage &P of &N")
    sheet.set_footer(f"&L&8 {' '.join(handout.clock_notes).replace('&', '+')[:_LONGEST_FOOTER]}")  # & begins a code
