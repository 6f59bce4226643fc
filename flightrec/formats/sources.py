"""The files that tables come in: on disk, compressed, or in an archive. What a file is shows in its first bytes."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import pyarrow as pa

from flightrec.formats.atomic import refuse_incomplete
from flightrec.formats.files import marked_encoding, read_bytes
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FILE_BYTES
from flightrec.scenario.parsing.values import key, some

PLAIN_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xlsm", ".xls")
PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip")
TABLE_SUFFIXES = (*PLAIN_SUFFIXES, ".json", ".jsonl", ".ndjson", ".ssim", *PACKED_SUFFIXES)
ZIP = b"PK\x03\x04"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_JSON_START = r'\s*(?:\[\s*[{\[\]]|\{\s*["}])'
_SSIM_RECORD = r"(?m)1AIRLINE STANDARD SCHEDULE|^3.[A-Z\d ]{3}[\d ]{8}.\d\d[A-Z]{3}\d{4}[A-Z]{3}\d\d"
_CODECS = {b"\x1f\x8b": "gzip", b"BZh91AY": "bz2", b"\xfd7zXZ": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
_CODECS |= {f"BZh{level}1AY".encode(): "bz2" for level in range(1, 9)}
_DAMAGE = (
    OSError,
    EOFError,
    UnicodeError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    pa.ArrowException,
)
_NOT_TABLES = ("documentation.csv", "term.csv", "readme.txt")  # BTS adds the first two to a download
_MOST_LAYERS = 3


class Sought(NamedTuple):
    """What a reader is to look for in a file."""

    keys: Collection[str]  # of the headers, by which the header row is found
    name: str | None = None  # of the worksheet or the archive's member, if there are several
    encoding: str | None = None
    needed: Callable[[list[str]], Collection[int] | None] = lambda headers: None  # places of columns; None for all
    is_lenient: bool = False  # a stray byte is no reason to refuse the file


class Source(NamedTuple):
    name: str  # as faults name it
    opener: Callable[[], AbstractContextManager[IO[bytes]]]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except _DAMAGE as error:
            raise InputError(Fault(f"cannot be read: {getattr(error, 'strerror', None) or error}", self.name)) from None

    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(4096)

    def content(self, most: int = MOST_FILE_BYTES) -> bytes:
        with self.open() as stream:
            content = stream.read(most + 1)
        if len(content) > most:
            raise too_large(self.name, most)
        return content


def too_large(file: str, most: int = MOST_FILE_BYTES) -> InputError:
    return InputError(Fault(f"is larger than {most >> 20} MB, which is the limit, also once unpacked", file))


def file_source(path: Path) -> Source:
    refuse_incomplete(path)
    if path.is_file():
        return Source(path.name, lambda: path.open("rb"))
    return Source(path.name, partial(io.BytesIO, read_bytes(path)))  # a pipe can be read only once


def stem_of(name: str) -> str:
    """Without its folders, and without suffixes such as .csv.gz."""
    path = PurePosixPath(name)
    while path.suffix.lower() in PACKED_SUFFIXES:
        path = path.with_suffix("")
    return path.stem if path.suffix.lower() in TABLE_SUFFIXES else path.name


def format_of(source: Source) -> str:
    """Of a file that is unpacked: parquet, workbook, json, ssim or text."""
    head = source.head()
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith((ZIP, _OLD_WORKBOOK)):
        return "workbook"
    start = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    return "json" if re.match(_JSON_START, start) else "ssim" if re.search(_SSIM_RECORD, start) else "text"


def unpack(source: Source) -> list[Source]:
    """An archive's files; or else the file itself, decompressed."""
    for _ in range(_MOST_LAYERS):
        head = source.head()
        if codec := next((codec for magic, codec in _CODECS.items() if head.startswith(magic)), None):
            source = Source(source.name, partial(_decompressed, source, codec))
        elif head.startswith(ZIP) and (members := _members(source)) is not None:
            if len(members) != 1:
                return members
            source = members[0]._replace(name=source.name)
        else:
            break
    return [source]


def one_table(source: Source, name: str | None) -> Source:
    members = unpack(source)
    if len(members) == 1:
        return members[0]
    tables = [member for member in members if member.name.lower().endswith(TABLE_SUFFIXES)]
    named = [member for member in tables if name and key(stem_of(member_name(member))) == key(name)]
    if len(named or tables) != 1:
        listed = f": {some(map(member_name, tables))}" if tables else ""
        raise InputError(
            Fault(f"holds {len(tables)} tables rather than one{listed}", source.name, fix="Unpack it first")
        )
    return unpack((named or tables)[0])[0]


def member_name(member: Source) -> str:
    return member.name.rpartition("/")[2]


def _members(source: Source) -> list[Source] | None:
    """None for a workbook, which is an archive too."""
    try:
        with source.open() as stream, zipfile.ZipFile(stream) as archive:
            names = archive.namelist()
    except InputError:
        if source.name.lower().endswith(".zip"):
            raise
        return None
    if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(names):
        return None
    files = [(name, PurePosixPath(name).name) for name in names if not name.endswith("/") and "__MACOSX" not in name]
    return [
        Source(f"{source.name}/{short}", partial(_member, source, name))
        for name, short in files
        if not short.startswith((".", "~$")) and short.lower() not in _NOT_TABLES
    ]


@contextmanager
def _member(source: Source, name: str) -> Iterator[IO[bytes]]:
    with source.opener() as stream, zipfile.ZipFile(stream) as archive, archive.open(name) as member:
        yield member


@contextmanager
def _decompressed(source: Source, codec: str) -> Iterator[Any]:
    import bz2
    import gzip

    openers: dict[str, Any] = {"gzip": gzip.open, "bz2": bz2.open, "xz": lzma.open}
    with source.opener() as stream:
        yield openers[codec](stream) if codec in openers else io.BufferedReader(pa.CompressedInputStream(stream, codec))
