"""Opening users' files: size limits and text encodings."""

import codecs
import re
import stat
from pathlib import Path

from flightrec.formats.atomic import refuse_incomplete
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FILE_BYTES

# UTF-32's marks come first, since one of them starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CHINESE_WORDS = re.compile("航班|机场|時間|时间|機場|飞机|飛機|机型|機型|机号|起飞|起飛|到达|类型")
_WESTERN_WORD = re.compile(r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][a-z]")
_CODE_PAGES = ["cp1252", "gb18030", "big5", "cp1250", "cp1251", "cp932"]


def read_bytes(path: Path, most: int = MOST_FILE_BYTES) -> bytes:
    refuse_incomplete(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(Fault("is a folder, not a file", str(path)))
        if status.st_size <= most:
            with path.open("rb") as file:
                content = file.read(status.st_size + 1 if stat.S_ISREG(status.st_mode) else most + 1)
            if len(content) <= most:
                return content
    except FileNotFoundError:
        raise InputError(Fault("does not exist", str(path))) from None
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from error
    raise InputError(Fault(f"is larger than {most >> 20} MB, which is the limit", str(path)))


def marked_encoding(content: bytes) -> str | None:
    """The encoding that the first bytes leave no doubt of."""
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None) or _unmarked_utf16(content)


def decode(content: bytes, file: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its code page where that had to be guessed."""
    if certain := marked_encoding(content):
        return _decode_as(content, file, certain), None
    try:
        return content.decode(), None
    except UnicodeDecodeError:
        # `encoding` comes after UTF-8, because one folder often holds files of both.
        if encoding:
            return _decode_as(content, file, encoding), None
    for chinese in ("gb18030", "big5"):
        if _CHINESE_WORDS.search(content[:20_000].decode(chinese, errors="replace")):
            return _decode_as(content, file, chinese), None
    lenient = content[:1_000_000].decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd") > 0:
        return _decode_as(content, file, "utf-8"), None  # damaged UTF-8, which is refused by row
    guess = _guess_code_page(content)
    return _decode_as(content, file, guess), guess


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) < max(len(start) // 8, 2) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _guess_code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())[:20_000]
    western = sample.decode("cp1252", errors="replace")
    # Lone accents inside words: statistics go astray on the few that a schedule holds.
    if _WESTERN_WORD.search(western) and not re.search(r"[^\x00-\x7f]{3}|\ufffd", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    guess = best.encoding if best else "cp1252"
    # A few Chinese characters also pass for other East Asian code pages.
    is_chinese = guess != "cp1251" and "\ufffd" not in sample.decode("gb2312", errors="replace")
    return "gb18030" if is_chinese else guess


def _decode_as(content: bytes, file: str, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        fix = "Save it as UTF-8, or name its code page with `encoding` (--encoding)"
        raise InputError(Fault(f"is not text in {encoding}", file, row, fix=fix)) from error
