"""The one error that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass

_MOST_SHOWN = 30
_LONGEST_VALUE = 80


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    """Users' text with control characters spelt out, so that it cannot steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. A field is None where it does not apply.

    Attributes:
        problem: What is wrong, in words.
        file: The file, table or argument that holds it.
        row: Counted as a spreadsheet does: the header of a plain table is row 1.
        column: The column that holds it.
        value: What was given.
        fix: How to put it right.
    """

    problem: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    value: object = None
    fix: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(part for part in place if part)
        value = "" if self.value is None else f'"{str(self.value)[:_LONGEST_VALUE]}" '
        fix = f". {self.fix}" if self.fix else ""
        return printable(f"{where}{': ' if where else ''}{value}{self.problem}{fix}")


class InputError(ValueError):
    """The input cannot be used.

    Args:
        faults: One fault, or several.

    Attributes:
        faults: Every reason that was found, as a tuple.
    """

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        lines = [f"{len(self.faults)} faults in the input:", *(f"  {fault}" for fault in self.faults[:_MOST_SHOWN])]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"  and {len(self.faults) - _MOST_SHOWN} more")
        return "\n".join(lines)
