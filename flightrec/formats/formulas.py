"""Formulas with no result. A program that writes a workbook does not compute them, and stores 0 or nothing."""

import io
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

_FORMULA_CELL = re.compile(
    rb"""<(?:\w{1,20}:)?c\s(?P<attributes>[^<>]{0,300})>\s*<(?:\w{1,20}:)?f(?:\s[^<>]*)?(?:/>|>[^<]*</[\w:]+>)\s*"""
    rb"""(?:<(?:\w{1,20}:)?v(?:\s*/>|>(?P<value>[^<]*)<))?"""
)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3}\d{1,7})["']""")


def uncomputed_cells(content: bytes) -> dict[str, list[str]]:
    """Their addresses, by the worksheet's name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        book = list(ElementTree.fromstring(archive.read("xl/workbook.xml")).iter())
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:] for link in links}
        # A spreadsheet clears this mark when it saves what it has computed.
        is_uncomputed = any(element.get("fullCalcOnLoad") in ("1", "true") for element in book)
        found = {}
        for sheet in (element for element in book if element.tag.endswith("}sheet")):
            target = next((targets.get(value) for name, value in sheet.items() if name.endswith("}id")), None)
            if target in archive.namelist():
                found[sheet.get("name", "")] = _addresses(archive.read(target or ""), is_uncomputed)
    return found


def _addresses(sheet: bytes, is_uncomputed: bool) -> list[str]:
    addresses = []
    for cell in _FORMULA_CELL.finditer(sheet):
        value = cell["value"] or b""
        is_text = b't="str"' in cell["attributes"]
        lacks_result = value in (b"", b"0") if is_uncomputed else not value and not is_text
        if lacks_result and (address := _ADDRESS.search(cell["attributes"])):
            addresses.append(address[1].decode())
    return addresses
