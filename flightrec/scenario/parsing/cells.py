"""One column of a sheet, held as its distinct cells so that each is parsed only once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.sheet import Sheet, distinct_texts
from flightrec.scenario.parsing.values import BadValue, Undecided, tidy

_MOST_FAULTS = 1000  # a column: past this, the column is wrong rather than its cells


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
        return cls(sheet, header, [tidy(text) for text in texts], places, faults)

    def filled(self) -> np.ndarray:
        return np.array([text is not None for text in self.texts], bool)[self.places]

    def parse(self, parse: Callable[[str], Any]) -> list[Any]:
        """A value for each of `texts`. A bad one is reported, and is None."""
        values, bad = [], {}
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
        if self.reported > _MOST_FAULTS:
            return
        if isinstance(error, Undecided) and any(fault.problem == error.problem for fault in self.faults):
            return
        self.reported += 1
        row, text = self.sheet.rows[index] or None, self.texts[self.places[index]]
        problem = error.problem + (", and later rows are not listed" if self.reported > _MOST_FAULTS else "")
        self.faults.append(Fault(problem, self.sheet.file, row, self.header, text, error.fix))
