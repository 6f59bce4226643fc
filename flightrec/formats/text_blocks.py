"""A text file as blocks of whole records, decoded."""

import codecs
from collections.abc import Iterator
from typing import NamedTuple

from flightrec.formats.files import decode, marked_encoding
from flightrec.formats.sources import Sought, Source
from flightrec.scenario.errors import Fault, InputError

BLOCK_BYTES = 1 << 23
_LINES_KEPT_BACK = 100  # so that a footer is never cut in two
_LONGEST_CELL_IN_LINES = 1000


class Block(NamedTuple):
    text: str
    is_last: bool
    warnings: tuple[str, ...]


def read_blocks(source: Source, sought: Sought) -> Iterator[Block]:
    """At least one."""
    carried = ""
    for number, block in enumerate(_decoded(source, sought)):
        text = carried + block.text if number else block.text.lstrip("\ufeff")
        if "\0" in text or len(carried) > 4 * BLOCK_BYTES:
            raise InputError(Fault("is not a table in any format that flightrec reads", source.name))
        end = len(text.rstrip("\x1a")) if block.is_last else _end_of_a_record(text)
        carried = text[end:]
        yield block._replace(text=text[:end])


def _end_of_a_record(text: str) -> int:
    """Near the end, and outside quotes. A stray quote makes every line seem inside one, and then any line will do."""
    line_end = "\n" if "\n" in text else "\r"
    ends = [len(text)]
    while len(ends) < _LINES_KEPT_BACK + _LONGEST_CELL_IN_LINES and (end := text.rfind(line_end, 0, ends[-1] - 1) + 1):
        ends.append(end)
    candidates = ends[min(_LINES_KEPT_BACK, len(ends) // 2 + 1) :] or [0]
    quotes = text.count('"')
    counted_to = len(text)
    for end in candidates:
        quotes -= text.count('"', end, counted_to)
        counted_to = end
        if quotes % 2 == 0:
            return end
    return candidates[0]


def _decoded(source: Source, sought: Sought) -> Iterator[Block]:
    with source.open() as stream:
        content = stream.read(BLOCK_BYTES)
        encoding = sought.encoding
        lines = 0
        marked = marked_encoding(content)
        wide = codecs.getincrementaldecoder(marked)() if marked and marked != "utf-8-sig" else None
        while True:
            following = stream.read(BLOCK_BYTES)
            if wide and (following or lines):
                yield Block(wide.decode(content, not following), not following, ())
            else:
                end = _after_last_line(content) if following else len(content)
                following = content[end:] + following
                content = content[:end]
                text, guess = _decode(content, source.name, encoding, lines, sought.is_lenient)
                encoding = guess or encoding
                warning = f"{source.name} is not UTF-8 and is read as {guess}; `encoding` decides"
                yield Block(text, not following, (warning,) if guess else ())
            if not following:
                return
            lines += max(1, content.count(b"\n"))
            content = following


def _after_last_line(content: bytes) -> int:
    """A line break is never part of another character, so it is a safe place to cut."""
    return content.rfind(b"\n") + 1 or content.rfind(b"\r") + 1 or len(content)


def _decode(content: bytes, file: str, encoding: str | None, lines: int, is_lenient: bool) -> tuple[str, str | None]:
    try:
        return decode(content, file, encoding)
    except InputError as error:
        if is_lenient:  # old BTS files have stray bytes in their tail numbers
            return content.decode("latin-1"), "latin-1"
        (fault,) = error.faults
        raise InputError(Fault(fault.problem, file, lines + (fault.row or 1), fix=fault.fix)) from None
