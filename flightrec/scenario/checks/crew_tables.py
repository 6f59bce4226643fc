"""Faults of the crews' tables that would keep them from being resolved. A null may be a reported bad cell."""

from collections.abc import Iterator, Mapping
from itertools import islice

from flightrec.geography.airports import zone_name
from flightrec.scenario.checks.links import Names
from flightrec.scenario.checks.rows import duplicates, out_of_order
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.crews import type_names
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import MOST_FAULTS_OF_A_KIND
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.values import some, suggest
from flightrec.scenario.schema import ONE_FLEET

CREW_AIRPORTS = ("base", "airport", "end_airport")


def crew_faults(tables: Mapping[str, Clean], unreadable: set[str]) -> Iterator[Fault]:
    crews = tables["crews"]
    pairings = tables["pairings"]
    kinds = [
        duplicates(crews, ("crew",)),
        out_of_order(crews, "available_from", "available_until"),
        _rivals_for_a_flight(pairings),
        _duty_limits(tables["duty_limits"]),
    ]
    if not unreadable & {"flights", "aircraft", "airports", "ferries"}:
        names = Names(tables)
        kinds += [
            names.unknown_in(pairings, "flight", "flight"),
            _unknown_types(crews, names, set(filter(None, tables["aircraft"]["family"]))),
            *(_unknown_airports(crews, column, names) for column in CREW_AIRPORTS),
            _reserves(crews, pairings, names),
        ]
    for faults in kinds:
        yield from islice(faults, MOST_FAULTS_OF_A_KIND)


def waiting_faults(crews: Clean, day: Day) -> Iterator[Fault]:
    """`reported` and `released` tell of a duty before the start of recovery."""
    for index, (reported, released) in enumerate(zip(crews["reported"], crews["released"], strict=True)):
        for column, moment in (("reported", reported), ("released", released)):
            if moment is not None and moment > day.start:
                fix = "For what is still to come, use available_from and available_until"
                yield crews.fault(
                    index, column, f"is after the start of recovery, {spell(day.start)}", spell(moment), fix
                )
        if released is not None and reported is None:
            yield crews.fault(index, "reported", "is blank, but released is given")
        elif released is not None and released < reported:
            yield crews.fault(index, "released", f"is before it reported, {spell(reported)}", spell(released))


def _rivals_for_a_flight(pairings: Clean) -> Iterator[Fault]:
    aboard: dict[tuple[str | None, str], int] = {}
    operating: dict[str, int] = {}
    for index, (crew, flight, role) in enumerate(
        zip(pairings["crew"], pairings["flight"], pairings["role"], strict=True)
    ):
        if not flight:
            continue
        if not crew and role == "deadhead":
            yield pairings.fault(index, "crew", "is blank, but a deadhead needs one", fix="Name the crew on every row")
        elif (first := aboard.setdefault((crew, flight), index)) != index:
            problem = f"is already a leg of {crew or 'a blank crew'}, in {_place(pairings, first, index)}"
            yield pairings.fault(index, "flight", problem, flight, "Remove one: a row stands for the whole crew")
        elif role != "deadhead" and (first := operating.setdefault(flight, index)) != index:
            rival = pairings["crew"][first] or "a blank crew"
            problem = f"is already operated by {rival}, in {_place(pairings, first, index)}"
            fix = "A flight has one operating crew, which is its whole cockpit. Give any other the role deadhead"
            yield pairings.fault(index, "flight", problem, flight, fix)


def _place(table: Clean, index: int, seen_from: int) -> str:
    is_elsewhere = table.files and table.files[index] != table.files[seen_from]
    return f"row {table.rows[index]}" + (f" of {table.files[index]}" if is_elsewhere else "")


def _duty_limits(limits: Clean) -> Iterator[Fault]:
    keys = list(zip(limits["report_from"], limits["legs"], strict=True))
    seen: dict[tuple[int, int], int] = {}
    # A bad cell may have been the row for one leg.
    covered = {report for report, legs in keys if legs in (1, None)}
    for index, (report, legs) in enumerate(keys):
        if report is None or legs is None:
            continue
        time = f"{report // 60:02}:{report % 60:02}"
        if (first := seen.setdefault((report, legs), index)) != index:
            problem = f"is a duplicate of row {limits.rows[first]}, with the same legs"
            yield limits.fault(index, "report_from", problem, time, "Remove one")
        elif covered.isdisjoint((report, None)):
            covered.add(report)
            fix = "A row holds from its number of legs up, so each report_from needs one with legs = 1"
            yield limits.fault(index, "report_from", "has no row for a duty of one leg", time, fix)


def _unknown_types(crews: Clean, names: Names, families: set[str]) -> Iterator[Fault]:
    known = names.known["type"] | families
    fixes: dict[str, str] = {}
    for index, cell in enumerate(crews["type"]):
        for kind in [name for name in type_names(cell, known) if name not in known] if cell else ():
            fixes[kind] = fixes.get(kind) or suggest(kind, known) or f"Use one of {some(sorted(known))}"
            fix = "The aircraft have no types, so leave it blank" if known == {ONE_FLEET} else fixes[kind]
            yield crews.fault(index, "type", "is not a known type or family", kind, fix)


def _unknown_airports(crews: Clean, column: str, names: Names) -> Iterator[Fault]:
    """A crew may be based at a real airport that has no flight today."""
    for index, airport in enumerate(crews[column]):
        if airport and airport not in names.known["airport"] and not zone_name(airport):
            yield names.unknown(crews, index, column, "airport")


def _reserves(crews: Clean, pairings: Clean, names: Names) -> Iterator[Fault]:
    flying = set(pairings["crew"])
    for index, crew in enumerate(crews["crew"]):
        if not crew or crew in flying:
            continue
        if not crews["airport"][index] and not crews["base"][index]:
            problem = f"is blank, but {crew} is a reserve, with no legs to show where it is"
            yield crews.fault(index, "airport", problem, fix="Give its airport or its base")
        if not crews["type"][index] and len(names.known["type"]) > 1:
            problem = f"is blank, but {crew} is a reserve, with no legs to show what it flies"
            yield crews.fault(index, "type", problem, fix=f"Use one of {some(sorted(names.known['type']))}")
