"""A schedule's column of crews. It changes which plans are valid, so it is read only on request."""

from dataclasses import replace

import pyarrow as pa

from flightrec.scenario.arrays import make_table
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, Layout
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.crew_aliases import DEADHEAD_MARK, NO_CREW
from flightrec.scenario.headers.matching import Header
from flightrec.scenario.parsing.account import ColumnUse
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import fold, key, some, suggest
from flightrec.scenario.schema import SCHEMAS, TEXT

_FLIGHTS = LAYOUTS["flights"]
_LARGEST_HEAD_COUNT = 30  # a column of smaller numbers says how many are aboard


def asking_for_crews(reading: Reading, header: str | bool) -> tuple[Layout, Reading]:
    """`header` is True where any of the usual ones will do."""
    layout = _FLIGHTS._replace(schema=_FLIGHTS.schema.append(pa.field("crew", TEXT)))
    named = {"flights.crew": header} if isinstance(header, str) else {}
    return layout, replace(reading, columns={**reading.columns, **named})


def missing_crew_column(columns: Columns, header: str | bool) -> list[Fault]:
    found = columns.cells.get("crew")
    if not header or (found and (header is True or key(found.header) == key(str(header)))):
        return []
    headers = [use.header for use in columns.account.columns if use.header and use.column in (None, "crew")]
    fix = f"The other headers are {some(headers, 12)}" if headers else None
    if isinstance(header, str):
        problem = f'has no column "{header}", which crew_column names'
        return [Fault(problem, columns.sheet.file, fix=suggest(header, headers) or fix)]
    return [Fault("has no column of crews under a usual header. Name it in crew_column", columns.sheet.file, fix=fix)]


def pairings_in(flights: Clean, faults: list[Fault]) -> Clean:
    """A flight with a blank needs no crew. One that says the likes of OPEN needs one, and has none."""
    crewed = [index for index, crew in enumerate(flights["crew"]) if crew]
    if not crewed:
        faults.append(Fault("is blank in every row", flights.file, column=flights.headers["crew"]))
    crews = [None if fold(crew) in NO_CREW else crew for crew in flights["crew"] if crew]
    table = make_table({"crew": crews, "flight": [flights["flight"][index] for index in crewed]}, SCHEMAS["pairings"])
    headers = {column: flights.headers.get(column, column) for column in ("crew", "flight")}
    pairings = Clean(table, flights.file, [flights.rows[index] for index in crewed], headers)
    if marked := [crew for crew in crews if crew and DEADHEAD_MARK.search(crew)]:
        problem = f'"{marked[0]}" is read as the name of one operating crew'
        return pairings.with_warning(f"{problem}. Deadheads go in a `pairings` table")
    return pairings


def hint_of_crews(columns: Columns) -> str | None:
    """A warning, if a column that is not used seems to name crews."""
    uses = columns.account.columns
    unused = {key(header): place for place, (header, column, remark) in enumerate(uses) if not column and not remark}
    for place in (unused[name] for name in _FLIGHTS.names["crew"] if name in unused):
        if _names_crews(columns.sheet, header := uses[place].header):
            uses[place] = ColumnUse(header, None, "may name crews, and is read only on request")
            fix = f'To plan for them: --crew-column "{header}". If not: --ignore-column "{header}"'
            return f'{columns.sheet.file}: column "{header}" is not used, but may name crews. {fix}'
    return None


def _names_crews(sheet: Sheet, text: str) -> bool:
    headers = map(Header, range(sheet.table.num_columns), sheet.table.column_names, sheet.table.columns)
    cells = (cell for header in headers if header.text == text for cell in header.texts)
    return any(not cell.isdecimal() or len(cell) > 2 or int(cell) > _LARGEST_HEAD_COUNT for cell in cells)
