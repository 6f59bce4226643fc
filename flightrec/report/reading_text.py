"""How input was read, as plain text: in full for `inspect`, and in brief before a solve."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from flightrec.geography.airports import airport_zone
from flightrec.scenario.bookings import Passengers
from flightrec.scenario.crews import Crews
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.errors import counted, printable
from flightrec.scenario.parsing.account import EMPTY, Account, spell_clock, spell_rows
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.values import some
from flightrec.scenario.scenario import Scenario, accounts_of

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SAMPLES = {"past": 3, "open": 5, "cancelled": 1, "left alone": 1}
_MOST_UNUSED_LINES = 12  # more columns with nothing to say about them share a line


def describe_reading(accounts: Sequence[Account], scenario: Scenario | None, warnings: Sequence[str]) -> str:
    sections = [list(_table_lines(account)) for account in accounts]
    if scenario:
        sections.append(list(_day_lines(scenario)))
    if warnings:
        sections.append(["Warnings", *(f"  - {warning}" for warning in warnings)])
    return "\n\n".join("\n".join(map(printable, lines)) for lines in sections)


def gist(scenario: Scenario) -> list[str]:
    day = scenario._day
    accounts = accounts_of(scenario)
    flights = accounts[0]
    size = f"{counted(len(day.flights), 'flight')} ({len(day.past):,} past, {len(day.open):,} open)"
    lines = [f"Read {size} from {flights.file}, with times {_clocks(flights)}. Recovery starts at {spell(day.start)}."]
    unused = [f'"{use.header}"' for account in accounts for use in account.columns if not use.column]
    rows = sum(len(each.rows) for account in accounts for each in account.passed_over if each.reason != EMPTY)
    rows += sum(account.unchosen for account in accounts)
    left_out = []
    if unused:
        left_out.append(f"column{'s' * (len(unused) > 1)} {some(unused, 4)}")
    if rows:
        left_out.append(counted(rows, "row"))
    if left_out:
        lines.append(f"Not used: {'; '.join(left_out)}. `flightrec inspect` shows the whole reading.")
    return lines


def _clocks(account: Account) -> str:
    clocks = [account.shown_clock] if account.shown_clock else dict.fromkeys(account.clocks.values())
    order = f" and dates {_ORDERS[account.date_order]}" if account.date_order else ""
    return f"on {' and '.join(map(spell_clock, clocks))}{order}"


def _table_lines(account: Account) -> Iterator[str]:
    yield f"{account.file}: {counted(account.rows, 'row') + ' read' if account.rows else 'read'} as {account.table}"
    silent = [use for use in account.columns if not use.column and not use.remark]
    shown = [use for use in account.columns if use not in silent or len(silent) <= _MOST_UNUSED_LINES]
    rows = [("Header", "Read as", "")]
    has_several_clocks = len(set(account.clocks.values())) > 1
    for header, column, remark in shown:
        clock = account.clocks.get(column or "")
        notes = [f"on {spell_clock(clock)}" if clock and has_several_clocks else "", remark]
        rows.append((printable(header) or "(none)", column or "not used", "; ".join(filter(None, notes))))
    yield from _aligned(rows)
    if len(silent) > _MOST_UNUSED_LINES:
        yield f"  Also not used: {', '.join(use.header for use in silent)}."
    if account.clocks:
        yield f"  Times are {_clocks(account)}."
    for reason, numbers in account.rows_by_reason().items():
        yield f"  Passed over {spell_rows(numbers, 10)}: {reason}."
    if account.unchosen:
        yield f"  Passed over {counted(account.unchosen, 'row')} of other carriers or days."


def _day_lines(scenario: Scenario) -> Iterator[str]:
    day = scenario._day
    file_rows = scenario._tables["flights"].rows
    states = _states(day)
    counts = ", ".join(
        f"{len(flights):,} {state}" for state, flights in states.items() if flights or state in ("past", "open")
    )
    types = sorted({plane.type for plane in day.aircraft.values()})
    yield f"Recovery runs from {spell(day.start)} to {spell(day.end)}."
    yield f"Times in flags and in the plan are on {spell_clock(day.settings.timezone)}."
    yield f"Flights: {counts}. Aircraft: {len(day.aircraft):,}, of type {some(types)}."
    if day.passengers:
        yield _passenger_line(day.passengers)
    if day.crews:
        yield from _crew_lines(day, day.crews, has_own_limits=scenario.duty_limits.num_rows > 0)
    rows = [["Row", "Flight", "From", "To", "Departure", "Local", "Minutes", "Tail", "Type", ""]]
    zones = scenario._tables["airports"].lookup("airport", "timezone")
    for state, flights in states.items():
        for flight in flights[: _SAMPLES[state]]:
            names = [str(file_rows[flight.row] or ""), flight.name, flight.origin, flight.destination]
            times = [spell(flight.departure), _local_time(flight, zones), str(flight.block)]
            cells = [*names, *times, flight.tail or "", flight.type, state + _details(flight, state)]
            rows.append(list(map(printable, cells)))
    yield from _aligned(rows)
    if rest := len(day.flights) - len(rows) + 1:
        yield f"  and {rest:,} more"


def _passenger_line(passengers: Passengers) -> str:
    bookings = passengers.bookings.values()
    everyone = sum(booking.size for booking in bookings)
    connecting = sum(booking.size for booking in bookings if len(booking.legs) > 1)
    line = f"Passengers: {everyone:,} in {counted(len(bookings), 'booking')}, of whom {connecting:,} connect."
    cabins = [cabin for cabin in passengers.cabins if cabin]
    return f"{line} Cabins, the best first: {some(cabins)}." if cabins else line


def _crew_lines(day: Day, crews: Crews, has_own_limits: bool) -> Iterator[str]:
    everyone = crews.by_name.values()
    reserves = sum(crew.is_reserve for crew in everyone)
    deadheads = sum(not leg.operates and leg.flight in day.open for crew in everyone for leg in crew.planned)
    needed = f"{len(crews.operator):,} of {counted(len(day.open), 'open flight')}"
    yield f"Crews: {len(everyone):,}, with {reserves:,} in reserve, for {needed}. Planned deadheads: {deadheads:,}."
    source = "`duty_limits`" if has_own_limits else f"the {day.settings.crew.rules} preset"
    limits = [limit.minutes for limit in crews.duty_limits]
    span = " to ".join(dict.fromkeys(map(_hours, (min(limits), max(limits)))))
    at_base = f", or {_hours(crews.rest_at_base)} at base" if crews.rest_at_base != crews.rest else ""
    longer = ", and at least as long as the duty" if crews.rest_as_long_as_duty else ""
    yield f"Flight duty periods are at most {span}, by {source}. Rest is {_hours(crews.rest)}{at_base}{longer}."


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def _states(day: Day) -> dict[str, list[Flight]]:
    decided = {*day.past, *day.open.values()}
    others = [flight for flight in day.flights.values() if flight not in decided]
    return {
        "past": day.past,
        "open": list(day.open.values()),
        "cancelled": [flight for flight in others if flight.departure < day.end],
        "left alone": [flight for flight in others if flight.departure >= day.end],
    }


def _details(flight: Flight, state: str) -> str:
    if state == "past":
        return f": {spell(flight.left)[11:]} to {spell(flight.landed)[11:]}"
    if state == "open" and flight.must_cancel:
        return ", to be cancelled"
    return f", held {flight.held} minutes" if state == "open" and flight.held else ""


def _local_time(flight: Flight, zones: dict[str, str]) -> str:
    zone = airport_zone(flight.origin, zones)
    return f"{datetime.fromtimestamp(flight.departure * 60, zone):%a %H:%M}" if zone else ""


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    from rich.cells import cell_len, set_cell_size  # a Chinese character is two columns wide

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return (f"  {'  '.join(map(set_cell_size, row, widths))}".rstrip() for row in rows)
