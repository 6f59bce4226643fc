"""The flags that say how files are read. Every command that reads an airline's files takes them all."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

Command = Callable[..., Any]


def option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def reading_settings(
    *,
    timezone: Annotated[
        str | None, option("ZONE", "The clock of times with no offset: UTC, America/Chicago, or local.")
    ] = None,
    date: Annotated[
        str | None, option("DAY", "The day of times that have none, or to take from a timetable or BTS records.")
    ] = None,
    date_order: Annotated[str | None, option("dmy|mdy|ymd", "How to read a date such as 03/04/26.")] = None,
    repeated_hour: Annotated[str | None, option("first|second", "Which is meant when the clocks go back.")] = None,
    decimal: Annotated[str | None, option("MARK", "How to read a number such as 1,234.")] = None,
    encoding: Annotated[str | None, option("NAME", "The code page of files that are not Unicode.")] = None,
    column: Annotated[
        list[str] | None, option("OURS=YOURS", 'Name a column\'s header: departure="Leaves". Repeatable.')
    ] = None,
    ignore_column: Annotated[list[str] | None, option("HEADER", "Leave a column out. Repeatable.")] = None,
    clock: Annotated[
        list[str] | None, option("HEADER=ZONE", "The clock of one column: ATD=UTC, Date=local. Repeatable.")
    ] = None,
    carrier: Annotated[str | None, option("CODE", "Take only this carrier's flights, such as UA.")] = None,
) -> dict[str, Any]:
    """Those that were given, under their names as settings."""
    given = {
        "timezone": timezone,
        "date": date,
        "date_order": date_order,
        "repeated_hour": repeated_hour,
        "decimal": decimal,
        "encoding": encoding,
        "columns": dict(_pair(text, "--column", 'departure="Leaves"', str.partition) for text in column or ()),
        "ignore_columns": ignore_column,
        "clocks": dict(_pair(text, "--clock", '"ATD=UTC"', str.rpartition) for text in clock or ()),
        "carrier": carrier,
    }
    return {name: value for name, value in given.items() if value}


def _pair(text: str, flag: str, example: str, split: Callable[[str, str], tuple[str, str, str]]) -> tuple[str, str]:
    """`split` leaves any further = in the header."""
    name, _, value = split(text, "=")
    if not (name.strip() and value.strip()):
        raise typer.BadParameter(f"write it like {example}", param_hint=flag)
    return name.strip(), value


def flags_into(parameter: str, gather: Callable[..., Any], **defaults: Any) -> Callable[[Command], Command]:
    """Gives a command the flags of `gather`, in place of its `parameter`, which receives what `gather` returns."""

    def decorate(command: Command) -> Command:
        gathered = inspect.signature(gather).parameters.values()
        flags = [flag.replace(default=defaults.get(flag.name, flag.default)) for flag in gathered]
        own = [each for each in inspect.signature(command).parameters.values() if each.name != parameter]

        @functools.wraps(command)
        def run(**arguments: Any) -> Any:
            value = gather(**{flag.name: arguments.pop(flag.name) for flag in flags})
            return command(**arguments, **{parameter: value})

        # The arguments of `gather`, such as SCENARIO, come before the command's own.
        leading = [flag for flag in flags if flag.default is flag.empty]
        ordered = [*leading, *own, *(flag for flag in flags if flag not in leading)]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in ordered]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


takes_reading_flags = flags_into("reading", reading_settings)
