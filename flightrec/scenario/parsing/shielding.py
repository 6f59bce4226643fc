"""Text in a CSV file that neither a spreadsheet nor a terminal will act on, and that reads back as it was."""

import re

# Text that already has apostrophes before the sign gets one more, or it would lose one on reading.
_FORMULA_START = r"'*[=+\-@\t\r]"
_starts_formula = re.compile(_FORMULA_START).match
_is_shielded = re.compile(f"'{_FORMULA_START}").match
_forced_text = re.compile(r'="([^"]*)"').fullmatch
# Control characters, and the marks that turn text round, are spelt as a workbook spells them: _x001B_.
_CONTROL = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
_CODE = r"x(00[0189][0-9A-F]|007F|005F|202[89A-E]|206[6-9])"
_TO_ESCAPE = re.compile(f"{_CONTROL}|_(?={_CODE}(?:_|{_CONTROL}))")
_ESCAPED = re.compile(f"_{_CODE}_")


def shield(text: str) -> str:
    """An apostrophe goes before text that a spreadsheet would run."""
    text = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return f"'{text}" if _starts_formula(text) else text


def unshield(texts: list[str | None]) -> list[str | None]:
    """Also takes ="0012", which other programs write to keep a number's zeros."""
    return [_unshield(text) if text and (text[0] in "'=" or "_x" in text) else text for text in texts]


def _unshield(text: str) -> str | None:
    if forced := _forced_text(text):
        return forced[1].strip() or None
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text[1:] if _is_shielded(text) else text)
