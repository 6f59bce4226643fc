"""One column of a sheet, held as its distinct cells so that each is parsed only once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import MOST_FAULTS_OF_A_KIND
from flightrec.scenario.parsing.sheet import UNCOMPUTED, Sheet, distinct_texts
from flightrec.scenario.parsing.values import BadValue, Undecided, tidy


def uncomputed(address: str) -> BadValue:
    fix = "Open the workbook in a spreadsheet, recalculate it and save it, or write the value itself"
    return BadValue(f"cell {address} holds a formula that was never computed", fix)


@dataclass
class Cells:
    sheet: Sheet
    header: str
    texts: list[str | None]
    places: np.ndarray  # each row's place in `texts`
    faults: list[Fault]  # shared by the whole sheet
    timezone: str | None = None
    reported: int = 0

    @classmethod
    def read(cls, sheet: Sheet, place: int, header: str, faults: list[Fault]) -> "Cells":
        texts, indices = distinct_texts(sheet.table.column(place))
        places = np.frombuffer(indices.buffers()[1] or b"", np.int32, len(indices), indices.offset * 4)
        cells = cls(sheet, header, [tidy(text) for text in texts], places, faults)
        if sheet.is_typed and any(text and text[0] == UNCOMPUTED for text in cells.texts):
            cells._refuse_uncomputed()
        return cells

    def _refuse_uncomputed(self) -> None:
        addresses = [text[1:] if text and text[0] == UNCOMPUTED else None for text in self.texts]
        self.texts = [None if address else text for address, text in zip(addresses, self.texts, strict=True)]
        for index, address in enumerate(self.by_row(addresses)):
            if address:
                self.report(index, uncomputed(address))

    def mapped(self, change: Callable[[str], str | None]) -> "Cells":
        return replace(self, texts=[text and change(text) for text in self.texts])

    def refilled(self, rows: Iterable[str | None]) -> "Cells":
        """With a text for each row in place of its own."""
        place_of: dict[str | None, int] = {}
        places = np.array([place_of.setdefault(text, len(place_of)) for text in rows], np.int32)
        return replace(self, texts=list(place_of), places=places)

    def rows(self) -> list[str | None]:
        return self.by_row(self.texts)

    def filled(self) -> np.ndarray:
        return np.array([text is not None for text in self.texts], bool)[self.places]

    def parse(self, parse: Callable[[str], Any]) -> list[Any]:
        """A value for each of `texts`. A bad one is reported, and is None."""
        values = []
        bad = {}
        for place, text in enumerate(self.texts):
            try:
                values.append(None if text is None else parse(text))
            except BadValue as error:
                values.append(None)
                bad[place] = error
        if bad:
            for index in np.flatnonzero(np.isin(self.places, list(bad))).tolist():
                self.report(index, bad[self.places[index]])
        return values

    def by_row(self, values: Iterable[Any]) -> list[Any]:
        listed = list(values)
        return [listed[place] for place in self.places.tolist()]

    def array(self, values: list[Any], kind: pa.DataType) -> pa.Array:
        places = pa.Array.from_buffers(pa.int32(), len(self.places), [None, pa.py_buffer(self.places)])
        return make_array(values, kind).take(places)

    def report(self, index: int, error: BadValue) -> None:
        if self.reported > MOST_FAULTS_OF_A_KIND:
            return
        if isinstance(error, Undecided) and any(fault.problem == error.problem for fault in self.faults):
            return
        self.reported += 1
        row = self.sheet.rows[index] or None
        text = self.texts[self.places[index]]
        problem = error.problem + (", and later rows are not listed" if self.reported > MOST_FAULTS_OF_A_KIND else "")
        self.faults.append(Fault(problem, self.sheet.file, row, self.header, text, error.fix))
