"""Which rows of `pairings` are deadheads: by a role, by a column of ticks, or by a mark beside the flight."""

from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.headers.aliases import ROLES
from flightrec.scenario.headers.crew_aliases import DEADHEAD_MARK
from flightrec.scenario.headers.matching import Header
from flightrec.scenario.parsing.values import BadValue, key, parse_flag

_ALSO_SOMETHING_ELSE = ("d", "pos", "position", "psn", "dhc")  # a day, an airport, a maker of aircraft


def settle_roles(columns: Columns, marked: list[bool]) -> None:
    """Gathers them all in the `role` column. `marked` is for each row's flight."""
    cells = columns.cells
    _warn_of_unused_roles(columns)
    ticked = cells["deadhead"].by_row(cells["deadhead"].parse(_tick)) if "deadhead" in cells else [None] * len(columns)
    if not any(marked) and "deadhead" not in cells:
        return
    roles = []
    for role, is_ticked, is_marked in zip(columns.texts("role"), ticked, marked, strict=True):
        # An export may call every leg a flight, and tick the deadheads among them.
        is_deadhead = (is_ticked or is_marked) and key(role or "operate") in ROLES
        roles.append("deadhead" if is_deadhead else role or "operate")
    cells["role"] = (cells.get("role") or cells.get("deadhead") or cells["flight"]).refilled(roles)


def _tick(text: str) -> bool:
    is_ticked = True if text in ("*", "✓", "✔") else parse_flag(text)
    if is_ticked is None and key(text) not in ROLES:
        raise BadValue("does not say whether the crew deadheads", "Write yes or no")
    return ROLES[key(text)] == "deadhead" if is_ticked is None else is_ticked


def _warn_of_unused_roles(columns: Columns) -> None:
    table = columns.sheet.table
    unused = {header for header, column, remark in columns.account.columns if not column and not remark}
    for header in map(Header, range(table.num_columns), table.column_names, table.columns):
        if header.text in unused and (marks := [text for text in header.texts if _says_deadhead(text)]):
            fix = f'To use it: --column role="{header.text}". If not: --ignore-column "{header.text}"'
            columns.account.warn(f'column "{header.text}" is not used, but holds "{marks[0][:40]}". {fix}')
        elif header.text in unused and header.texts and DEADHEAD_MARK.search(header.text.replace("_", " ")):
            fix = f'To use it: --column deadhead="{header.text}". If not: --ignore-column "{header.text}"'
            columns.account.warn(f'column "{header.text}" is not used, but may tell of deadheads. {fix}')


def _says_deadhead(text: str) -> bool:
    is_role = ROLES.get(key(text)) == "deadhead" and key(text) not in _ALSO_SOMETHING_ELSE
    return is_role or DEADHEAD_MARK.search(text) is not None
